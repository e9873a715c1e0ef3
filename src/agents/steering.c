#include "agents/steering.h"

#include <stdlib.h>

static float radius_if_on(double radius, double weight) {
    return weight > 0 ? (float)radius : 0;
}

static void add_prey_rules(Rules *rules, const Species *species, int dimensions, double dt) {
    rules->depth = (float)species->depth;
    rules->depth_range = (float)species->depth_range;
    rules->depth_weight = isnan(species->depth) ? 0 : (float)species->depth_weight;
    rules->reaction_distance = (float)species->reaction_distance;
    rules->flee_weight = (float)species->flee_weight;
    rules->alarm_weight = (float)species->alarm_weight;
    rules->surface_distance = (float)species->surface_distance;
    rules->alarm_transfer = (float)species->alarm_transfer;
    rules->alarm_rise = (float)-expm1(-dt / species->response_time);
    rules->alarm_decay = (float)exp(-dt / species->calming_time);
    rules->bubble_distance = (float)species->bubble_distance;
    rules->bubble_weight = (float)species->bubble_weight;
    rules->crossing_fright = (float)species->crossing_fright;
    rules->crossing_neighbours = (float)fmax(
        1e-6, species->crossing_density * ball_volume(species_reach(species), dimensions));
}

static Rules rules_of(const Species *species, const Grid *grid, double dt) {
    const double reach = species_reach(species);
    // Offsets are known to a tick, or to single precision across a group. A sum that cancels to
    // within that must not be mistaken for a direction.
    const double blur = vec3_length(grid->tick) + 4e-6 * reach;
    Rules rules = {
        .dt = (float)dt,
        .cruise_speed = (float)species->cruise_speed,
        .max_speed = (float)species->max_speed,
        .max_acceleration = (float)species->max_acceleration,
        .responsiveness = (float)(1 / species->response_time),
        .reach = (float)reach,
        .cohesion_radius = radius_if_on(species->cohesion_radius, species->cohesion_weight),
        .alignment_radius = radius_if_on(species->alignment_radius, species->alignment_weight),
        .separation_radius = radius_if_on(species->separation_radius, species->separation_weight),
        .cohesion_weight = (float)species->cohesion_weight,
        .alignment_weight = (float)species->alignment_weight,
        .separation_weight = (float)species->separation_weight,
        .cohesion_noise = (float)(2 * blur),
        .alignment_noise = (float)(2e-7 * species->max_speed),
        .separation_noise = (float)(8 * blur / square(fmax(species->separation_radius, blur))),
    };
    add_prey_rules(&rules, species, grid->ocean.dimensions, dt);
    return rules;
}

static Geometry geometry_of(const Grid *grid, double reach) {
    const Ocean *ocean = &grid->ocean;
    Geometry geometry = {0};
    for (int axis = 0; axis < ocean->dimensions; axis++) {
        geometry.tick[axis] = (float)grid->tick.at[axis];
        geometry.turns_per[axis] = (float)(0x1p-32 / grid->tick.at[axis]);
        if (ocean->periodic[axis] && ocean->size.at[axis] < 6 * grid->reach) {
            geometry.fold[axis] = (float)ocean->size.at[axis];
            geometry.folds = true;
        }
    }
    const double tick = grid->tick.at[grid->along];
    const double reach_ticks = ceil(1.0001 * reach / tick) + 2;
    // A group stays short enough for its offsets to be precise, and to wrap as one.
    const double longest = ocean->periodic[grid->along] ? 0x1p31 - 2 * reach_ticks : 0x1p32;
    const double group_ticks = fmin(32 * (reach > 0 ? reach : grid->reach) / tick, longest);
    const bool whole_row = geometry.fold[grid->along] > 0;
    geometry.reach_ticks = (int64_t)(whole_row ? 0x1p32 : fmin(reach_ticks, 0x1p32));
    geometry.group_ticks = (int64_t)(whole_row ? 0x1p32 : group_ticks);
    return geometry;
}

int64_t steer_shoal(Shoal *shoal, const SteeringStep *step) {
    fish_resize(&shoal->moved, shoal->owned.end - shoal->owned.first);
    SteerRow *steer_row = CHOSEN_KERNEL(steer_row, step->kernel);
    SteeringJob job = {.grid = step->grid,
                       .geometry = geometry_of(step->grid, species_reach(shoal->species)),
                       .rules = rules_of(shoal->species, step->grid, step->dt),
                       .hash = &shoal->hash,
                       .fish = &shoal->fish,
                       .moved = &shoal->moved,
                       .first_owned = shoal->owned.first,
                       .surroundings = step->surroundings,
                       .key = step->key};
    job.key.purpose = RANDOM_PARTING;
    const Span rows = shoal->owned_rows;
    int64_t neighbours = 0;
#pragma omp parallel reduction(+ : neighbours) if (worth_threads(shoal->moved.count))
    {
        Workspace workspace = {0};
#pragma omp for schedule(dynamic, rows_per_turn(rows.end - rows.first)) nowait
        for (size_t row = rows.first; row < rows.end; row++) {
            neighbours += steer_row(&job, &shoal->hash.rows.items[row], &workspace);
        }
        free(workspace.offsets.items);
        free(workspace.indices.items);
    }
    return neighbours;
}
