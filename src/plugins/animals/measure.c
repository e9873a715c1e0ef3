// A plug-in's measure, as an entry of the table of rules that does nothing but measure.
#include <stdlib.h>

#include "agents/core/census.h"
#include "plugins/animals/animal.h"
#include "plugins/animals/tally.h"
#include "plugins/section.h"

typedef struct {
    const BaitballMeasure *given;
    PluginSection section;
    MeasureInfo info[2];
    Rule builds[KERNEL_PORTABLE + 1];
} MeasureAdapter;

// One thread's.
typedef struct {
    AnimalTally tally;
    AnimalCall call;
    LIST(BaitballNeighbour) room;
    char apart[CACHE_LINE];
} PartialSum;

typedef struct {
    const BaitballMeasure *measure;
    AnimalSource source;
    Outlook outlook;
    PartialSum *sums; // by thread
} Measuring;

// NULL in a scenario that was read before the plug-in was added.
static const Section *own_section(const RuleContext *context) {
    const MeasureAdapter *adapter = context->rule->data;
    return scenario_next(context->habitat->scenario, &adapter->section.type, NULL);
}

static bool applies(const RuleContext *context) {
    return own_section(context) != NULL;
}

static void add_term(void *state, size_t index, const FishIndex *near, size_t count) {
    const Measuring *job = state;
    PartialSum *sum = &job->sums[omp_get_thread_num()];
    BaitballAnimal *animal = &sum->call.animal;
    BaitballNeighbour *room = LIST_RESERVE(sum->room, count);
    animal_call_describe(&sum->call, &job->source, index);
    animal->neighbours = room;
    animal->neighbour_count = list_neighbours(
        &job->outlook, &(Neighbourhood){index, near, count, 1, sizeof(SeenPlace)}, room);
    tally_add(&sum->tally, job->measure->term(&sum->call.context, animal));
}

static void take(const RuleContext *context, double *values) {
    const BaitballMeasure *measure = ((const MeasureAdapter *)context->rule->data)->given;
    const LocalSpecies *local = context->local;
    const double radius = measure->needs_neighbours ? local->species->group_distance : 0;
    const int threads = threads_for(local->fish.count);
    Appearance appearance = {0};
    appearance_fill(&appearance, &local->census->chart, &local->fish, NULL);
    Measuring job = {measure, animal_source(context, own_section(context), measure->data),
                     outlook_new(local, &local->census->chart, &appearance, radius),
                     allocate((size_t)threads, sizeof(PartialSum))};
    for (int thread = 0; thread < threads; thread++) {
        AnimalCall *call = &job.sums[thread].call;
        animal_call_init(call, &job.source);
        call->animal.others.id = local->fish.id;
        call->animal.others.alarm = local->fish.alarm;
    }
    census_visit(context->agents, local, radius, false, add_term, &job);
    AnimalTally tally = {0};
    for (int thread = 0; thread < threads; thread++) {
        tally_merge(&tally, &job.sums[thread].tally);
        free(job.sums[thread].room.items);
    }
    free(job.sums);
    appearance_release(&appearance);
    values[0] = tally_result(tally, context->agents->team, measure->is_total);
}

const SectionType *adapt_measure(const BaitballMeasure *measure) {
    MeasureAdapter *adapter = allocate(1, sizeof *adapter);
    adapter->given = measure;
    adapter->info[0] =
        (MeasureInfo){measure->name, or_empty(measure->unit), or_empty(measure->help)};
    plugin_section_init(&adapter->section, measure->name, measure->help, measure->keys, false);
    adapter->section.type.comes_with = &species_section;
    for (KernelChoice kernel = 0; kernel <= KERNEL_PORTABLE; kernel++) {
        adapter->builds[kernel] =
            (Rule){.data = adapter, .applies = applies, .measures = {adapter->info, take}};
    }
    rule_add(adapter->builds);
    return &adapter->section.type;
}
