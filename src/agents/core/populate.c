#include "agents/core/populate.h"

#include <string.h>

#include "agents/core/sorting.h"

size_t populate_extend(const LocalSpecies *local, FishArray *fish, size_t count) {
    const size_t first = fish->count;
    fish_resize(fish, first + count);
    for (size_t k = 0; k < fish->field_count; k++) {
        const AnimalField *field = local->fields[k];
        const FieldValue initial = field->type == FIELD_FLOAT32
                                       ? (FieldValue){.real = field->initial}
                                       : (FieldValue){.whole = (uint32_t)field->initial};
        for (size_t i = first; i < fish->count; i++) {
            fish->fields[k][i] = initial;
        }
    }
    return first;
}

// The fish are only sampled if `samples` is given, and otherwise sent to their ranks.
static bool make_fish(Agents *agents, LocalSpecies *local, FishSource source, WorkSamples *samples,
                      Error *error) {
    const size_t stride =
        sampling_stride((size_t)(local->species->count / team_size(agents->team)));
    FishArray *fish = &local->moved;
    bool ok = true;
    for (int64_t left = source.batches; ok && left > 0; left--) {
        const size_t first = fish->count;
        ok = team_agree(agents->team, source.next(source.state, fish, error), error);
        for (int axis = 0; !source.has_anchors && axis < AXES && fish->count > first; axis++) {
            memcpy(fish->anchor[axis] + first, fish->position[axis] + first,
                   (fish->count - first) * sizeof(uint32_t));
        }
        if (ok && samples) {
            sample_work(samples, fish->anchor, (Span){0, fish->count}, stride, 1);
            fish->count = 0;
        } else if (ok && team_size(agents->team) > 1) {
            migrate(&agents->migration, fish, first);
            fish_drop_gone(fish, first);
        }
    }
    source.close(source.state);
    return ok;
}

bool agents_populate(Agents *agents, OpenSource *open, const void *context, Error *error) {
    SCOPED WorkSamples samples = {0};
    bool ok = true;
    for (size_t i = 0; ok && team_size(agents->team) > 1 && i < agents->locals.count; i++) {
        LocalSpecies *local = &agents->locals.items[i];
        ok = make_fish(agents, local, open(agents, local, context), &samples, error);
    }
    agents_share_out(agents, &samples);
    for (size_t i = 0; ok && i < agents->locals.count; i++) {
        LocalSpecies *local = &agents->locals.items[i];
        ok = make_fish(agents, local, open(agents, local, context), NULL, error);
    }
    return ok;
}

// Those that no file has given are still 0.
static void draw_missing_traits(const LocalSpecies *local, const FishArray *fish, size_t first) {
    FieldValue *sizes = core_field(local, fish, OWN_SIZE);
    FieldValue *paces = core_field(local, fish, OWN_PACE);
    RandomKey key = local->key;
    for (size_t i = first; i < fish->count; i++) {
        key.id = fish->id[i];
        const Traits drawn = species_traits(local->species, key);
        sizes[i].real = sizes[i].real > 0 ? sizes[i].real : (float)drawn.size;
        const double scaling =
            pow((double)sizes[i].real / drawn.size, local->species->speed_exponent);
        paces[i].real = paces[i].real > 0 ? paces[i].real : (float)(drawn.pace * scaling);
    }
}

void populate_fields(LocalSpecies *local, size_t first) {
    if (local->species->start_traits == TRAITS_FROM_FILE) {
        draw_missing_traits(local, &local->moved, first);
    }
    FOR_EACH(const RuleContext, context, local->rules) {
        if (context->rule->start_fields) {
            context->rule->start_fields(context, &local->moved, first);
        }
    }
}
