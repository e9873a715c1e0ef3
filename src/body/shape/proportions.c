// The right whale's depths from 10% to 80% of its length are from the whalestrike package's data.
// The other numbers are our estimates, after general descriptions of the two species.
#include "body/shape/proportions.h"

#include "base/maths/vec3.h"

static const Proportions whales[] =
    {
        [WHALE_RIGHT] =
            {
                .length = 15,
                .trunk = {{0.000, 0.000, 0.000, -0.022, 0.20},
                          {0.004, 0.028, 0.022, -0.021, 0.22},
                          {0.020, 0.063, 0.050, -0.016, 0.30},
                          {0.050, 0.097, 0.080, -0.008, 0.42},
                          {0.100, 0.123, 0.118, -0.001, 0.48},
                          {0.150, 0.143, 0.147, 0.000, 0.42},
                          {0.200, 0.156, 0.168, -0.003, 0.28},
                          {0.250, 0.170, 0.185, -0.006, 0.12},
                          {0.300, 0.194, 0.201, -0.003, 0.05},
                          {0.400, 0.210, 0.214, 0.000, 0.03},
                          {0.500, 0.203, 0.199, 0.001, 0.03},
                          {0.600, 0.177, 0.160, 0.003, 0.03},
                          {0.700, 0.145, 0.108, 0.005, 0.02},
                          {0.800, 0.097, 0.056, 0.006, 0.00},
                          {0.850, 0.068, 0.039, 0.006, 0.00},
                          {0.885, 0.048, 0.036, 0.006, 0.00}},
                .flipper = {{0.00, 0.275, 0.330},
                            {0.20, 0.277, 0.350},
                            {0.45, 0.287, 0.382},
                            {0.60, 0.298, 0.398},
                            {0.80, 0.320, 0.385},
                            {1.00, 0.362, 0.362}},
                .flipper_span = 0.155,
                .flipper_droop = 0.50,
                .fluke = {{0.00, 0.885, 0.966},
                          {0.08, 0.885, 0.984},
                          {0.25, 0.897, 0.992},
                          {0.50, 0.917, 0.990},
                          {0.75, 0.943, 0.993},
                          {0.92, 0.971, 0.998},
                          {1.00, 1.000, 1.000}},
                .fluke_span = 0.185,
            },
        [WHALE_HUMPBACK] =
            {
                .length = 13,
                .trunk = {{0.000, 0.000, 0.000, 0.012, 0.00},
                          {0.004, 0.016, 0.024, 0.011, 0.00},
                          {0.020, 0.037, 0.052, 0.008, -0.03},
                          {0.050, 0.062, 0.082, 0.003, -0.06},
                          {0.100, 0.096, 0.117, -0.003, -0.05},
                          {0.200, 0.153, 0.160, -0.008, 0.03},
                          {0.300, 0.186, 0.186, -0.010, 0.06},
                          {0.400, 0.194, 0.191, -0.007, 0.06},
                          {0.500, 0.177, 0.169, -0.001, 0.06},
                          {0.570, 0.156, 0.140, 0.004, 0.08, 0.000},
                          {0.620, 0.138, 0.117, 0.007, 0.10, 0.011},
                          {0.660, 0.123, 0.097, 0.008, 0.10, 0.026},
                          {0.685, 0.114, 0.085, 0.008, 0.08, 0.005},
                          {0.720, 0.102, 0.069, 0.008, 0.05, 0.000},
                          {0.800, 0.074, 0.040, 0.008, 0.00},
                          {0.850, 0.054, 0.029, 0.008, 0.00},
                          {0.890, 0.037, 0.028, 0.008, 0.00}},
                .flipper = {{0.00, 0.275, 0.330},
                            {0.15, 0.287, 0.355},
                            {0.35, 0.309, 0.382},
                            {0.60, 0.356, 0.409},
                            {0.85, 0.414, 0.450},
                            {0.95, 0.446, 0.468},
                            {1.00, 0.475, 0.475}},
                .flipper_span = 0.265,
                .flipper_droop = 0.45,
                .fluke = {{0.00, 0.890, 0.964},
                          {0.08, 0.890, 0.978},
                          {0.25, 0.897, 0.985},
                          {0.50, 0.913, 0.978},
                          {0.75, 0.937, 0.985},
                          {0.92, 0.968, 0.996},
                          {1.00, 1.000, 1.000}},
                .fluke_span = 0.170,
            },
};

const Proportions *proportions_of(WhaleKind kind) {
    return &whales[kind];
}

static int last_row(const Table table) {
    int row = 0;
    while (row + 1 < MAX_STATIONS && table[row + 1][0] > table[row][0]) {
        row++;
    }
    return row;
}

double table_end(const Table table) {
    return table[last_row(table)][0];
}

static double slope_after(const Table table, int column, int row) {
    return (table[row + 1][column] - table[row][column]) / (table[row + 1][0] - table[row][0]);
}

// The harmonic mean of the slopes on either side keeps the curve monotonic between rows.
static double slope_at(const Table table, int column, int row, int last) {
    const double before = slope_after(table, column, row > 0 ? row - 1 : row);
    const double after = slope_after(table, column, row < last ? row : row - 1);
    return before * after > 0 ? 2 * before * after / (before + after) : 0;
}

double table_at(const Table table, int column, double place) {
    const int last = last_row(table);
    int row = 0;
    while (row + 1 < last && place > table[row + 1][0]) {
        row++;
    }
    const double width = table[row + 1][0] - table[row][0];
    const double t = clamp((place - table[row][0]) / width, 0, 1);
    const double chord = slope_after(table, column, row);
    const double bulge = (1 - t) * (slope_at(table, column, row, last) - chord) -
                         t * (slope_at(table, column, row + 1, last) - chord);
    return table[row][column] + width * t * (chord + (1 - t) * bulge);
}
