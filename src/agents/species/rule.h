// A rule is one behaviour of animals, with its keys, its state and its measures. The core gives it
// halos, threads, migration, checkpoints and snapshots. agents/rules/table.c lists the rules.
//
// Every member of a Rule may be left out. Rules act in the order of the table.
#pragma once

#include "agents/species/job.h"
#include "agents/species/step_limits.h"
#include "base/instruction_set.h"
#include "input/ocean.h"
#include "store/checkpoint.h"
#include "store/tables/measure_info.h"

// What the animals of a simulation are made from.
typedef struct {
    const Scenario *scenario;
    Ocean ocean;
    int64_t seed;
    double dt;
    bool resuming; // the files that the scenario names have been read before, and may be gone
} Habitat;

typedef struct Rule Rule;

// A rule, as it applies to one species.
struct RuleContext {
    const Rule *rule;
    size_t number; // in the table
    const Habitat *habitat;
    const Section *section;
    Species *species;
    void *keys; // the rule's own

    // These are set once there are animals:
    struct Agents *agents;
    struct LocalSpecies *local;
    void *state;        // state_size bytes, zero at first
    size_t first_field; // of the rule's own, among the species' fields
};

typedef LIST(RuleContext) RuleContexts;

// Four bytes that each animal carries.
typedef struct {
    const char *name, *units; // in checkpoints
    FieldType type;           // FIELD_FLOAT32, FIELD_UINT32, or FIELD_BYTE for a mark
    float initial;            // at the start, and from a checkpoint that lacks the field
    Field shown;    // in snapshots, if it has a name; it reads an array of the field's values
    bool is_radius; // it is how far the animal looks under WATCH_OWN_RADIUS
    bool is_seen;   // its neighbours get it as its trait; it is finite
} AnimalField;

enum { MAX_RULE_MEASURES = MAX_ANIMAL_FIELDS + 1 };

typedef struct {
    const MeasureInfo *info; // ends with one that has no name
    // Collective. Fills a value for each. One that it leaves alone is not a measure of this run.
    void (*take)(const RuleContext *context, double *values);
} MeasureSet;

// How far a species looks, in metres. Each rule raises what it needs.
typedef struct {
    double own;       // at its own kind, as it schools
    double measured;  // at its own kind, in a measure
    double obstacles; // at obstacles, from its centre
    double nominal;   // stands in for `own` in the measures' defaults, where that is zero
} Reach;

struct Rule {
    KeyGroup keys;             // added to [species.NAME]
    const AnimalField *fields; // ends with one that has no name
    size_t state_size;
    const void *data;  // for a rule that is made at run time
    bool raises_alarm; // with no whale or relation to cause it

    // Each checks keys and works out those left to `auto`, whether the rule applies or not: first
    // those of each species, and then those of any sections that the rule reads.
    bool (*resolve)(const RuleContext *context, Error *error);
    bool (*resolve_sections)(const Habitat *habitat, Error *error);
    // Follows those, once the starts have settled each species' count and mass.
    bool (*check_sections)(const Habitat *habitat, Error *error);

    // Whether all that follows applies to the species, and whether it needs the fields. Neither
    // may change in mid-run.
    bool (*applies)(const RuleContext *context);
    bool (*needs_fields)(const RuleContext *context);

    // Before all else but `applies`, when only the presets have filled in keys.
    void (*limit_step)(const RuleContext *context, StepLimits *limits);

    void (*reach)(const RuleContext *context, Reach *reach);

    // Before each step, since keys may have changed. Returns whether the rule acts in this one.
    bool (*prepare)(const RuleContext *context, SteeringJob *job);
    BlockStage *stages[STAGES_OF_BLOCK];

    // Collective. The first follows the steering of all species, and may change `moved` or fail.
    // The second is called at the start and after each step, when the fish are in place.
    bool (*finish)(const RuleContext *context, Error *error);
    void (*between_steps)(const RuleContext *context);

    // For the animals from `first` on, at the start or as a program adds them, if `initial` will
    // not do.
    void (*start_fields)(const RuleContext *context, const FishArray *fish, size_t first);

    // Collective. For what it keeps beside its fields. A load calls it before there are animals.
    void (*serialise)(const RuleContext *context, const Checkpoint *checkpoint);

    MeasureSet measures;
};

// A rule's file is compiled once for each instruction set. It defines its entry with this.
#define RULE(name) const Rule THIS_KERNEL(name##_rule)

// The table, for each instruction set; it ends with NULL.
extern const Rule *const rule_table_portable[], *const rule_table_avx2[],
                                                    *const rule_table_avx512[];

// Appends a rule to the table for the life of the process, by KernelChoice. Not for several
// threads.
void rule_add(const Rule builds[KERNEL_PORTABLE + 1]);

// NULL past the last.
const Rule *rule_at(size_t number, KernelChoice kernel);

RuleContext rule_context(const Habitat *habitat, const Section *species, size_t number);

// Those that apply to the species. Free its `items`.
RuleContexts rules_of(const Habitat *habitat, const Section *species);

StepLimits step_limits_of_species(const Habitat *habitat);

Reach reach_of_species(const Habitat *habitat, const Section *species);

// The distance within which animals of a species count as neighbours, for a measure's default.
double neighbour_distance(const Habitat *habitat, const Section *species);
