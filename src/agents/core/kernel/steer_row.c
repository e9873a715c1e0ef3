// The loop over the blocks of a row, which takes each through the stages of the species' rules.
#include "agents/core/kernel/block_step.h"
#include "agents/core/kernel/hazard_search.h"
#include "agents/core/kernel/motion.h"
#include "agents/core/kernel/random_lanes.h"

// The cost of a block apart from its candidates, and of sorting a fish, counted in candidates.
enum { WORK_PER_BLOCK = 150, WORK_PER_FISH = 8 };

INLINE void run_stage(BlockStep *step, int stage) {
    const StageCall *calls = step->job->lists.stages[stage].items;
    for (size_t i = 0; i < step->job->lists.stages[stage].count; i++) {
        calls[i].run(step, calls[i].context);
    }
}

// From the old state alone.
INLINE void decide(BlockStep *step) {
    const SteeringJob *job = step->job;
    Block *block = &step->block;
    if (species_varies(job->species)) {
        draw_traits(block, job);
    }
    if (job->species->combining != WEIGHTED_SUM) {
        const DrawInterval now = draw_interval(block, job, job->species->combining_time);
        block->draw = draw_pair(block, job, RANDOM_COMBINING, now.number, now.later).first;
    }
    if (job->obstacles) {
        find_pieces(job, block, &step->workspace->pieces);
    }
    if (job->schooling.reach == 0) {
        step->sums = (NeighbourSums){0};
    }
    run_stage(step, SENSE);

    step->intent = (Intent){.speed = block->pace * job->cruise_speed, .alarm = block->alarm};
    run_stage(step, STEER);
}

INLINE void move(BlockStep *step) {
    const SteeringJob *job = step->job;
    const Block *block = &step->block;
    if (job->lists.stages[PROPEL].count == 0) {
        step->velocity = clipped(
            plus_scaled(block->velocity, step->intent.acceleration, block->agility * job->dt),
            block->pace * job->max_speed);
    }
    run_stage(step, PROPEL);
    run_stage(step, ADJUST);

    step->course =
        job->drifts ? plus_scaled(step->velocity, drift_of(block, job), all(1)) : step->velocity;
    run_stage(step, CARRY);

    block_move(block, job, step->velocity, step->course, step->intent.alarm);
    if (step->workspace->pieces.count > 0) {
        block_collide(block, job, &step->workspace->pieces, step->velocity, step->course);
    }
    run_stage(step, SETTLE);
}

// Zero times a number is zero, unless that is infinite or NaN.
INLINE size_t count_not_finite(const BlockStep *step) {
    Floats sum = step->intent.alarm;
    for (int axis = 0; axis < AXES; axis++) {
        sum += step->velocity.at[axis] + step->course.at[axis];
    }
    const Mask present = step->block.present;
    return count_bits(mask_bits(present) & ~mask_bits(below(0 * sum, all(1))));
}

static Neighbours as_far_as_row_looks(const Watched *watched, const Row *row) {
    const Neighbours *all = &watched->neighbours;
    if (!watched->reaches) {
        return *all;
    }
    float farthest = 0;
#pragma omp simd reduction(max : farthest)
    for (size_t i = row->first; i < row->end; i++) {
        farthest = watched->reaches[i] > farthest ? watched->reaches[i] : farthest;
    }
    return neighbours_new(all->grid, all->hash, all->fish, (double)farthest);
}

static void begin_row(const SteeringJob *job, const Row *row, Workspace *workspace) {
    if (job->own.reach > 0) {
        scan_own_kind(&workspace->own, &job->own, row);
    }
    for (size_t i = 0; i < job->lists.watched.count; i++) {
        WatchedScan *watched = &workspace->watched[i];
        watched->neighbours = as_far_as_row_looks(&job->lists.watched.items[i], row);
        scan_neighbours(&watched->scan, &watched->neighbours, row, job->own.grid);
    }
    if (job->surroundings) {
        find_bubbles_near_row(&workspace->bubbles, job, row);
    }

    const FishArray *fish = job->own.fish;
    const size_t to = row->first - job->first_owned;
    const size_t count = row->end - row->first;
    memcpy(job->moved->id + to, fish->id + row->first, count * sizeof *fish->id);
    for (size_t k = 0; k < fish->field_count; k++) {
        memcpy(job->moved->fields[k] + to, fish->fields[k] + row->first,
               count * sizeof(FieldValue));
    }
}

INLINE size_t work_of_block(const SteeringJob *job, const Workspace *workspace) {
    size_t work = WORK_PER_BLOCK + workspace->own.list.count;
    for (size_t i = 0; i < job->lists.watched.count; i++) {
        work += workspace->watched[i].scan.list.count;
    }
    return work;
}

typedef int64_t Totals __attribute__((vector_size(8 * LANES)));

int64_t THIS_KERNEL(steer_row)(const SteeringJob *job, Row *row, Workspace *workspace) {
    begin_row(job, row, workspace);
    BlockStep step;
    step.job = job;
    step.workspace = workspace;
    size_t work = WORK_PER_FISH * (size_t)(row->end - row->first);
    Totals totals = {0};
    for (size_t group = row->first, end = 0; group < row->end; group = end) {
        end = end_of_group(&job->own, &job->geometry, group, row->end);
        for (size_t first = group; first < end; first += LANES) {
            block_load(&step.block, job->own.fish, &job->geometry, group, first, end);
            decide(&step);
            move(&step);
            workspace->not_finite += (int64_t)count_not_finite(&step);
            totals += __builtin_convertvector(
                (Ints)only(step.block.present, (Floats)step.sums.neighbours), Totals);
            work += work_of_block(job, workspace);
        }
    }
    row->work = (int64_t)work;

    int64_t neighbours = 0;
    for (int lane = 0; lane < LANES; lane++) {
        neighbours += totals[lane];
    }
    return neighbours;
}
