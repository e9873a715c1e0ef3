// Searches of a spatial hash over any distance, for whatever looks beyond the next row.
#pragma once

#include "agents/neighbours/spatial_hash.h"
#include "agents/state/threading.h"
#include "base/containers/sort.h"

// Occupied rows, by their index in the hash. Zero-initialise; free its `items`.
typedef LIST(uint32_t) RowNumbers;

// Replaces `found` by the rows within `range` metres of a row of the grid `from`, in order.
void rows_near_row(const SpatialHash *hash, const Grid *grid, const Row *row, const Grid *from,
                   double range, RowNumbers *found);

// The first of some fish of a row that is at or beyond a tick along it.
static inline size_t first_at_or_after(const uint32_t *along, size_t first, size_t end,
                                       uint32_t tick) {
    return FIRST_WHERE(i, first, end, along[i] >= tick);
}

// The fish of a row that lie from tick `low` to tick `high` along it: two spans, since the ticks
// may pass a periodic face.
void spans_along(const uint32_t *along, const Grid *grid, const Row *row, int64_t low, int64_t high,
                 Span found[2]);

// Zero-initialise; release with near_spans_release.
typedef struct {
    LIST(Span) spans;
    RowNumbers rows;
} NearSpans;

// Replaces `found` by spans of the sorted places that hold all within `range` metres, and more.
void spans_near_place(const SpatialHash *hash, const Grid *grid, uint32_t *const places[AXES],
                      const uint32_t ticks[AXES], double range, NearSpans *found);
void near_spans_release(NearSpans *found);

#define FOR_NEAR(number, found)                                                                    \
    FOR_EACH(const Span, span_, (found).spans)                                                     \
        for (size_t number = span_->first; (number) < span_->end; (number)++)
