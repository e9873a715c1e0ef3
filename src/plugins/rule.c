// A plug-in's rule, as an entry of the table of rules.
#include <inttypes.h>
#include <strings.h>

#include "plugins/animal.h"
#include "plugins/section.h"
#include "plugins/tally.h"

// Its square still fits in a float.
#define GREATEST_CHANGE 1e18

typedef struct {
    const BaitballRule *given;
    PluginSection section;
    int radius_key; // or UNSET
    size_t field_count;
    AnimalField fields[MAX_ANIMAL_FIELDS + 1];
    MeasureInfo means[MAX_ANIMAL_FIELDS + 1];
    Rule builds[KERNEL_PORTABLE + 1];
} RuleAdapter;

typedef struct {
    AnimalSteering steering; // first, for the kernel
    AnimalSource source;
    const RuleContext *theirs; // the same rule in the species that it sees, or NULL
    int64_t first_failure;     // the lowest id that was given a number that is not finite
} RuleState;

static const Section *find_named(const Scenario *scenario, const SectionType *type,
                                 const char *name) {
    FOR_SECTIONS(section, scenario, type) {
        if (strcasecmp(section->name, name) == 0) {
            return section;
        }
    }
    return NULL;
}

// NULL if the species does not follow the rule.
static const Section *own_section(const RuleContext *context) {
    const RuleAdapter *adapter = context->rule->data;
    return find_named(context->habitat->scenario, &adapter->section.type, context->section->name);
}

static const PluginValues *values_of(const RuleContext *context) {
    return own_section(context)->values;
}

static double radius_of(const RuleContext *context) {
    const RuleAdapter *adapter = context->rule->data;
    return adapter->radius_key == UNSET ? 0 : values_of(context)->numbers[adapter->radius_key];
}

static const Section *species_seen(const RuleContext *context) {
    const char *name = values_of(context)->sees;
    return name ? find_named(context->habitat->scenario, &species_section, name) : context->section;
}

static bool applies(const RuleContext *context) {
    return own_section(context) != NULL;
}

static bool check_radius(const RuleContext *context, Error *error) {
    const RuleAdapter *adapter = context->rule->data;
    return check_resolution(own_section(context), adapter->given->radius, radius_of(context),
                            &context->habitat->ocean, error);
}

static bool resolve(const RuleContext *context, Error *error) {
    const RuleAdapter *adapter = context->rule->data;
    const Section *section = own_section(context);
    if (!section || adapter->radius_key == UNSET) {
        return true;
    }
    PluginValues *values = section->values;
    values->sees = values->sees ? values->sees : copy_string(context->section->name);
    return scenario_named(context->habitat->scenario, &species_section, values->sees, section,
                          "sees", error) &&
           check_radius(context, error);
}

// Other keys take their defaults from `own`, and must not get the blame for a radius that is too
// small.
static void reach(const RuleContext *context, Reach *reach) {
    if (reach->own == 0 && species_seen(context) == context->section && radius_of(context) > 0 &&
        check_radius(context, &(Error){0})) {
        reach->own = radius_of(context);
    }
}

static Vec3 change_of_velocity(const RuleContext *context, const Neighbourhood *near,
                               size_t *seen) {
    const RuleAdapter *adapter = context->rule->data;
    RuleState *state = context->state;
    const LocalSpecies *local = context->local;
    float fields[MAX_ANIMAL_FIELDS];
    const float *seen_fields[MAX_ANIMAL_FIELDS];
    for (size_t k = 0; k < adapter->field_count; k++) {
        fields[k] = rule_field(context, k)[near->index].real;
        seen_fields[k] = state->theirs ? &rule_field(state->theirs, k)->real : NULL;
    }
    AnimalCall call;
    animal_call_init(&call, &state->source, near);
    call.animal.fields = fields;
    call.animal.others.fields = state->theirs ? seen_fields : NULL;
    *seen = call.animal.neighbour_count;

    Vec3 change = {0};
    adapter->given->steer(&call.context, &call.animal, change.at);
    change.z = call.context.dimensions == 3 ? change.z : 0;

    bool is_finite = fabs(change.x) + fabs(change.y) + fabs(change.z) < GREATEST_CHANGE;
    for (size_t k = 0; k < adapter->field_count; k++) {
        is_finite = is_finite && isfinite(fields[k]);
        local->moved.fields[context->first_field + k][near->index].real = fields[k];
    }
    if (!is_finite) {
#pragma omp critical(plugin_failure)
        state->first_failure =
            call.animal.id < state->first_failure ? call.animal.id : state->first_failure;
    }
    return is_finite ? change : vec3(0, 0, 0);
}

