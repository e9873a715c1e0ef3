// Applies a species' rules to its fish, on all threads.
#include "agents/core/step.h"

#include <stdlib.h>

#include "agents/core/collision.h"
#include "agents/neighbours/row_queue.h"

static void add_current(SteeringJob *job, const Current *current) {
    const Vec3 surface = current_at(current, 0);
    const Vec3 shear = vec3_sub(current_at(current, HUGE_VAL), surface);
    for (int axis = 0; axis < AXES; axis++) {
        job->surface_flow[axis] = (float)surface.at[axis];
        job->shear[axis] = (float)shear.at[axis];
    }
    job->drifts = current != NULL;
    job->shear_depth = current && !isnan(current->depth) ? (float)current->depth : 1;
}

// All of the job that no rule has a part in.
static void begin_job(const Agents *agents, LocalSpecies *local, const Surroundings *surroundings) {
    const Species *species = local->species;
    local->job = (SteeringJob){
        .species = species,
        .own = neighbours_in(local, 0),
        .moved = &local->moved,
        .first_owned = local->owned.first,
        .key = agents_key(agents, local),
        .dt = (float)agents->dt,
        .cruise_speed = (float)species->cruise_speed,
        .max_speed = (float)species->max_speed,
        .max_acceleration = (float)species->max_acceleration,
        .responsiveness = (float)(1 / species->response_time),
        .least_speed = (float)(2e-7 * species->max_speed),
        .is_blind = species->blind_zone > 0,
        .blind_edge = species->blind_zone > 0 ? (float)-cos(species->blind_zone / 2) : -2,
        .surroundings = surroundings,
        .obstacles = agents->obstacles.pieces.count > 0 ? &agents->obstacles : NULL,
        .obstacle_range = local->obstacle_range,
        .collision_range =
            collision_range(&agents->grid, longest_step(species, agents->current, agents->dt)),
        .top_speed = (float)(species_top_speed(species) + current_top_speed(agents->current)),
        .lists = local->job.lists,
    };
    add_current(&local->job, agents->current);
}

static void add_rules(LocalSpecies *local, KernelChoice kernel) {
    SteeringJob *job = &local->job;
    job->lists.watched.count = job->lists.weights.count = 0;
    for (int stage = 0; stage < STAGES_OF_BLOCK; stage++) {
        job->lists.stages[stage].count = 0;
    }
    for (size_t i = 0; i < local->rules.count; i++) {
        const RuleContext *context = &local->rules.items[i];
        const Rule *rule = rule_at(context->number, kernel);
        const bool acts = !rule->prepare || rule->prepare(context, job);
        for (int stage = 0; acts && stage < STAGES_OF_BLOCK; stage++) {
            if (rule->stages[stage]) {
                LIST_PUSH(job->lists.stages[stage], (StageCall){rule->stages[stage], context});
            }
        }
    }
    weights_combine(&job->lists.weights, local->species->combining);

    double farthest = job->schooling.reach;
    for (size_t i = 0; i < job->lists.watched.count; i++) {
        const double reach = (double)job->lists.watched.items[i].neighbours.reach;
        farthest = reach > farthest ? reach : farthest; // fmax crashes GCC 12 for ARM here
    }
    job->geometry = geometry_new(&local->grid, farthest);
}

static void workspace_release(Workspace *workspace, size_t watched) {
    for (size_t i = 0; i < watched; i++) {
        scan_release(&workspace->watched[i].scan);
    }
    scan_release(&workspace->own);
    hazard_boxes_release(&workspace->bubbles);
    free(workspace->watched);
    free(workspace->pieces.items);
    free(workspace->scratch.items);
}

static int64_t steer_rows(LocalSpecies *local, SteerRow *steer_row) {
    const size_t watched = local->job.lists.watched.count;
    RowQueue queue =
        row_queue_new(local->hash.rows.items, local->owned_rows, threads_for(local->moved.count));
    int64_t neighbours = 0;
    int64_t not_finite = 0;
#pragma omp parallel reduction(+ : neighbours, not_finite) if (worth_threads(local->moved.count))
    {
        Workspace workspace = {.watched = allocate(watched, sizeof(WatchedScan))};
        if (local->job.surroundings) {
            hazard_boxes_reserve(&workspace.bubbles, local->job.surroundings->bubbles.boxes.count);
        }
        FOR_QUEUED_ROWS(row, &queue) {
            neighbours += steer_row(&local->job, &local->hash.rows.items[row], &workspace);
        }
        not_finite += workspace.not_finite;
        workspace_release(&workspace, watched);
    }
    free(queue.queues);
    local->not_finite = not_finite;
    return neighbours;
}

int64_t steer_species(Agents *agents, LocalSpecies *local, KernelChoice kernel,
                      const Surroundings *surroundings) {
    fish_resize(&local->moved, owned_count(local));
    begin_job(agents, local, surroundings);
    add_rules(local, kernel_for(kernel));
    return steer_rows(local, CHOSEN_KERNEL(steer_row, kernel));
}
