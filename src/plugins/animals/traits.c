#include "plugins/animals/traits.h"

#include <string.h>

#include "input/text/nearest.h"

// By their kind.
static const char *const common[TRAIT_FIELD] = {"species", "size", "max_speed"};

TraitSource trait_source(const LocalSpecies *local, const char *name, float place) {
    for (TraitKind kind = 0; kind < TRAIT_FIELD; kind++) {
        if (strcmp(common[kind], name) == 0) {
            return (TraitSource){kind, place};
        }
    }
    for (size_t k = 0; k < local->fish.field_count; k++) {
        if (strcmp(or_empty(local->fields[k]->shown.name), name) == 0) {
            return (TraitSource){TRAIT_FIELD, .field = k};
        }
    }
    return (TraitSource){TRAIT_FIXED, NAN};
}

static float read_shown(const LocalSpecies *local, size_t field, size_t index) {
    const Field *shown = &local->fields[field]->shown;
    INVARIANT(shown->type == FIELD_FLOAT32 || shown->type == FIELD_INT64);
    union {
        float real;
        int64_t whole;
    } value;
    shown->read(local->fish.fields[field], index, &value);
    return shown->type == FIELD_FLOAT32 ? value.real : (float)value.whole;
}

float trait_read(const TraitSource *trait, const LocalSpecies *local, size_t index) {
    switch (trait->kind) {
    case TRAIT_SIZE:
        return (float)(local->species->size * traits_of_fish(local, &local->fish, index).size);
    case TRAIT_MAX_SPEED:
        return (float)(local->species->max_speed * traits_of_fish(local, &local->fish, index).pace);
    case TRAIT_FIELD:
        return read_shown(local, trait->field, index);
    default:
        return trait->value;
    }
}

typedef LIST(const char *) TraitNames;

static void add_shown(TraitNames *names, const RuleContext *context) {
    const Rule *rule = context->rule;
    if (!rule->needs_fields || rule->needs_fields(context)) {
        FOR_NAMED(AnimalField, field, rule->fields) {
            if (field->shown.name) {
                LIST_PUSH(*names, field->shown.name);
            }
        }
    }
}

bool trait_check(const Habitat *habitat, const Section *const *species, size_t count,
                 const char *name, Error *error) {
    SCOPED TraitNames names = {0};
    for (size_t i = 0; i < COUNT_OF(common); i++) {
        LIST_PUSH(names, common[i]);
    }
    for (size_t i = 0; i < count; i++) {
        SCOPED const RuleContexts rules = rules_of(habitat, species[i]);
        FOR_EACH(const RuleContext, context, rules) {
            add_shown(&names, context);
        }
    }
    Nearest nearest = {.typed = name};
    for (size_t i = 0; i < names.count; i++) {
        if (strcmp(names.items[i], name) == 0) {
            return true;
        }
        nearest_offer(&nearest, names.items[i]);
    }
    return FAIL_INPUT(error,
                      "the rule reads the trait '%s', which neither this species nor any that it "
                      "sees has; turn on the rule that keeps it, or did you mean '%s'?",
                      name, nearest.best ? nearest.best : common[TRAIT_SIZE]);
}
