// Enters a plug-in's rule in the table of rules, with its keys, its fields and their means.
#include "plugins/animals/adapter.h"
#include "plugins/animals/tally.h"

static bool applies(const RuleContext *context) {
    return rule_section(context) != NULL;
}

static void take_means(const RuleContext *context, double *values) {
    for (size_t k = 0; k < adapter_of(context)->field_count; k++) {
        AnimalTally tally = {0};
        for (size_t i = 0; i < context->local->fish.count; i++) {
            tally_add(&tally, (double)rule_field(context, k)[i].real);
        }
        values[k] = tally_result(tally, context->agents->team, false);
    }
}

FIELD_READER(read_field, FieldValue, float, it->real)
FIELD_READER(read_count, FieldValue, int64_t, it->whole)

static const AnimalField strike_fields[STRIKE_FIELDS] = {
    [AIM_LOW] = {AIM_LOW_FIELD, "1", FIELD_UINT32},
    [AIM_HIGH] = {AIM_HIGH_FIELD, "1", FIELD_UINT32},
    [STRIKE_CATCH] = {"catch", "1", FIELD_UINT32,
                      .shown = {"catch", "1", FIELD_INT64, 1, read_count}},
};

static void add_fields(RuleAdapter *adapter) {
    FOR_NAMED(BaitballField, field, adapter->given->fields) {
        const char *units = *or_empty(field->unit) ? field->unit : "1";
        adapter->means[adapter->field_count] =
            (MeasureInfo){field->name, or_empty(field->unit), or_empty(field->help)};
        adapter->fields[adapter->field_count++] =
            (AnimalField){field->name, units, FIELD_FLOAT32, field->initial,
                          .shown = {field->name, units, FIELD_FLOAT32, 1, read_field}};
    }
    if (adapter->given->strike) {
        memcpy(adapter->fields + adapter->field_count, strike_fields, sizeof strike_fields);
    }
}

// Finds a key that the rule names, and keeps it to what the program can use.
static int limit_key(RuleAdapter *adapter, const char *name) {
    const int place = plugin_key_number(adapter->given->keys, name);
    if (place != UNSET) {
        Range *range = &adapter->section.keys[place].range;
        *range = (Range){fmax(range->low, 0), fmin(range->high, FURTHEST_SIGHT)};
    }
    return place;
}

const SectionType *adapt_rule(const BaitballRule *rule) {
    RuleAdapter *adapter = allocate(1, sizeof *adapter);
    adapter->given = rule;
    plugin_section_init(&adapter->section, rule->name, rule->help, rule->keys,
                        rule->radius != NULL);
    adapter->section.type.named = true;
    adapter->radius_key = limit_key(adapter, rule->radius);
    adapter->nearest_key = limit_key(adapter, rule->nearest);
    adapter->whale_key = limit_key(adapter, rule->whale_range);
    adapter->bubble_key = limit_key(adapter, rule->bubble_range);
    adapter->obstacle_key = limit_key(adapter, rule->obstacle_range);
    add_fields(adapter);
    while (rule->traits && rule->traits[adapter->trait_count]) {
        adapter->trait_count++;
    }
    for (KernelChoice kernel = 0; kernel <= KERNEL_PORTABLE; kernel++) {
        adapter->builds[kernel] = (Rule){.fields = adapter->fields,
                                         .state_size = sizeof(RuleState),
                                         .data = adapter,
                                         .raises_alarm = rule->alarm != NULL,
                                         .resolve = resolve_rule,
                                         .resolve_sections = check_rules,
                                         .applies = applies,
                                         .reach = reach_of_rule,
                                         .prepare = prepare_decisions,
                                         .stages[ADJUST] = CHOSEN_KERNEL(steer_each, kernel),
                                         .finish = check_decisions,
                                         .measures = {adapter->means, take_means}};
    }
    rule_add(adapter->builds);
    return &adapter->section.type;
}
