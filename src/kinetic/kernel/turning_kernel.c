// The inner loops of the turning term, which kernel.h describes.
#include <stdlib.h>
#include <string.h>

#include "base/pack.h"
#include "kinetic/kernel/kernel.h"

// Outputs that share their loads in sense_pairs, as many as the registers hold.
enum { BLOCK = PACK_BYTES == 64 ? 11 : 6 };

enum { WIDEST_ORDER = 3 * MAX_TOP + BLOCK + 1 };

// Lengths below are in packs.
INLINE ptrdiff_t line_of(const TurningPass *pass) {
    return (ptrdiff_t)(pass->spectrum->line / PACK_VALUES);
}

INLINE ptrdiff_t field_of(const Tile *tile) {
    return (ptrdiff_t)(tile->field_stride / PACK_VALUES);
}

INLINE ptrdiff_t points_of(const Tile *tile) {
    return (ptrdiff_t)(tile->points / PACK_VALUES);
}

INLINE ptrdiff_t radial_lines(const Sensing *sensing) {
    return (sensing->orders + 1) / 2;
}

// Each of these three gives a column's line for the harmonic or order 0.
INLINE const Pack *harmonics_in(const TurningPass *pass, const void *harmonics, ptrdiff_t column) {
    return (const Pack *)harmonics + (column * (2 * pass->top + 1) + pass->top) * line_of(pass);
}

INLINE const Pack *rotations_in(const TurningPass *pass, ptrdiff_t column) {
    return (const Pack *)pass->rotations + column * (2 * pass->top + 1) * line_of(pass);
}

INLINE const Pack *radial_in(const TurningPass *pass, const Sensing *sensing, int column) {
    return (const Pack *)sensing->radial + column * radial_lines(sensing) * line_of(pass);
}

INLINE Pack *u_in(const TurningPass *pass, const Tile *tile) {
    return (Pack *)pass->u + field_of(tile) * (pass->top + 1) * tile->index;
}

INLINE Pack *rate_in(const TurningPass *pass, const Tile *tile, int m) {
    return (Pack *)pass->rate + (tile->index * pass->top + m - 1) * field_of(tile);
}

INLINE const Real *weights_for(const TurningPass *pass, const Sensing *sensing, int m) {
    return (const Real *)sensing->weights + (m * (4 * pass->top + 1) + 2 * pass->top);
}

INLINE Real parity(int n) {
    return n % 2 ? -1 : 1;
}

// The value at n of either sign, by conjugate symmetry, from an array that holds only n >= 0.
INLINE Pack either_side(const Pack *values, int n, ptrdiff_t stride) {
    return n < 0 ? conjugate(values[-n * stride]) : values[n * stride];
}

INLINE Pack radial_at(const Pack *radial, const Sensing *sensing, int n, ptrdiff_t stride) {
    if (abs(n) >= sensing->orders) {
        return (Pack){0};
    }
    const Pack pair = radial[abs(n) / 2 * stride];
    if (n % 2 == 0) {
        return real_twice(pair);
    }
    return n < 0 ? -imaginary_twice(pair) : imaginary_twice(pair);
}

// The same for every n from `first` to `last`, and maybe further, without a branch for each.
// `radial` points to the place for n = 0, and has WIDEST_ORDER places on either side.
INLINE void unpack_radial(Pack *radial, const Pack *table, const Sensing *sensing, int first,
                          int last, ptrdiff_t stride) {
    const int widest = -first > last ? -first : last;
    const int known = widest < sensing->orders ? widest + 1 : sensing->orders;
    for (ptrdiff_t n = 0; n < known; n += 2, table += stride) {
        radial[n] = radial[-n] = real_twice(*table);
        radial[n + 1] = imaginary_twice(*table);
        radial[-n - 1] = -radial[n + 1];
    }
    for (ptrdiff_t n = known; n <= widest; n++) {
        radial[n] = radial[-n] = (Pack){0};
    }
}

static void copy_own(const void *context, int column, void *lines) {
    const TurningPass *pass = context;
    const ptrdiff_t line = line_of(pass);
    const Pack *own = harmonics_in(pass, pass->own, column);
    for (int m = 0; m <= pass->top; m++) {
        memcpy((Pack *)lines + 2 * line * m, own + m * line, (size_t)line * sizeof(Pack));
        memcpy((Pack *)lines + (2 * m + 1) * line, own - m * line, (size_t)line * sizeof(Pack));
    }
}

static void store_own(const void *context, const Tile *tile) {
    const TurningPass *pass = context;
    const size_t bytes = (size_t)field_of(tile) * sizeof(Pack);
    memcpy(u_in(pass, tile), tile->values, (size_t)(pass->top + 1) * bytes);
    memset(rate_in(pass, tile, 1), 0, (size_t)pass->top * bytes);
}

