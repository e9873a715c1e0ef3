// Tells of each density: its groups, its motion, its peak, and how far it overlaps the others.

#include "kinetic/problem/keys.h"
#include "models/outcome/outcomes.h"

static void tell_groups(const RunHistory *history, const char *name, Text *line) {
    const double groups = history_last(history, name, "groups");
    const Phrase share = readable_share(history_last(history, name, "group_share"));
    if (groups > 1) {
        text_add(line, "%s, the heaviest with %s of the mass",
                 readable_count(groups, "group").chars, share.chars);
    } else if (groups == 1) {
        text_add(line, "one group with %s of the mass", share.chars);
    } else {
        text_add(line, "spread out in no group");
    }
}

static void tell_density(const RunHistory *history, const char *name, Text *lines) {
    text_add(lines, "%s: ", name);
    tell_groups(history, name, lines);
    text_add(lines, ", ");
    tell_motion(history, name, lines);
    text_add(lines, ".\n");
    const double first = history_first(history, name, "peak");
    const double last = history_last(history, name, "peak");
    if (fabs(last - first) > 0.01 * first) {
        text_add(lines, "%s: its peak density went from %s to %s.\n", name,
                 readable_number(first).chars, readable_number(last).chars);
    }
    const double kept = history_last(history, name, "mass") / history_first(history, name, "mass");
    if (isfinite(kept) && fabs(kept - 1) > 1e-3) {
        text_add(lines, "%s: its mass %s by %s.\n", name, kept < 1 ? "fell" : "grew",
                 readable_share(fabs(kept - 1)).chars);
    }
}

// Of the first two densities, which are predator and prey where there are both.
static void tell_overlap(const RunHistory *history, Text *lines) {
    const Section *first = scenario_next(&history->setup->scenario, &density_section, NULL);
    const Section *second = scenario_next(&history->setup->scenario, &density_section, first);
    SCOPED char *name = format_string("overlap.%s", second ? second->name : "");
    const CsvSeries *overlap = second ? history_series(history, first->name, name) : NULL;
    if (overlap) {
        text_add(lines, "The overlap of %s and %s reached %.2f and ended at %.2f, out of 1.\n",
                 first->name, second->name, fabs(overlap->high),
                 fabs(history_last(history, first->name, name)));
    }
}

void tell_kinetic_outcome(const RunHistory *history, Text *lines) {
    tell_each(history, &density_section, tell_density, lines);
    tell_overlap(history, lines);
}
