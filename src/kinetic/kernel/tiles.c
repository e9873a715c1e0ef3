// The inner loops of the turning term on the grid, which multiply what a density senses by itself.
#include <string.h>

#include "base/maths/pack.h"
#include "kinetic/kernel/kernel.h"

// Lengths below are in packs.
INLINE ptrdiff_t field_of(const Tile *tile) {
    return (ptrdiff_t)(tile->field_stride / PACK_VALUES);
}

INLINE ptrdiff_t points_of(const Tile *tile) {
    return (ptrdiff_t)(tile->points / PACK_VALUES);
}

INLINE Pack *grid_in(const TurningTask *task, const Tile *tile, int field) {
    return (Pack *)task->grid +
           ((ptrdiff_t)tile->index * task->grid_fields + field) * field_of(tile);
}

INLINE Pack *paired_rate_in(const TurningTask *task, const Tile *tile, int m) {
    const ptrdiff_t field = (ptrdiff_t)tile->index * task->own_harmonics + (m - 1) / task->step;
    return (Pack *)task->paired_rate + field * field_of(tile);
}

static void store(const void *context, const Tile *tile) {
    const TurningPass *pass = context;
    const int first = pass->first + (pass->sensing ? pass->sensing->first_field : 0);
    for (int index = 0; index < pass->fields; index++) {
        memcpy(grid_in(pass->task, tile, first + index * pass->task->step),
               (const Pack *)tile->values + index * field_of(tile),
               (size_t)points_of(tile) * sizeof(Pack));
    }
}

// Neighbouring packs are worked on together, to keep more multiplications in flight. A tile's
// points are a multiple of this many.
enum { ABREAST = 4 };

// Part by part: sums of factors times u, and times u with its real and imaginary parts swapped.
typedef struct {
    Pack straight[ABREAST], crossed[ABREAST];
} Products;

// Each factor is a sum of `count` weighted fields; or with a count of 0, one field as it is.
enum { MOST_TOGETHER = 3 };
typedef struct {
    int count;
    const Pack *fields[MOST_TOGETHER];
    const Real *weights[MOST_TOGETHER];
} Factors;

// Adds the terms from n = `first` to `last`. A factor lies at n times `step`, and its u at m - n
// times `u_step`.
INLINE void add_products(Products *sums, const Factors *factors, ptrdiff_t step, const Pack *u,
                         ptrdiff_t u_step, int m, int first, int last) {
    for (ptrdiff_t n = first; n <= last; n++) {
#pragma GCC unroll 16
        for (int i = 0; i < ABREAST; i++) {
            Pack factor = factors->fields[0][n * step + i];
            factor *= factors->count ? factors->weights[0][n] : 1;
#pragma GCC unroll 16
            for (int other = 1; other < factors->count; other++) {
                factor += factors->fields[other][n * step + i] * factors->weights[other][n];
            }
            factor = in_register(factor);
            const Pack harmonic = in_register(u[(m - n) * u_step + i]);
            sums->straight[i] += factor * harmonic;
            sums->crossed[i] += factor * rearranged(harmonic, ~0, 1);
        }
    }
}

// Makes the sums so far those with the conjugates of the factors, or with a `sign` of -1 of u.
INLINE void conjugate_sums(Products *sums, Real sign) {
#pragma GCC unroll 16
    for (int i = 0; i < ABREAST; i++) {
        sums->straight[i] = conjugate(sums->straight[i]);
        sums->crossed[i] *= conjugate((Pack){0} + sign);
    }
}

INLINE void put_products(const Products *sums, bool adds, const Pack *before, Pack *rate) {
    const Pack real_part = (conjugate((Pack){0} + 1) + 1) / 2;
#pragma GCC unroll 16
    for (int i = 0; i < ABREAST; i++) {
        const Pack straight = sums->straight[i] - rearranged(sums->straight[i], ~0, 1);
        const Pack crossed = sums->crossed[i] + rearranged(sums->crossed[i], ~0, 1);
        Pack sum = straight * real_part + crossed * (1 - real_part);
        if (adds) {
            sum += before[i];
        }
        rate[i] = sum;
    }
}

