#include "agents/neighbours/vicinity.h"

#include <stdlib.h>

static size_t first_row_from(const SpatialHash *hash, size_t first, uint64_t key) {
    const uint32_t exact = index_map_find(&hash->row_of_key, key);
    if (exact != INDEX_ABSENT) {
        return exact;
    }
    return FIRST_WHERE(i, first, hash->rows.count, hash->row_of_key.keys.items[i] >= key);
}

// Neither range wraps. It leaps over what lies outside them, so empty cells cost nothing.
static void add_rows(const SpatialHash *hash, CellRange planes, CellRange layers,
                     RowNumbers *found) {
    size_t index = first_row_from(hash, 0, row_key(planes.first, layers.first));
    while (index < hash->rows.count && hash->rows.items[index].plane <= planes.last) {
        const Row *row = &hash->rows.items[index];
        if (row->layer >= layers.first && row->layer <= layers.last) {
            LIST_PUSH(*found, (uint32_t)index++);
        } else {
            const uint32_t plane = row->plane + (row->layer > layers.last);
            index = first_row_from(hash, index, row_key(plane, layers.first));
        }
    }
}

static int unwrap(CellRange range, uint32_t cells, CellRange parts[2]) {
    const bool wraps = range.last < range.first;
    parts[0] = (CellRange){wraps ? 0 : range.first, range.last};
    parts[1] = (CellRange){range.first, cells - 1};
    return 1 + wraps;
}

static int by_number(const void *a, const void *b) {
    return (*(const uint32_t *)a > *(const uint32_t *)b) -
           (*(const uint32_t *)a < *(const uint32_t *)b);
}

static void find_rows(const SpatialHash *hash, const Grid *grid, CellRange planes, CellRange layers,
                      RowNumbers *found) {
    CellRange plane_parts[2];
    CellRange layer_parts[2];
    const int plane_count = unwrap(planes, grid->cells[grid->across], plane_parts);
    const int layer_count = unwrap(layers, grid->cells[Z], layer_parts);
    found->count = 0;
    for (int p = 0; p < plane_count; p++) {
        for (int l = 0; l < layer_count; l++) {
            add_rows(hash, plane_parts[p], layer_parts[l], found);
        }
    }
    if (layer_count > 1 && found->count > 1) {
        qsort(found->items, found->count, sizeof *found->items, by_number);
    }
}

static CellRange cells_near_cell(const Grid *grid, const Grid *from, int axis, uint32_t cell,
                                 double range) {
    const double width = 0x1p32 / (double)from->cell_scale[axis];
    return grid_cells_within(grid, axis, cell * width, (cell + 1) * width, range);
}

void rows_near_row(const SpatialHash *hash, const Grid *grid, const Row *row, const Grid *from,
                   double range, RowNumbers *found) {
    find_rows(hash, grid, cells_near_cell(grid, from, grid->across, row->plane, range),
              cells_near_cell(grid, from, Z, row->layer, range), found);
}

static void rows_near_place(const SpatialHash *hash, const Grid *grid, const uint32_t ticks[AXES],
                            double range, RowNumbers *found) {
    const int across = grid->across;
    find_rows(hash, grid, grid_cells_within(grid, across, ticks[across], ticks[across], range),
              grid_cells_within(grid, Z, ticks[Z], ticks[Z], range), found);
}

static Span span_between(const uint32_t *along, Span among, int64_t low, int64_t high) {
    const size_t first =
        low > 0 ? first_at_or_after(along, among.first, among.end, (uint32_t)low) : among.first;
    return (Span){first, high < UINT32_MAX
                             ? first_at_or_after(along, first, among.end, (uint32_t)(high + 1))
                             : among.end};
}

void spans_along(const uint32_t *along, const Grid *grid, const Row *row, int64_t low, int64_t high,
                 Span found[2]) {
    const int64_t lap = INT64_C(1) << 32;
    const Span among = {row->first, row->end};
    const bool periodic = grid->ocean.periodic[grid->along];
    found[0] = span_between(along, among, low, high);
    found[1] = (Span){0, 0};
    if (periodic && high - low + 1 >= lap) {
        found[0] = among;
    } else if (periodic && low < 0) {
        found[1] = span_between(along, among, low + lap, lap);
    } else if (periodic && high >= lap) {
        found[1] = span_between(along, among, 0, high - lap);
    }
}

void spans_near_place(const SpatialHash *hash, const Grid *grid, uint32_t *const places[AXES],
                      const uint32_t ticks[AXES], double range, NearSpans *found) {
    rows_near_place(hash, grid, ticks, range, &found->rows);
    const int64_t along = ticks[grid->along];
    const int64_t reach = grid_ticks_in(grid, grid->along, range);
    found->spans.count = 2 * found->rows.count;
    LIST_RESERVE(found->spans, found->spans.count);
    for (size_t i = 0; i < found->rows.count; i++) {
        spans_along(places[grid->along], grid, &hash->rows.items[found->rows.items[i]],
                    along - reach, along + reach, found->spans.items + 2 * i);
    }
}

void near_spans_release(NearSpans *found) {
    free(found->spans.items);
    free(found->rows.items);
}
