#include "agents/kernel/behaviour.h"
#include "agents/kernel/gather.h"

#if defined(KERNEL_AVX512)
#define STEER_ROW steer_row_avx512
#elif defined(KERNEL_AVX2)
#define STEER_ROW steer_row_avx2
#else
#define STEER_ROW steer_row_portable
#endif

// A group's fish share the origin of their offsets. Its size is that of the widest vector, so that
// every kernel rounds those offsets alike.
enum { GROUP = 16 };

// The cost of a block apart from its candidates, and of sorting a fish, counted in candidates.
enum { WORK_PER_BLOCK = 150, WORK_PER_FISH = 8 };

static size_t end_of_group(const SteeringJob *job, size_t first, size_t row_end) {
    const uint32_t *along = job->fish->position[job->grid->along];
    size_t end = first + GROUP < row_end ? first + GROUP : row_end;
    while (along[end - 1] - along[first] > job->geometry.group_ticks) {
        end--;
    }
    return end;
}

INLINE Sums sum_neighbours(const SteeringJob *job, const Block *block, NearRows *near,
                           Workspace *workspace) {
    const Rules *rules = &job->rules;
    if (rules->reach == 0) {
        return (Sums){0};
    }
    const Candidates *list = &workspace->near;
    gather_near(&workspace->near, job, block, near);
    Sums sums = sum_social(job, block, list);
    if (rules->separation_radius > 0) {
        if (rules->separation_radius < 0.9F * rules->reach) {
            narrow(&workspace->close, list, block, rules->separation_radius);
            list = &workspace->close;
        }
        const Floats radius = rules->separation_radius * (1 - rules->huddling * block->alarm);
        sums.separation = sum_separation(job, block, list, radius);
    }
    return sums;
}

// Returns the number of neighbours in each lane.
INLINE Floats steer_block(const SteeringJob *job, const Block *block, NearRows *near,
                          Workspace *workspace) {
    const Sums sums = sum_neighbours(job, block, near, workspace);
    const Intent intent = decide(job, block, &sums);
    const Vectors velocity = plus_scaled(block->velocity, intent.acceleration, all(job->rules.dt));
    block_move(block, job, clipped(velocity, job->rules.max_speed), intent.alarm);
    return only(block->present, sums.neighbours);
}

typedef int64_t Totals __attribute__((vector_size(8 * LANES)));

int64_t STEER_ROW(const SteeringJob *job, Row *row, Workspace *workspace) {
    NearRows near = find_near_rows(job, row);
    make_room(workspace, near.fish);
    workspace->near.count = 0;
    const size_t count = row->end - row->first;
    size_t work = WORK_PER_FISH * count;
    Totals totals = {0};
    for (size_t group = row->first, end = 0; group < row->end; group = end) {
        end = end_of_group(job, group, row->end);
        for (size_t first = group; first < end; first += LANES) {
            Block block;
            block_load(&block, job, group, first, end - first < LANES ? end - first : LANES);
            const Ticks neighbours = to_ticks(steer_block(job, &block, &near, workspace));
            totals += __builtin_convertvector(neighbours, Totals);
            work += WORK_PER_BLOCK + workspace->near.count;
        }
    }
    memcpy(job->moved->id + (row->first - job->first_owned), job->fish->id + row->first,
           count * sizeof(int64_t));
    row->work = (int64_t)work;
    int64_t neighbours = 0;
    for (int lane = 0; lane < LANES; lane++) {
        neighbours += totals[lane];
    }
    return neighbours;
}
