// The inner loops of the turning term in Fourier space, which make what a density senses.
#include <string.h>

#include "base/maths/pack.h"
#include "kinetic/kernel/kernel.h"

// Outputs that share their loads in sense_pairs, as many as the registers hold.
enum { BLOCK = PACK_BYTES == 64 ? 11 : 6 };

enum { WIDEST_ORDER = 3 * MAX_TOP + BLOCK + 1 };

// Lengths below are in packs.
INLINE ptrdiff_t line_of(const TurningTask *task) {
    return (ptrdiff_t)(task->spectrum->line / PACK_VALUES);
}

INLINE ptrdiff_t radial_lines(const Sensing *sensing) {
    return (sensing->orders + 1) / 2;
}

// Each of these three gives a column's line for the harmonic or order 0.
INLINE const Pack *harmonics_in(const TurningTask *task, const void *harmonics, ptrdiff_t column) {
    return (const Pack *)harmonics + (column * (2 * task->top + 1) + task->top) * line_of(task);
}

INLINE const Pack *rotations_in(const TurningTask *task, ptrdiff_t column) {
    return (const Pack *)task->rotations + column * (2 * task->top + 1) * line_of(task);
}

INLINE const Pack *radial_in(const TurningTask *task, const Sensing *sensing, int column) {
    return (const Pack *)sensing->radial + column * radial_lines(sensing) * line_of(task);
}

INLINE const Real *weights_for(const Sensing *sensing, int m) {
    return (const Real *)sensing->weights + weights_place(sensing, m);
}

INLINE Real parity(int n) {
    return n % 2 ? -1 : 1;
}

INLINE Pack radial_at(const Pack *radial, int n, ptrdiff_t stride) {
    const Pack pair = radial[n / 2 * stride];
    return n % 2 ? imaginary_twice(pair) : real_twice(pair);
}

// The same for every n, of either sign, from `first` to `last`, and maybe further, without a branch
// for each. `radial` points to the place for n = 0, and has WIDEST_ORDER places on either side.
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

static void sense_order(const TurningPass *pass, int column, int n, Pack *field) {
    const TurningTask *task = pass->task;
    const Sensing *sensing = pass->sensing;
    const ptrdiff_t line = line_of(task);
    const Pack *source = harmonics_in(task, sensing->source, column);
    const Pack *rotations = rotations_in(task, column) + n * line;
    const Pack *radial = radial_in(task, sensing, column);
    for (ptrdiff_t i = 0; i < line; i++) {
        const Pack kernel = radial_at(radial + i, n, line);
        if (sensing->aligns) {
            field[i] = kernel * source[n * line + i];
            field[line + i] = kernel * source[-n * line + i];
        } else {
            const Pack sensed = kernel * source[i];
            field[i] = product(sensed, rotations[i]);
            field[line + i] = product(sensed, conjugate(rotations[i])) * parity(n);
        }
    }
}

static void sense(const void *context, int column, void *lines) {
    const TurningPass *pass = context;
    const ptrdiff_t line = line_of(pass->task);
    const Pack *own = harmonics_in(pass->task, pass->task->own, column);
    const int kx = spectrum_kx(pass->task->spectrum, column);
    for (int index = 0; index < pass->fields && pass->reaches[index].x >= kx; index++) {
        const int n = pass->first + index * pass->task->step;
        Pack *field = (Pack *)lines + 2 * line * index;
        if (pass->sensing) {
            sense_order(pass, column, n, field);
        } else {
            memcpy(field, own + n * line, (size_t)line * sizeof(Pack));
            memcpy(field + line, own - n * line, (size_t)line * sizeof(Pack));
        }
    }
}

// A field's spectrum, and its conjugate's, in a frame turned with the wave vector. There the
// kernel's transform is real, and the two share it.
typedef struct {
    Pack field, mirror;
} ConjugatePair;

