#include "agents/output.h"

#include <string.h>

#include "agents/core/sorting.h"
#include "agents/obstacles/layout.h"
#include "agents/step/step.h"
#include "store/tables/measures.h"

typedef struct {
    const LocalSpecies *local;
    const FishArray *fish;
} SpeciesView;

FIELD_READER(read_id, int64_t, int64_t, *it)
FIELD_READER(read_alarm, float, float, *it)

void read_components(const void *arrays, size_t point, void *values) {
    for (int axis = 0; axis < AXES; axis++) {
        const FieldValue *array = NULL;
        memcpy(&array, (const char *)arrays + (size_t)axis * sizeof(void *), sizeof(void *));
        ((FieldValue *)values)[axis] = array[point];
    }
}

void describe_fish(const FishArray *fish, Field place, Field fields[COMMON_FIELDS]) {
    fields[0] = (Field){"id", "1", FIELD_INT64, 1, read_id, fish->id};
    fields[1] = place;
    fields[2] = (Field){"velocity", "m/s", FIELD_FLOAT32, AXES, read_components, fish->velocity};
    fields[3] = (Field){"alarm", "1", FIELD_FLOAT32, 1, read_alarm, fish->alarm};
}

static void read_position(const void *source, size_t point, void *values) {
    const SpeciesView *view = source;
    *(Vec3 *)values = fish_position(view->fish, &view->local->grid, point);
}

static Traits traits_at(const SpeciesView *view, size_t point) {
    return traits_of_fish(view->local, view->fish, point);
}

static void read_size(const void *source, size_t point, void *values) {
    const SpeciesView *view = source;
    *(float *)values = (float)(view->local->species->size * traits_at(view, point).size);
}

static void read_max_speed(const void *source, size_t point, void *values) {
    const SpeciesView *view = source;
    *(float *)values = (float)(view->local->species->max_speed * traits_at(view, point).pace);
}

static void species_write(Agents *agents, LocalSpecies *local, Snapshot *snapshot) {
    const FishArray *fish =
        snapshot_is_by_rank(snapshot) ? &local->fish : fish_in_order(agents, local);
    Field fields[COMMON_FIELDS + MAX_ANIMAL_FIELDS + 2];
    describe_fish(fish, (Field){"position", "m", FIELD_FLOAT64, AXES, read_position}, fields);
    size_t count = COMMON_FIELDS;
    for (size_t k = 0; k < fish->field_count; k++) {
        if (local->fields[k]->shown.name) {
            fields[count] = local->fields[k]->shown;
            fields[count++].source = fish->fields[k];
        }
    }
    if (species_varies(local->species)) {
        fields[count++] = (Field){"size", "m", FIELD_FLOAT32, 1, read_size};
        fields[count++] = (Field){"max_speed", "m/s", FIELD_FLOAT32, 1, read_max_speed};
    }
    const SpeciesView view = {local, fish};
    const GroupName group = species_group(local);
    snapshot_add_points(snapshot, &(Points){group.chars, fields, count, &view, fish->count});
}

void agents_write(Agents *agents, Snapshot *snapshot) {
    for (size_t i = 0; i < agents->locals.count; i++) {
        species_write(agents, &agents->locals.items[i], snapshot);
    }
    layout_write(&agents->obstacles.layout, &agents->grid.ocean, agents->team, snapshot);
}

void agents_report(const Agents *agents, json_t *performance) {
    const Team *team = agents->team;
    const int64_t steps = team_reduce_one(team, REDUCE_SUM, agents->agent_steps);
    const int64_t neighbours = team_reduce_one(team, REDUCE_SUM, agents->neighbours);
    int64_t most_fish = 0;
    for (size_t i = 0; i < agents->locals.count; i++) {
        const LocalSpecies *local = &agents->locals.items[i];
        most_fish += (int64_t)(local->fish.count + local->halo.copies.count);
    }
    most_fish = team_reduce_one(team, REDUCE_MAX, most_fish);
    json_object_set_new(performance, "work", spread_over_ranks(team, agents->work));
    json_object_update_new(
        performance,
        json_pack("{s:I, s:f, s:f, s:I, s:s}", "agent_steps", (json_int_t)steps, "mean_neighbours",
                  steps > 0 ? (double)neighbours / (double)steps : 0.0, "imbalance",
                  agents_imbalance(agents), "most_fish_on_a_rank", (json_int_t)most_fish, "kernel",
                  kernel_names[kernel_for(agents->keys->kernel)]));
}
