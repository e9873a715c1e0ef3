#include "agents/neighbours/row_queue.h"

#include "base/containers/sort.h"

// Few enough rows that all threads finish together.
enum { TURNS_PER_THREAD = 128 };

RowQueue row_queue_new(const Row *rows, size_t count, int threads) {
    if (threads == 1) {
        return (RowQueue){NULL, 1, (uint32_t)count};
    }
    const RowQueue queue = {allocate_aligned((size_t)threads, sizeof(ThreadQueue)), threads,
                            (uint32_t)(count / TURNS_PER_THREAD / (size_t)threads + 1)};
    size_t end = 0;
    for (int thread = 0; count > 0 && thread < threads; thread++) {
        const size_t first = end;
        const size_t end_fish = rows[count - 1].end * (size_t)(thread + 1) / (size_t)threads;
        end = FIRST_WHERE(i, first, count, rows[i].first >= end_fish);
        atomic_init(&queue.queues[thread].left, (uint64_t)first << 32 | end);
    }
    return queue;
}

static bool take_from(ThreadQueue *queue, uint32_t turn, bool from_front, Span *rows) {
    uint64_t left = atomic_load(&queue->left);
    uint64_t rest = 0;
    do {
        const size_t first = left >> 32;
        const size_t end = (uint32_t)left;
        if (first == end) {
            return false;
        }
        const size_t count = end - first < turn ? end - first : turn;
        *rows = from_front ? (Span){first, first + count} : (Span){end - count, end};
        rest = from_front ? left + ((uint64_t)count << 32) : left - count;
    } while (!atomic_compare_exchange_weak(&queue->left, &left, rest));
    return true;
}

bool row_queue_take(RowQueue *queue, Span *rows) {
    if (!queue->queues) {
        *rows = (Span){0, queue->turn};
        queue->turn = 0;
        return rows->end > 0;
    }
    const int own = omp_get_thread_num();
    for (int i = 0; i < queue->threads; i++) {
        if (take_from(&queue->queues[(own + i) % queue->threads], queue->turn, i == 0, rows)) {
            return true;
        }
    }
    return false;
}
