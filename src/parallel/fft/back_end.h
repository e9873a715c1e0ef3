// What plane_fft.c asks of a way of doing its transforms.
#pragma once

#include "parallel/fft/fields.h"

typedef struct {
    const Team *team;
    Spectrum spectrum;
    FftShape shape;
    size_t size;        // of a value
    int kept_x, kept_y; // the highest wave numbers that both the spectrum and the grid hold
    Tile slab;
} FftLayout;

typedef struct {
    int (*first_row)(int ny, int rank, int ranks); // `ny` for a rank past the last
    void *(*create)(const FftLayout *layout);      // which outlives the state
    void (*release)(void *state);
    // Returns its share of plane_fft_work.
    double (*transform)(void *state, const FftPass *passes, size_t count, bool to_grid);
} FftBackEnd;

extern const FftBackEnd pruned_fft, fftw_mpi_fft;

// FFTW wants its threads and MPI set up before any other call to it, in either back end.
void fftw_mpi_start(void);

static inline int smaller(int a, int b) {
    return a < b ? a : b;
}

static inline int divide_up(int count, int parts) {
    return (count + parts - 1) / parts;
}

static inline Tile tile_at(const FftLayout *layout, int index, void *values) {
    Tile tile = layout->slab;
    tile.index = index;
    tile.first_row += index * TILE_ROWS;
    tile.rows = smaller(tile.rows - index * TILE_ROWS, TILE_ROWS);
    tile.values = values;
    return tile;
}
