// The inner loops of the turning term, compiled for each precision and instruction set.
// coupling.h gives the formulas. Arrays of `void` hold complex values in the kernel's precision.
#pragma once

#include "parallel/fft/plane_fft.h"

enum { MAX_TOP = 128 }; // the highest harmonic in heading that the tables have room for

// Both ends are included; empty if `last` is below `first`.
typedef struct {
    int first, last;
} Window;

static inline Window joined(Window a, Window b) {
    return (Window){a.first < b.first ? a.first : b.first, a.last > b.last ? a.last : b.last};
}

// The spectrum is divided into square shells. The innermost is the mean alone.
enum { WAVE_SHELLS = 16 };

typedef struct {
    double at[WAVE_SHELLS];
} Shells;

// Along an axis whose highest wave number is `top`. A wave vector's shell is the larger of its two.
static inline int shell_of(int k, int top) {
    return k ? (k * (WAVE_SHELLS - 1) + top - 1) / top : 0;
}

static inline int shell_edge(int shell, int top) {
    return shell * top / (WAVE_SHELLS - 1);
}

// An interaction's tables, and the terms of it that the state needs.
typedef struct Sensing {
    bool aligns, pairs; // rather than attracts or repels; and needs_pairs
    int top, orders;
    double strength;
    const void *source; // the harmonics of the density sensed
    void *weights;      // real; as in Coupling
    double *magnitudes; // of those
    // By column, pair of orders and ky: h_n(k), or blind(p) h_p(k) with pairs. An even order is a
    // value's real part, and the next order its imaginary part.
    void *radial;
    Shells *peaks; // by order: the largest magnitude in that table

    Window used[MAX_TOP + 1];    // by m: the values of n, or of p + l
    Window sources[MAX_TOP + 1]; // by m, with pairs: the values of l
    unsigned char *shells;       // see shells_kept
    int first_field, fields;     // of F on the grid, if it has transforms of its own
} Sensing;

// Of the weight for n = 0.
static inline int weights_place(const Sensing *sensing, int m) {
    return m * (4 * sensing->top + 1) + 2 * sensing->top;
}

// How many shells of a term are kept, for n within `top` of m.
static inline unsigned char *shells_kept(const Sensing *sensing, int m, int n) {
    return &sensing->shells[m * (2 * sensing->top + 1) + n - m + sensing->top];
}

// What the passes of one density have in common.
typedef struct {
    const Spectrum *spectrum;
    int top;
    int first_m, step, own_harmonics; // those of the rate that this rank works out
    // Harmonics in Fourier space, by column, harmonic from -top to top, and ky.
    const void *own;
    // By column, n from 0 to 2 top, and ky: (i exp(-i alpha))^n, for a wave vector at angle alpha.
    const void *rotations;
    // By tile, field and point: u from 0 to top, and then F of each of the `singles`.
    void *grid;
    int grid_fields;
    const Sensing *const *singles;
    size_t single_count;
    void *paired_rate; // by tile, own harmonic and point; only if `has_pairs`
    bool has_pairs;
} TurningTask;

// The inputs and outputs of one batch of transforms.
typedef struct {
    const TurningTask *task;
    const Sensing *sensing;
    int first, fields; // the first field's n
    const FieldReach *reaches;
    // Only with pairs: the harmonic of the rate, whether an earlier pass has begun it, and the
    // attractions and repulsions that share the same transforms.
    int m;
    bool adds;
    const Sensing *const *merged;
    size_t merged_count;
} TurningPass;

typedef struct {
    ColumnWork *sense;       // fields: F, or with no sensing u, at every `step`-th n
    ColumnWork *sense_pairs; // fields: the factor of u_(m - n), at each n
} ColumnKernel;

typedef struct {
    TileWork *store;      // puts the fields of `sense` on the grid
    TileWork *turn_pairs; // uses those of `sense_pairs`
    TileWork *turn;       // fields: the rate's own harmonics, in full
} TileKernel;

typedef struct {
    const ColumnKernel *columns;
    const TileKernel *tiles;
} TurningKernel;

extern const ColumnKernel columns_single_avx512, columns_single_avx2, columns_single_portable,
    columns_double_avx512, columns_double_avx2, columns_double_portable;
extern const TileKernel tiles_single_avx512, tiles_single_avx2, tiles_single_portable,
    tiles_double_avx512, tiles_double_avx2, tiles_double_portable;