INLINE int lesser(int a, int b) {
    return a < b ? a : b;
}

// Adds some interactions that have as many fields as each other, over all the terms that any needs.
// Only F and u from 0 up are stored. So F is conjugated for n below 0, and u for n above m.
INLINE void add_interactions(Products *sums, const Sensing *const *sensings, int count, int m,
                             const Pack *u, ptrdiff_t field) {
    Factors factors = {count};
    Window n = {0, 0};
#pragma GCC unroll 16
    for (int i = 0; i < count; i++) {
        factors.fields[i] = u + sensings[i]->first_field * field;
        factors.weights[i] = (const Real *)sensings[i]->weights + weights_place(sensings[i], m);
        n = joined(n, sensings[i]->used[m]);
    }
    conjugate_sums(sums, 1);
    add_products(sums, &factors, -field, u, field, m, n.first, -1);
    conjugate_sums(sums, 1);
    add_products(sums, &factors, field, u, field, m, 0, lesser(m, n.last));
    conjugate_sums(sums, -1);
    add_products(sums, &factors, field, u, -field, m, m + 1, n.last);
    conjugate_sums(sums, -1);
}

INLINE void add_singles(Products *sums, const TurningTask *task, int m, const Pack *u,
                        ptrdiff_t field) {
    const Sensing *const *end = task->singles + task->single_count;
    for (const Sensing *const *next = task->singles; next < end;) {
        if (end - next < 2 || next[1]->fields != next[0]->fields) {
            add_interactions(sums, next++, 1, m, u, field);
        } else if (end - next < 3 || next[2]->fields != next[0]->fields) {
            add_interactions(sums, next, 2, m, u, field);
            next += 2;
        } else {
            add_interactions(sums, next, MOST_TOGETHER, m, u, field);
            next += MOST_TOGETHER;
        }
    }
}

static void turn(const void *context, const Tile *tile) {
    const TurningTask *task = ((const TurningPass *)context)->task;
    const ptrdiff_t field = field_of(tile);
    const Pack *paired = paired_rate_in(task, tile, task->first_m);
    for (ptrdiff_t first = 0; first < points_of(tile); first += ABREAST) {
        for (int index = 0; index < task->own_harmonics; index++) {
            Products sums = {0};
            add_singles(&sums, task, task->first_m + index * task->step,
                        grid_in(task, tile, 0) + first, field);
            const ptrdiff_t at = index * field + first;
            put_products(&sums, task->has_pairs, paired + at, (Pack *)tile->values + at);
        }
    }
}

static void turn_pairs(const void *context, const Tile *tile) {
    const TurningPass *pass = context;
    const ptrdiff_t field = field_of(tile);
    const int m = pass->m - pass->first; // counted from the first field, like n below
    Pack *rate = paired_rate_in(pass->task, tile, pass->m);
    for (ptrdiff_t first = 0; first < points_of(tile); first += ABREAST) {
        const Factors factors = {0, {(const Pack *)tile->values + first}};
        const Pack *u = grid_in(pass->task, tile, 0) + first;
        Products sums = {0};
        add_products(&sums, &factors, field, u, -field, m, m + 1, pass->fields - 1);
        conjugate_sums(&sums, -1);
        add_products(&sums, &factors, field, u, field, m, 0, lesser(m, pass->fields - 1));
        put_products(&sums, pass->adds, rate + first, rate + first);
    }
}

#ifdef KERNEL_SINGLE
const TileKernel THIS_KERNEL(tiles_single) = {store, turn_pairs, turn};
#else
const TileKernel THIS_KERNEL(tiles_double) = {store, turn_pairs, turn};
#endif
