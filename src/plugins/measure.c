// A plug-in's measure, as an entry of the table of rules that does nothing but measure.
#include <stdlib.h>

#include "agents/neighbours/row_queue.h"
#include "plugins/animal.h"
#include "plugins/section.h"
#include "plugins/tally.h"

typedef struct {
    const BaitballMeasure *given;
    PluginSection section;
    MeasureInfo info[2];
    Rule builds[KERNEL_PORTABLE + 1];
} MeasureAdapter;

// One thread's.
typedef struct {
    const BaitballMeasure *measure;
    const AnimalSource *source;
    AnimalTally tally;
} PartialSum;

// NULL in a scenario that was read before the plug-in was added.
static const Section *own_section(const RuleContext *context) {
    const MeasureAdapter *adapter = context->rule->data;
    return scenario_next(context->habitat->scenario, &adapter->section.type, NULL);
}

static bool applies(const RuleContext *context) {
    return own_section(context) != NULL;
}

static void add_term(void *state, const Neighbourhood *near) {
    PartialSum *sum = state;
    AnimalCall call;
    animal_call_init(&call, sum->source, near);
    tally_add(&sum->tally, sum->measure->term(&call.context, &call.animal));
}

// The halos already reach as far as group_distance, so a measure never changes a run.
static void take(const RuleContext *context, double *values) {
    const BaitballMeasure *measure = ((const MeasureAdapter *)context->rule->data)->given;
    const LocalSpecies *local = context->local;
    const double radius = measure->needs_neighbours ? local->species->group_distance : 0;
    AnimalSource source =
        animal_source(context, own_section(context), measure->data, local, radius);
    const AnimalVisit visit = {neighbours_in(local, radius), geometry_new(&local->grid, radius),
                               source.visibility, add_term};
    VisitRow *visit_row = CHOSEN_KERNEL(visit_row, context->agents->keys->kernel);
    const Row *rows = local->hash.rows.items;
    RowQueue queue = row_queue_new(rows, local->owned_rows, threads_for(owned_count(local)));
    AnimalTally tally = {0};
#pragma omp parallel if (worth_threads(owned_count(local)))
    {
        PartialSum sum = {measure, &source};
        Visitor visitor = {&sum};
        FOR_QUEUED_ROWS(index, &queue) {
            visit_row(&visit, &rows[index], &visitor);
        }
        scan_release(&visitor.scan);
        free(visitor.scratch.items);
#pragma omp critical(plugin_tally)
        tally_merge(&tally, &sum.tally);
    }
    free(queue.queues);
    animal_source_release(&source);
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