static void copy_rate(const void *context, const Tile *tile) {
    const TurningPass *pass = context;
    memcpy(tile->values, rate_in(pass, tile, 1),
           (size_t)(pass->top * field_of(tile)) * sizeof(Pack));
}

static void sense(const void *context, int column, void *lines) {
    const TurningPass *pass = context;
    const Sensing *sensing = pass->sensing;
    const ptrdiff_t line = line_of(pass);
    const Pack *source = harmonics_in(pass, sensing->source, column);
    const Pack *rotations = rotations_in(pass, column);
    const Pack *radial = radial_in(pass, sensing, column);
    for (int n = 0; n < sensing->orders; n++) {
        Pack *field = (Pack *)lines + 2 * line * n;
        for (ptrdiff_t i = 0; i < line; i++) {
            const Pack kernel = radial_at(radial + i, sensing, n, line);
            if (sensing->aligns) {
                field[i] = kernel * source[n * line + i];
                field[line + i] = kernel * source[-n * line + i];
            } else {
                const Pack sensed = kernel * source[i];
                field[i] = product(sensed, rotations[n * line + i]);
                field[line + i] = product(sensed, conjugate(rotations[n * line + i])) * parity(n);
            }
        }
    }
}

// Two neighbouring packs are worked on together, to keep more multiplications in flight.
typedef struct {
    Pack at[2];
} PackPair;

INLINE void turn_pack_pair(const TurningPass *pass, int m, const PackPair *sensed,
                           const PackPair *real, const PackPair *imaginary, Pack *rate) {
    const Real *weights = weights_for(pass, pass->sensing, m);
    PackPair by_real = {0};
    PackPair by_imaginary = {0};
    for (int n = pass->sensing->used[m].first; n <= pass->sensing->used[m].last; n++) {
        for (int i = 0; i < 2; i++) {
            const Pack factor = sensed[n].at[i] * weights[n];
            by_real.at[i] += factor * real[m - n].at[i];
            by_imaginary.at[i] += factor * imaginary[m - n].at[i];
        }
    }
    for (int i = 0; i < 2; i++) {
        rate[i] += by_real.at[i] + times_i(by_imaginary.at[i]);
    }
}

// The last pair of packs may reach into a field's padding.
static void turn(const void *context, const Tile *tile) {
    const TurningPass *pass = context;
    const int top = pass->top;
    const ptrdiff_t field = field_of(tile);
    PackPair sensed[4 * MAX_TOP + 1];
    PackPair real[2 * MAX_TOP + 1];
    PackPair imaginary[2 * MAX_TOP + 1];
    for (ptrdiff_t first = 0; first < points_of(tile); first += 2) {
        for (int i = 0; i < 2; i++) {
            for (int n = 1 - pass->sensing->orders; n < pass->sensing->orders; n++) {
                sensed[2 * top + n].at[i] =
                    either_side((const Pack *)tile->values + first + i, n, field);
            }
            for (int j = -top; j <= top; j++) {
                const Pack u = either_side(u_in(pass, tile) + first + i, j, field);
                real[top + j].at[i] = real_twice(u);
                imaginary[top + j].at[i] = imaginary_twice(u);
            }
        }
        for (int m = 1; m <= top; m++) {
            turn_pack_pair(pass, m, sensed + top + top, real + top, imaginary + top,
                           rate_in(pass, tile, m) + first);
        }
    }
}

// A field's spectrum, and its conjugate's, in a frame turned with the wave vector. There the
// kernel's transform is real, and the two share it.
typedef struct {
    Pack field, mirror;
} ConjugatePair;

// The sum over l for BLOCK values of n. `radial` is at p = the first n less the first l.
INLINE void correlate(ConjugatePair *sums, const ConjugatePair *sources, int count,
                      const Pack *radial) {
    Pack fields[BLOCK] = {0};
    Pack mirrors[BLOCK] = {0};
    for (int l = 0; l < count; l++) {
#pragma GCC unroll 16
        for (int n = 0; n < BLOCK; n++) {
            const Pack factor = in_register(radial[n - l]);
            fields[n] += factor * sources[l].field;
            mirrors[n] += factor * sources[l].mirror;
        }
    }
#pragma GCC unroll 16
    for (int n = 0; n < BLOCK; n++) {
        sums[n] = (ConjugatePair){fields[n], mirrors[n]};
    }
}

// The pointers are at one place along ky.
INLINE void sum_pairs(const TurningPass *pass, const Pack *source, const Pack *rotations,
                      const Pack *table, Pack *radial, ConjugatePair *sums) {
    const ptrdiff_t line = line_of(pass);
    const Window l = pass->sensing->sources[pass->m];
    const Window n = pass->window;
    const Real *weights = weights_for(pass, pass->sensing, pass->m);
    ConjugatePair sources[2 * MAX_TOP + 1];
    for (int at = l.first; at <= l.last; at++) {
        const Pack rotation = either_side(rotations, at, line) * weights[at];
        sources[at - l.first] = (ConjugatePair){product(source[at * line], conjugate(rotation)),
                                                product(source[-at * line], rotation) * parity(at)};
    }
    unpack_radial(radial, table, pass->sensing, n.first - l.last, n.last + BLOCK - 1 - l.first,
                  line);
    for (int first = n.first; first <= n.last; first += BLOCK) {
        correlate(sums + (first - n.first), sources, l.last - l.first + 1,
                  radial + (first - l.first));
    }
}

