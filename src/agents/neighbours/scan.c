#include "agents/neighbours/scan.h"

#include <stdlib.h>

// Offsets from an origin are precise to well within this share of a row's width, for lookers that
// span at most so many widths.
#define ROUNDING 1e-4
#define LONGEST_RUN 32

static uint32_t middle_of_cell(const Grid *grid, int axis, const Row *row) {
    return grid_middle(grid, axis, axis == Z ? row->layer : row->plane);
}

static void lay_out(Scan *scan, const Row *row, const Grid *from, double reach) {
    const Grid *grid = &scan->chart->grid;
    const int along = grid->along;
    const double width =
        fmax(reach, fmax(grid_cell_width(from, from->across), grid_cell_width(from, Z)));
    scan->margin = (float)(ROUNDING * width + 2 * vec3_length(grid->tick));
    for (int axis = 0; axis < AXES; axis++) {
        const double cell = axis == along ? 0 : grid_cell_width(grid, axis);
        const double span =
            axis == along ? 1.5 * reach : grid_cell_width(from, axis) / 2 + cell + reach;
        const bool folds = grid->ocean.periodic[axis] &&
                           grid->ocean.size.at[axis] < 2 * (span + 4 * (double)scan->margin);
        scan->folds = folds || (axis > 0 && scan->folds);
        scan->tick[axis] = folds ? 0 : (float)grid->tick.at[axis];
        scan->half_width[axis] = (float)cell / 2 + scan->margin;
        scan->origin[axis] = axis == along ? 0 : middle_of_cell(from, axis, row);
    }
    const double beyond = (double)grid_ticks_in(grid, along, reach + 2 * (double)scan->margin);
    const double room = grid->ocean.periodic[along] ? 0x1p31 - beyond - 2 : 0x1p32;
    scan->longest =
        (int64_t)(scan->tick[along] == 0 ? 0x1p32
                                         : fmin(LONGEST_RUN * width / grid->tick.at[along], room));
}

void scan_begin(Scan *scan, const Chart *chart, const Row *row, const Grid *from, double reach) {
    const Grid *grid = &chart->grid;
    scan->chart = chart;
    rows_near_row(chart->hash, grid, row, from, 1.0001 * reach, &scan->numbers);
    lay_out(scan, row, from, reach);
    scan->rows.count = scan->numbers.count;
    LIST_RESERVE(scan->stretches, 2 * scan->rows.count + 1);
    NearRow *near = LIST_RESERVE(scan->rows, scan->rows.count);
    FOR_EACH(const uint32_t, number, scan->numbers) {
        const Row *other = &chart->hash->rows.items[*number];
        *near = (NearRow){other->first, other->end, {other->first, other->first}, .touches = true};
        for (int axis = grid->across; axis < AXES; axis = axis < Z ? Z : AXES) {
            const uint32_t ticks = middle_of_cell(grid, axis, other) - scan->origin[axis];
            near->middle[axis] = (float)(int32_t)ticks * scan->tick[axis];
            near->touches &= fabsf(near->middle[axis]) < 3 * scan->half_width[axis];
        }
        near++;
    }
}

void scan_release(Scan *scan) {
    free(scan->rows.items);
    free(scan->numbers.items);
    free(scan->stretches.items);
    free(scan->candidates.items);
    free(scan->firsts.items);
    for (int i = 0; i < MOST_LOOKERS; i++) {
        free(scan->found[i].items);
    }
}
