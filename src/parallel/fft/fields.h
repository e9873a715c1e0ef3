// How fields lie in the spectrum and on the grid, for the transforms of plane_fft.h.
#pragma once

#include <complex.h>

#include "parallel/fft/batched_fft.h"

// Some versions of glibc hide this standard macro from Clang.
#ifndef CMPLX
#define CMPLX(real, imaginary) __builtin_complex((double)(real), (double)(imaginary))
#endif

typedef double complex Complex;

// For arrays of complex values in either precision, of which one takes `size` bytes.
static inline void put_value(void *array, size_t index, Complex value, size_t size) {
    if (size == sizeof(Complex)) {
        ((Complex *)array)[index] = value;
    } else {
        ((float complex *)array)[index] = (float complex)value;
    }
}

static inline Complex get_value(const void *array, size_t index, size_t size) {
    return size == sizeof(Complex) ? ((const Complex *)array)[index]
                                   : (Complex)((const float complex *)array)[index];
}

enum {
    LINE_MULTIPLE = FFT_BATCH, // every line is padded to this many values, for whole vectors
    TILE_ROWS = FFT_BATCH,
};

// Which wave numbers exist, and which of them this rank holds. Columns are dealt out like cards,
// since the lowest have the most work: first to every `sharers`-th rank, and then to the next of
// each.
typedef struct {
    int top_x, top_y;
    int ranks, sharers;
    int first_column, columns; // this rank's; possibly none
    size_t line;               // values in a column's line: ky = 0 .. top_y, padding, -top_y .. -1
} Spectrum;

static inline int first_column_of(const Spectrum *spectrum, int rank) {
    return rank % spectrum->sharers * (spectrum->ranks / spectrum->sharers) +
           rank / spectrum->sharers;
}

// The wave number of one of this rank's columns.
static inline int spectrum_kx(const Spectrum *spectrum, int column) {
    return spectrum->first_column + column * spectrum->ranks;
}

// How many of first, first + step and so on are below `end`.
static inline int count_below(int end, int first, int step) {
    return end > first ? (end - first + step - 1) / step : 0;
}

// Up to TILE_ROWS rows of every field in the batch. The values in any unused rows are undefined.
typedef struct {
    int index;                   // among this rank's tiles
    int first_row, rows;         // in the whole grid
    size_t points, field_stride; // of one field, with its unused rows; and with padding too
    void *values;                // complex
} Tile;

static inline size_t tile_index(const Tile *tile, size_t field, size_t row, size_t x) {
    return field * tile->field_stride + x * TILE_ROWS + row;
}

// Called from several threads at once. `column` counts from this rank's first.
typedef void ColumnWork(const void *context, int column, void *lines);
typedef void TileWork(const void *context, const Tile *tile);

// The highest wave numbers of a field. Its lines need not be made beyond them, and count as zero.
typedef struct {
    int x, y;
} FieldReach;

// Some fields that are transformed together. One callback makes them, and the other uses them. Each
// column and each tile meets a call's passes in their order.
typedef struct {
    int fields;
    ColumnWork *on_column;
    TileWork *on_tile;
    const void *context;
    // By field, or NULL for no limit. It rises to one peak and then falls. It is only for our own
    // distributed transform, on the way to the grid.
    const FieldReach *reaches;
} FftPass;

typedef struct {
    int nx, ny;
    int most_fields; // in a pass
    FftMethod method;
    int all_fields;        // in a call's passes together
    size_t exchange_bytes; // for the buffers between ranks; they always have room for one pass
} FftShape;
