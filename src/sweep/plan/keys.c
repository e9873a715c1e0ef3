#include "sweep/plan/keys.h"

#include "input/conditions.h"
#include "store/files.h"

#define INTEGER(field) KEY(SweepKeys, field, KEY_INTEGER)

const char *const design_names[] = {"grid", "sobol",    "latin", "sensitivity", "optimise",
                                    "map",  "converge", "table", NULL};

CONDITION(needs_sampling, !key_is(at, "design", "grid,table,converge"),
          "choose a design that samples")
CONDITION(needs_search, key_is(at, "design", "optimise,map"), "write design = optimise, or map")
CONDITION(needs_converge, key_is(at, "design", "converge"), "write design = converge")
CONDITION(needs_table, key_is(at, "design", "table"), "write design = table")

static const Key keys[] = {
    {INTEGER(format_version), "", "2", FROM(1, FORMAT_VERSION),
     .help = "The version of the sweep format. With 1, the file and its scenario keep the defaults "
             "of release 0.3."},
    {KEY(SweepKeys, scenario, KEY_PATH), "", "none", .change = KEY_FREE,
     .help = "The scenario that every case starts from. It must be given."},
    {KEY(SweepKeys, design, KEY_CHOICE), "", "grid", .choices = design_names,
     .help = "grid: every combination. sobol, latin: even samples. sensitivity: Sobol's indices. "
             "optimise: seek the [goal]. map: fill the [map]. converge: halve the run.dt of [vary] "
             "twice. table: the rows of `table`."},
    {KEY(SweepKeys, table, KEY_PATH), "", "none", .change = KEY_FREE, .needs = needs_table,
     .help =
         "A CSV file with a row for each point. Its header names the keys, in place of [vary]."},
    {INTEGER(samples), "", "256", FROM(1, MAX_CASES), .change = KEY_FREE, .needs = needs_sampling,
     .help = "Points, for any design but grid, table and converge. Sensitivity takes 2 + axes "
             "points for "
             "each, and a search whole batches."},
    {INTEGER(replicates), "", "1", FROM(1, MAX_REPLICATES), .change = KEY_FREE,
     .help = "Cases at each point, each with its own seed."},
    {INTEGER(seed), "", "1", FROM(0, HUGE_VAL),
     .help = "Decides the points, and every case's seed."},
    {INTEGER(batch), "", "16", FROM(5, 100000), .needs = needs_search,
     .help = "Points that a search proposes at once."},
    {INTEGER(lookahead), "batches", "auto", FROM(0, 1000), .needs = needs_search,
     .help = "How far a search may run ahead of the oldest batch that has not ended, so that no "
             "rank waits for a slow case. auto: 0 for optimise, and 1 for map."},
    {INTEGER(ranks_per_case), "", "1", FROM(1, 1e9), .change = KEY_FREE,
     .help = "Ranks in each group that runs a case."},
    {KEY(SweepKeys, case_seconds, KEY_REAL), "s", "none", ABOVE(0, 1e9), .change = KEY_FREE,
     .help = "A case that takes longer by the clock is given up."},
    {KEY(SweepKeys, steady_time, KEY_REAL), "s", "none", ABOVE(0, 1e12),
     .help = "How long, in simulated time, the measures in [steady] must hold still."},
    {KEY(SweepKeys, tolerance, KEY_REAL), "", "0.1", ABOVE(0, 1), .change = KEY_FREE,
     .needs = needs_converge,
     .help = "For converge: the change that a result may show, as a fraction of its size."},
};

const SectionType sweep_section = {
    .name = "sweep",
    .help = "Which cases to run, and how.",
    SECTION_KEYS(SweepKeys, keys),
};

#define FREE_SECTION(title, text)                                                                  \
    { .name = (title), .optional = true, .help = (text), .size = 1 }

const SectionType vary_section = FREE_SECTION(
    "vary",
    "SECTION.KEY = a list such as 1, 2, 3, or a range LOW .. HIGH. A range may be followed by log, "
    "by whole, and by in N for N evenly spaced values.");
const SectionType set_section =
    FREE_SECTION("set", "SECTION.KEY = VALUE, for every case. It outranks the scenario.");

const SectionType purpose_sections[PURPOSES] = {
    [FOR_GOAL] = FREE_SECTION(
        "goal",
        "RESULT = max, or min. Or any number of RESULT = TARGET +- SCALE, whose squared "
        "misses are summed; the scale defaults to the target. With match = DIR, the targets "
        "come from an import: write RESULT = match, or match +- SCALE, which defaults to "
        "5%, or no result for five usual ones. fit_on and judge_on = LOW .. HIGH give its "
        "parts in seconds (its halves), and judging_runs the fresh runs of the best point (16)."),
    [FOR_MAP] = FREE_SECTION(
        "map", "Two or three lines of RESULT = LOW .. HIGH in BINS, optionally with log."),
    [FOR_WHILE] = FREE_SECTION(
        "while", "MEASURE = LOW .. HIGH. A case ends once any of them is outside its range."),
    [FOR_STEADY] = FREE_SECTION(
        "steady", "MEASURE = TOLERANCE. A case ends once each has stayed within a band "
                  "that wide for steady_time."),
    [FOR_AVERAGE] = FREE_SECTION(
        "average", "MEASURE = TIME. Adds the result mean.MEASURE: its mean from that time on."),
};

const SectionType *const sweep_sections[] = {&sweep_section,
                                             &vary_section,
                                             &set_section,
                                             &purpose_sections[FOR_GOAL],
                                             &purpose_sections[FOR_MAP],
                                             &purpose_sections[FOR_WHILE],
                                             &purpose_sections[FOR_STEADY],
                                             &purpose_sections[FOR_AVERAGE],
                                             NULL};
