// The two halves of a pruned transform: along y for a column, and along x for a tile. Neither the
// grid's padding nor a column beyond a field's reach is transformed along y, or stored between
// them.
#pragma once

#include "parallel/fft/back_end.h"

// One thread's working space.
typedef struct {
    const FftLayout *layout;
    const BatchedFft *along_x, *along_y;
    char *lines;  // a column's spectra
    char *padded; // batches: the zero-padded spectrum,
    char *whole;  // its transform,
    char *spare;  // and the FFT's work space
    char *tile;
    char **columns; // where each column's lines lie for one tile
} Halves;

// The caller sets the two transforms.
Halves halves_new(const FftLayout *layout);
void halves_release(Halves *halves);

// Between the halves, a rank's columns make a strip of pairs for each tile. A pair is one field's
// two lines in one column, over the tile's rows.
static inline size_t pair_bytes(const FftLayout *layout) {
    return layout->size * 2 * TILE_ROWS;
}

// The fields of a pass that reach a column, and the place of the first one's pair in a strip.
typedef struct {
    int first, count;
    size_t place;
} Slot;

// The strips of one rank's columns, for this rank's tiles.
typedef struct {
    char *first;
    size_t bytes; // of one
} Strips;

typedef struct {
    const Slot *slots;    // by kx, up to kept_x
    const Strips *by_row; // by the rank that has the columns
    char *by_column;      // this rank's strips for every tile; its own tiles' are in `by_row`
} Chunks;

// Each calls the pass's own work, before or after its transform.
void transform_column(const Halves *halves, const FftPass *pass, Chunks chunks, int column,
                      bool to_grid);
void transform_tile(const Halves *halves, const FftPass *pass, Chunks chunks, int index,
                    bool to_grid);