INLINE void add_rider(const TurningPass *pass, const Sensing *rider, int column, ptrdiff_t i,
                      Pack *radial, ConjugatePair *sums) {
    const Pack source = harmonics_in(pass, rider->source, column)[i];
    const Real *weights = weights_for(pass, rider, pass->m);
    const Window used = rider->used[pass->m];
    unpack_radial(radial, radial_in(pass, rider, column) + i, rider, used.first, used.last,
                  line_of(pass));
    ConjugatePair *sum = sums + (used.first - pass->window.first);
    for (ptrdiff_t n = used.first; n <= used.last; n++, sum++) {
        const Pack factor = radial[n] * weights[n];
        sum->field += factor * source;
        sum->mirror += factor * source;
    }
}

INLINE void fetch(const Pack *first, ptrdiff_t packs) {
    for (ptrdiff_t i = 0; i < packs; i += 64 / PACK_BYTES) {
        __builtin_prefetch(first + i, 0, 2);
    }
}

// Prefetches the tables, which are about to be read in an order that the hardware cannot predict.
INLINE void fetch_column(const TurningPass *pass, int column) {
    const ptrdiff_t line = line_of(pass);
    const Window l = pass->sensing->sources[pass->m];
    const int widest = -l.first > l.last ? -l.first : l.last;
    fetch(harmonics_in(pass, pass->sensing->source, column) - widest * line,
          (2 * widest + 1) * line);
    fetch(rotations_in(pass, column), (pass->m + pass->top + 1) * line);
    fetch(radial_in(pass, pass->sensing, column), radial_lines(pass->sensing) * line);
    for (size_t i = 0; i < pass->merged_count; i++) {
        fetch(radial_in(pass, pass->merged[i], column), (pass->m + pass->top + 1) / 2 * line);
    }
}

static void sense_pairs(const void *context, int column, void *lines) {
    const TurningPass *pass = context;
    const ptrdiff_t line = line_of(pass);
    ConjugatePair sums[2 * MAX_TOP + BLOCK + 1];
    Pack room[2 * WIDEST_ORDER + 1];
    Pack *radial = room + WIDEST_ORDER;
    fetch_column(pass, column);
    for (ptrdiff_t i = 0; i < line; i++) {
        const Pack *rotations = rotations_in(pass, column) + i;
        sum_pairs(pass, harmonics_in(pass, pass->sensing->source, column) + i, rotations,
                  radial_in(pass, pass->sensing, column) + i, radial, sums);
        for (size_t rider = 0; rider < pass->merged_count; rider++) {
            add_rider(pass, pass->merged[rider], column, i, radial, sums);
        }
        for (int n = pass->window.first, field = 0; n <= pass->window.last; n++, field++) {
            const Pack rotation = either_side(rotations, n, line);
            Pack *out = (Pack *)lines + 2 * line * field + i;
            out[0] = product(sums[field].field, rotation);
            out[line] = product(sums[field].mirror, conjugate(rotation)) * parity(n);
        }
    }
}

// The last pair of packs may reach into a field's padding.
static void turn_pairs(const void *context, const Tile *tile) {
    const TurningPass *pass = context;
    const ptrdiff_t field = field_of(tile);
    Pack *rate = rate_in(pass, tile, pass->m);
    for (ptrdiff_t first = 0; first < points_of(tile); first += 2) {
        const Pack *factor = (const Pack *)tile->values + first;
        PackPair by_real = {0};
        PackPair by_imaginary = {0};
        for (int n = pass->window.first; n <= pass->window.last; n++, factor += field) {
            const Pack *u = u_in(pass, tile) + abs(pass->m - n) * field + first;
            const Real sign = n > pass->m ? -1 : 1;
            for (int i = 0; i < 2; i++) {
                __builtin_prefetch(u + i + 4);
                by_real.at[i] += factor[i] * real_twice(u[i]);
                by_imaginary.at[i] += factor[i] * (imaginary_twice(u[i]) * sign);
            }
        }
        for (int i = 0; i < 2; i++) {
            rate[first + i] += by_real.at[i] + times_i(by_imaginary.at[i]);
        }
    }
}

#ifdef KERNEL_SINGLE
#define THIS_TURNING THIS_KERNEL(turning_single)
#else
#define THIS_TURNING THIS_KERNEL(turning_double)
#endif

const TurningKernel THIS_TURNING = {copy_own,    store_own,  sense,    turn,
                                    sense_pairs, turn_pairs, copy_rate};