static bool prepare(const RuleContext *context, SteeringJob *job) {
    const RuleAdapter *adapter = context->rule->data;
    LocalSpecies *seen = local_species(context->agents, species_seen(context)->values);
    const double radius = radius_of(context);
    RuleState *state = context->state;
    state->source =
        animal_source(context, own_section(context), adapter->given->data, seen, radius);
    state->steering = (AnimalSteering){
        radius > 0, radius > 0 ? job_watch(job, (Watch){seen, radius, WATCH_ONE_BY_ONE}) : 0,
        change_of_velocity};
    state->theirs = same_rule_in(seen, context);
    state->first_failure = INT64_MAX;
    return true;
}

static bool finish(const RuleContext *context, Error *error) {
    RuleState *state = context->state;
    const int64_t id = team_reduce_one(context->agents->team, REDUCE_MIN, state->first_failure);
    return id == INT64_MAX ||
           FAIL_RUN(error,
                    "at t = %.9g, [%s] gave animal %" PRId64 " a change of velocity or a field "
                    "that is not finite; look in the plug-in for a division by zero, as when there "
                    "are no neighbours",
                    state->source.context.time, own_section(context)->heading, id);
}

static void take_means(const RuleContext *context, double *values) {
    const RuleAdapter *adapter = context->rule->data;
    for (size_t k = 0; k < adapter->field_count; k++) {
        AnimalTally tally = {0};
        for (size_t i = 0; i < context->local->fish.count; i++) {
            tally_add(&tally, (double)rule_field(context, k)[i].real);
        }
        values[k] = tally_result(tally, context->agents->team, false);
    }
}

FIELD_READER(read_field, FieldValue, float, it->real)

static void add_field(RuleAdapter *adapter, const BaitballField *field) {
    const char *units = *or_empty(field->unit) ? field->unit : "1";
    adapter->means[adapter->field_count] =
        (MeasureInfo){field->name, or_empty(field->unit), or_empty(field->help)};
    adapter->fields[adapter->field_count++] =
        (AnimalField){field->name, units, FIELD_FLOAT32, field->initial,
                      .shown = {field->name, units, FIELD_FLOAT32, 1, read_field}};
}

const SectionType *adapt_rule(const BaitballRule *rule) {
    RuleAdapter *adapter = allocate(1, sizeof *adapter);
    adapter->given = rule;
    adapter->radius_key = plugin_key_number(rule->keys, rule->radius);
    plugin_section_init(&adapter->section, rule->name, rule->help, rule->keys,
                        rule->radius != NULL);
    adapter->section.type.named = true;
    if (rule->radius) {
        Range *range = &adapter->section.keys[adapter->radius_key].range;
        *range = (Range){fmax(range->low, 0), fmin(range->high, LONGEST_RADIUS)};
    }
    FOR_NAMED(BaitballField, field, rule->fields) {
        add_field(adapter, field);
    }
    for (KernelChoice kernel = 0; kernel <= KERNEL_PORTABLE; kernel++) {
        adapter->builds[kernel] = (Rule){.fields = adapter->fields,
                                         .state_size = sizeof(RuleState),
                                         .data = adapter,
                                         .resolve = resolve,
                                         .applies = applies,
                                         .reach = reach,
                                         .prepare = prepare,
                                         .stages[ADJUST] = CHOSEN_KERNEL(steer_each, kernel),
                                         .finish = finish,
                                         .measures = {adapter->means, take_means}};
    }
    rule_add(adapter->builds);
    return &adapter->section.type;
}