// Turns both by a rotation of the tables, or with `sense` -1 by its inverse. The mirror image turns
// the other way, and changes sign if the order is odd.
INLINE ConjugatePair rotated(ConjugatePair pair, Pack rotation, Real sense, Pack mirror_sign) {
    const Pack real = real_twice(rotation);
    const Pack imaginary = imaginary_twice(rotation) * (conjugate((Pack){0} + 1) * -sense);
    return (ConjugatePair){pair.field * real + rearranged(pair.field, ~0, 1) * imaginary,
                           (pair.mirror * real - rearranged(pair.mirror, ~0, 1) * imaginary) *
                               mirror_sign};
}

// The sum over l for `block` values of n. `radial` is at p = the first n less the first l, and
// `sums` begin as `start`.
INLINE void correlate(ConjugatePair *sums, const Pack *start, const ConjugatePair *sources,
                      int count, const Pack *radial, int block) {
    Pack fields[BLOCK];
    Pack mirrors[BLOCK];
#pragma GCC unroll 16
    for (int n = 0; n < block; n++) {
        fields[n] = mirrors[n] = start[n];
    }
    for (int l = 0; l < count; l++) {
#pragma GCC unroll 16
        for (int n = 0; n < block; n++) {
            const Pack factor = in_register(radial[n - l]);
            fields[n] += factor * sources[l].field;
            mirrors[n] += factor * sources[l].mirror;
        }
    }
#pragma GCC unroll 16
    for (int n = 0; n < block; n++) {
        sums[n] = (ConjugatePair){fields[n], mirrors[n]};
    }
}

// The weighted harmonics of the density sensed, in the turned frame. The pointers are at one place
// along ky.
INLINE void turn_sources(const TurningPass *pass, const Pack *source, const Pack *rotations,
                         ConjugatePair *sources) {
    const ptrdiff_t line = line_of(pass->task);
    const Window l = pass->sensing->sources[pass->m];
    const Real *weights = weights_for(pass->sensing, pass->m);
    Pack sign = (Pack){0} + parity(l.first);
    ptrdiff_t at = l.first;
    for (; at < 0 && at <= l.last; at++, sign = -sign) {
        *sources++ = rotated((ConjugatePair){source[at * line], source[-at * line]},
                             rotations[-at * line] * weights[at], 1, sign);
    }
    for (; at <= l.last; at++, sign = -sign) {
        *sources++ = rotated((ConjugatePair){source[at * line], source[-at * line]},
                             rotations[at * line] * weights[at], -1, sign);
    }
}

// Adds a merged interaction's factors for every n up to `widest` on either side, and maybe one
// more.
INLINE void add_merged(const TurningPass *pass, const Sensing *merged, int column, ptrdiff_t i,
                       ptrdiff_t widest, Pack *sums, bool adds) {
    const Pack source = harmonics_in(pass->task, merged->source, column)[i];
    const Real *weights = weights_for(merged, pass->m);
    const Pack *table = radial_in(pass->task, merged, column) + i;
    const ptrdiff_t line = line_of(pass->task);
    for (ptrdiff_t n = 0; n <= widest; n += 2, table += line) {
        const Pack even = real_twice(*table) * source;
        const Pack odd = imaginary_twice(*table) * source;
        const Pack below = even * weights[-n] + (adds ? sums[-n] : (Pack){0});
        sums[n] = even * weights[n] + (adds ? sums[n] : (Pack){0});
        sums[-n] = below;
        sums[n + 1] = odd * weights[n + 1] + (adds ? sums[n + 1] : (Pack){0});
        sums[-n - 1] = (adds ? sums[-n - 1] : (Pack){0}) - odd * weights[-n - 1];
    }
}

INLINE void sum_merged(const TurningPass *pass, Window n, int column, ptrdiff_t i, Pack *sums) {
    const int widest = -n.first > n.last ? -n.first : n.last;
#pragma GCC unroll 16
    for (int beyond = 1; beyond <= BLOCK / 2; beyond++) {
        sums[n.last + beyond] = (Pack){0};
    }
    if (pass->merged_count == 0) {
        memset(sums + n.first, 0, (size_t)(n.last - n.first + 1) * sizeof *sums);
        return;
    }
    add_merged(pass, pass->merged[0], column, i, widest, sums, false);
    for (size_t other = 1; other < pass->merged_count; other++) {
        add_merged(pass, pass->merged[other], column, i, widest, sums, true);
    }
}

