#include "agents/kernel/behaviour.h"
#include "agents/kernel/gather.h"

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

// Returns the number of neighbours in each lane.
INLINE Ints steer_block(const SteeringJob *job, const Block *block, NearRows *near,
                        Candidates *list) {
    Sums sums = {0};
    if (job->rules.reach > 0) {
        gather_near(list, job, block, near);
        sums = sum_neighbours(job, block, list);
    }
    const Intent intent = decide(job, block, &sums);
    const Vectors velocity = plus_scaled(block->velocity, intent.acceleration, all(job->rules.dt));
    block_move(block, job, clipped(velocity, job->rules.max_speed), intent.alarm);
    return (Ints)only(block->present, (Floats)sums.neighbours);
}

typedef int64_t Totals __attribute__((vector_size(8 * LANES)));

int64_t THIS_KERNEL(steer_row)(const SteeringJob *job, Row *row, Workspace *workspace) {
    NearRows near = find_near_rows(job, row);
    Candidates list = room_for(near.fish, workspace);
    const size_t count = row->end - row->first;
    size_t work = WORK_PER_FISH * count;
    Totals totals = {0};
    for (size_t group = row->first, end = 0; group < row->end; group = end) {
        end = end_of_group(job, group, row->end);
        for (size_t first = group; first < end; first += LANES) {
            Block block;
            block_load(&block, job, group, first, end - first < LANES ? end - first : LANES);
            totals += __builtin_convertvector(steer_block(job, &block, &near, &list), Totals);
            work += WORK_PER_BLOCK + list.count;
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
