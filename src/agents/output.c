#include "agents/output.h"

#include <stdio.h>

static Fish fish_at(const void *source, size_t point) {
    const Shoal *shoal = ((const ShoalView *)source)->shoal;
    return fish_get(&shoal->fish, shoal->owned.first + point);
}

static void read_id(const void *source, size_t point, void *values) {
    *(int64_t *)values = fish_at(source, point).id;
}

static void read_position(const void *source, size_t point, void *values) {
    const ShoalView *view = source;
    *(Vec3 *)values =
        fish_position(&view->shoal->fish, view->grid, view->shoal->owned.first + point);
}

static void read_velocity(const void *source, size_t point, void *values) {
    const Fish fish = fish_at(source, point);
    for (int axis = 0; axis < AXES; axis++) {
        ((float *)values)[axis] = fish.velocity[axis];
    }
}

static void read_alarm(const void *source, size_t point, void *values) {
    *(float *)values = fish_at(source, point).alarm;
}

static const Field fields[] = {
    {"id", "1", FIELD_INT64, 1, read_id},
    {"position", "m", FIELD_FLOAT64, 3, read_position},
    {"velocity", "m/s", FIELD_FLOAT32, 3, read_velocity},
    {"alarm", "1", FIELD_FLOAT32, 1, read_alarm},
};

Points agents_points(const Agents *agents, size_t species, ShoalView *view) {
    const Shoal *shoal = &agents->shoals.items[species];
    *view = (ShoalView){.grid = &agents->grid, .shoal = shoal};
    snprintf(view->group, sizeof view->group, "species/%s", shoal->name);
    return (Points){view->group, fields, COUNT_OF(fields), view,
                    shoal->owned.end - shoal->owned.first};
}

void agents_report(const Agents *agents, json_t *performance) {
    const Team *team = agents->team;
    const int64_t steps = team_reduce_one(team, REDUCE_SUM, agents->agent_steps);
    const int64_t neighbours = team_reduce_one(team, REDUCE_SUM, agents->neighbours);
    int64_t most_fish = 0;
    for (size_t i = 0; i < agents->shoals.count; i++) {
        most_fish += (int64_t)agents->shoals.items[i].fish.count;
    }
    most_fish = team_reduce_one(team, REDUCE_MAX, most_fish);
    json_object_update_new(
        performance,
        json_pack("{s:I, s:f, s:f, s:I, s:s}", "agent_steps", (json_int_t)steps, "mean_neighbours",
                  steps > 0 ? (double)neighbours / (double)steps : 0.0, "imbalance",
                  agents_imbalance(agents), "most_fish_on_a_rank", (json_int_t)most_fish, "kernel",
                  kernel_names[kernel_for(agents->keys->kernel)]));
}
