#include "agents/state/grid.h"

static double ticks_across_ocean(const Ocean *ocean, int axis) {
    return ocean->periodic[axis] ? 0x1p32 : 0x1p31;
}

static void cut_axis(Grid *grid, int axis, double cells) {
    grid->cells[axis] = (uint32_t)clamp(cells, 1, MAX_CELLS);
    grid->cell_scale[axis] = (uint64_t)grid->cells[axis] << !grid->ocean.periodic[axis];
}

// The margin keeps rounding from putting two neighbours two cells apart.
static double cells_that_fit(const Grid *grid, int axis, double reach) {
    return floor(grid->ocean.size.at[axis] / (reach * 1.0001 + 2 * grid->tick.at[axis]));
}

Grid grid_new(const Ocean *ocean, double reach) {
    // Cutting across the longer side leaves the most room for slabs.
    const int across = ocean->size.x > ocean->size.y ? X : Y;
    Grid grid = {.ocean = *ocean,
                 .origin = ocean_low_corner(ocean),
                 .reach = reach > 0 ? reach : ocean->size.at[across] / 256,
                 .along = across == X ? Y : X,
                 .across = across};
    for (int axis = 0; axis < AXES; axis++) {
        grid.tick.at[axis] = ocean->size.at[axis] / ticks_across_ocean(ocean, axis);
        cut_axis(&grid, axis, axis == grid.along ? 1 : cells_that_fit(&grid, axis, grid.reach));
    }
    return grid;
}

Grid grid_with_boxes(const Grid *grid, double width) {
    Grid boxes = *grid;
    for (int axis = 0; axis < AXES; axis++) {
        cut_axis(&boxes, axis, round(grid->ocean.size.at[axis] / width));
    }
    return boxes;
}

void grid_to_ticks(const Grid *grid, Vec3 place, uint32_t ticks[AXES]) {
    ticks[Z] = 0;
    for (int axis = 0; axis < grid->ocean.dimensions; axis++) {
        const double exact = (place.at[axis] - grid->origin.at[axis]) / grid->tick.at[axis];
        const uint32_t wrapped = (uint32_t)llrint(fmod(exact, 0x1p32));
        const bool mirrored = !grid->ocean.periodic[axis] && wrapped > INT32_MAX;
        ticks[axis] = mirrored ? ~wrapped : wrapped;
    }
}

int64_t grid_ticks_in(const Grid *grid, int axis, double range) {
    return (int64_t)fmin(ceil(1.0001 * range / grid->tick.at[axis]) + 2, 0x1p32);
}

CellRange grid_cells_within(const Grid *grid, int axis, double low, double high, double range) {
    const uint32_t cells = grid->cells[axis];
    if (cells == 1) {
        return (CellRange){0, 0};
    }
    const double per_tick = cells / ticks_across_ocean(&grid->ocean, axis);
    const double margin = 1.00005 * range / grid->tick.at[axis] + 1;
    const double first = floor((low - margin) * per_tick);
    const double last = floor((high + margin) * per_tick);
    if (grid->ocean.periodic[axis] && last - first + 1 < cells) {
        return (CellRange){(uint32_t)(first < 0 ? first + cells : first),
                           (uint32_t)(last >= cells ? last - cells : last)};
    }
    return grid->ocean.periodic[axis]
               ? (CellRange){0, cells - 1}
               : (CellRange){(uint32_t)fmax(first, 0), (uint32_t)fmin(last, cells - 1)};
}

TickBox grid_box_round(const Grid *grid, const uint32_t place[AXES], const int64_t ticks[AXES]) {
    TickBox box;
    for (int axis = 0; axis < AXES; axis++) {
        const int64_t low = place[axis] - ticks[axis];
        const int64_t high = place[axis] + ticks[axis];
        box.low[axis] = low < 0 && !grid->ocean.periodic[axis] ? 0 : low;
        box.high[axis] = high > INT32_MAX && !grid->ocean.periodic[axis] ? INT32_MAX : high;
    }
    return box;
}