// Turns the sums back, into the lines of their fields.
INLINE void put_sums(const ConjugatePair *sums, Window n, const Pack *rotations, ptrdiff_t line,
                     Pack *out) {
    Pack sign = (Pack){0} + parity(n.first);
    for (ptrdiff_t at = n.first; at <= n.last; at++, sign = -sign, out += 2 * line) {
        const ConjugatePair pair = at < 0 ? rotated(*sums++, rotations[-at * line], -1, sign)
                                          : rotated(*sums++, rotations[at * line], 1, sign);
        out[0] = pair.field;
        out[line] = pair.mirror;
    }
}

static void sense_pack(const TurningPass *pass, Window n, int column, ptrdiff_t i, Pack *lines) {
    const TurningTask *task = pass->task;
    const ptrdiff_t line = line_of(task);
    const Window l = pass->sensing->sources[pass->m];
    const Pack *rotations = rotations_in(task, column) + i;
    ConjugatePair sources[2 * MAX_TOP + 1];
    ConjugatePair sums[2 * MAX_TOP + BLOCK + 1];
    Pack room[2][2 * WIDEST_ORDER + 1];
    Pack *radial = room[0] + WIDEST_ORDER;
    Pack *merged = room[1] + WIDEST_ORDER;
    turn_sources(pass, harmonics_in(task, pass->sensing->source, column) + i, rotations, sources);
    unpack_radial(radial, radial_in(task, pass->sensing, column) + i, pass->sensing,
                  n.first - l.last, n.last + BLOCK / 2 - l.first, line);
    sum_merged(pass, n, column, i, merged);
    int first = n.first;
    for (; first + BLOCK / 2 <= n.last; first += BLOCK) {
        correlate(sums + (first - n.first), merged + first, sources, l.last - l.first + 1,
                  radial + (first - l.first), BLOCK);
    }
    if (first <= n.last) {
        correlate(sums + (first - n.first), merged + first, sources, l.last - l.first + 1,
                  radial + (first - l.first), BLOCK / 2);
    }
    put_sums(sums, n, rotations, line, lines + 2 * line * (n.first - pass->first) + i);
}

// Leaves out of a window the fields that do not reach a wave vector.
INLINE Window reaching(const TurningPass *pass, Window n, int kx, int ky) {
    const FieldReach *reaches = pass->reaches - pass->first;
    while (n.first <= n.last && (reaches[n.first].x < kx || reaches[n.first].y < ky)) {
        n.first++;
    }
    while (n.first <= n.last && (reaches[n.last].x < kx || reaches[n.last].y < ky)) {
        n.last--;
    }
    return n;
}

// Goes outwards from ky = 0, on both sides.
static void sense_pairs(const void *context, int column, void *lines) {
    const TurningPass *pass = context;
    const ptrdiff_t line = line_of(pass->task);
    const int kx = spectrum_kx(pass->task->spectrum, column);
    Window n = {pass->first, pass->first + pass->fields - 1};
    for (ptrdiff_t i = 0; 2 * i < line; i++) {
        n = reaching(pass, n, kx, (int)i * PACK_VALUES);
        if (n.first > n.last) {
            break;
        }
        sense_pack(pass, n, column, i, lines);
        const Window below = reaching(pass, n, kx, (int)i * PACK_VALUES + 1);
        if (below.first <= below.last && line - 1 - i > i) {
            sense_pack(pass, below, column, line - 1 - i, lines);
        }
    }
}

#ifdef KERNEL_SINGLE
const ColumnKernel THIS_KERNEL(columns_single) = {sense, sense_pairs};
#else
const ColumnKernel THIS_KERNEL(columns_double) = {sense, sense_pairs};
#endif
