// Shares the rows of a spatial hash among threads. Each thread works through the rows that hold its
// own share of the fish, which are still in its cache from the last pass, and then helps the
// others from the far end of theirs.
#pragma once

#include <stdatomic.h>

#include "agents/neighbours/row.h"
#include "agents/state/threading.h"

typedef struct {
    _Atomic uint64_t left; // the first row above the end
    char apart[CACHE_LINE - sizeof(uint64_t)];
} ThreadQueue;

// Free `queues`.
typedef struct {
    ThreadQueue *queues; // NULL for one thread, which takes all the rows in one turn
    int threads;
    uint32_t turn; // rows taken at a time
} RowQueue;

// For as many threads as a parallel region may have. It is right for any fewer too.
RowQueue row_queue_new(const Row *rows, size_t count, int threads);

// The calling thread's next rows. False when none are left.
bool row_queue_take(RowQueue *queue, Span *rows);

// Runs a statement for each row that falls to the calling thread.
#define FOR_QUEUED_ROWS(index, queue)                                                              \
    for (Span taken; row_queue_take(queue, &taken);)                                               \
        for (size_t index = taken.first; (index) < taken.end; (index)++)
