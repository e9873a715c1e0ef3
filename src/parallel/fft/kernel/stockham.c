#include "parallel/fft/kernel/stockham.h"

#include <math.h>
#include <stdint.h>

#include "base/instruction_set.h"
#include "base/maths/pack.h"

enum { PACKS = FFT_BATCH / PACK_VALUES }; // in a batch
enum { LARGEST_RADIX = 12 };

// Below, `sign` is the sign of the exponent. It and `radix` are constants once the functions are
// inlined.
INLINE Pack quarter_turn(Pack pack, Real sign) {
    return rearranged(pack, ~0, 1) * (conjugate((Pack){0} + 1) * -sign);
}

INLINE void butterfly_2(Pack *a, Pack *b) {
    const Pack sum = *a + *b;
    *b = *a - *b;
    *a = sum;
}

INLINE void butterfly_3(Pack *a, Pack *b, Pack *c, Real sign) {
    const Pack sum = *b + *c;
    const Pack middle = *a - sum * (Real)0.5;
    const Pack side = quarter_turn(*b - *c, sign * (Real)0.86602540378443865);
    *a += sum;
    *b = middle + side;
    *c = middle - side;
}

INLINE void butterfly_4(Pack *a, Pack *b, Pack *c, Pack *d, Real sign) {
    const Pack even[] = {*a + *c, *a - *c};
    const Pack odd[] = {*b + *d, quarter_turn(*b - *d, sign)};
    *a = even[0] + odd[0];
    *b = even[1] + odd[1];
    *c = even[0] - odd[0];
    *d = even[1] - odd[1];
}

INLINE void butterfly_5(Pack *v, Real sign) {
    const Real cosines[] = {(Real)0.30901699437494742, (Real)-0.80901699437494742};
    const Real sines[] = {(Real)0.95105651629515357, (Real)0.58778525229247313};
    const Pack sums[] = {v[1] + v[4], v[2] + v[3]};
    const Pack gaps[] = {v[1] - v[4], v[2] - v[3]};
    const Pack near = v[0] + sums[0] * cosines[0] + sums[1] * cosines[1];
    const Pack far = v[0] + sums[0] * cosines[1] + sums[1] * cosines[0];
    const Pack near_side = quarter_turn(gaps[0] * sines[0] + gaps[1] * sines[1], sign);
    const Pack far_side = quarter_turn(gaps[0] * sines[1] - gaps[1] * sines[0], sign);
    v[0] += sums[0] + sums[1];
    v[1] = near + near_side;
    v[2] = far + far_side;
    v[3] = far - far_side;
    v[4] = near - near_side;
}

// A prime-factor (Good-Thomas) butterfly: 2 and 3 are coprime, so it needs no twiddle factors.
INLINE void butterfly_6(Pack *v, Real sign) {
    Pack even[] = {v[0] + v[3], v[2] + v[5], v[4] + v[1]};
    Pack odd[] = {v[0] - v[3], v[2] - v[5], v[4] - v[1]};
    butterfly_3(&even[0], &even[1], &even[2], sign);
    butterfly_3(&odd[0], &odd[1], &odd[2], sign);
#pragma GCC unroll 16
    for (int k = 0; k < 6; k++) {
        v[k] = k % 2 ? odd[k % 3] : even[k % 3];
    }
}

INLINE void butterfly_8(Pack *v, Real sign) {
    Pack even[] = {v[0], v[2], v[4], v[6]};
    Pack odd[] = {v[1], v[3], v[5], v[7]};
    butterfly_4(&even[0], &even[1], &even[2], &even[3], sign);
    butterfly_4(&odd[0], &odd[1], &odd[2], &odd[3], sign);
    odd[1] = (quarter_turn(odd[1], sign) + odd[1]) * (Real)M_SQRT1_2;
    odd[2] = quarter_turn(odd[2], sign);
    odd[3] = (quarter_turn(odd[3], sign) - odd[3]) * (Real)M_SQRT1_2;
#pragma GCC unroll 16
    for (int k = 0; k < 4; k++) {
        v[k] = even[k] + odd[k];
        v[k + 4] = even[k] - odd[k];
    }
}

INLINE void butterfly_10(Pack *v, Real sign) {
    Pack halves[2][5];
#pragma GCC unroll 16
    for (size_t k = 0; k < 5; k++) {
        halves[0][k] = v[2 * k] + v[(2 * k + 5) % 10];
        halves[1][k] = v[2 * k] - v[(2 * k + 5) % 10];
    }
    butterfly_5(halves[0], sign);
    butterfly_5(halves[1], sign);
#pragma GCC unroll 16
    for (int k = 0; k < 10; k++) {
        v[k] = halves[k % 2][k % 5];
    }
}

// A prime-factor butterfly of 3 by 4, again without twiddle factors.
INLINE void butterfly_12(Pack *v, Real sign) {
    Pack rows[3][4];
#pragma GCC unroll 16
    for (int i = 0; i < 3; i++) {
        Pack *row = rows[i];
#pragma GCC unroll 16
        for (int k = 0; k < 4; k++) {
            row[k] = v[(4 * i + 3 * k) % 12];
        }
        butterfly_4(&row[0], &row[1], &row[2], &row[3], sign);
    }
#pragma GCC unroll 16
    for (int k = 0; k < 4; k++) {
        butterfly_3(&rows[0][k], &rows[1][k], &rows[2][k], sign);
    }
#pragma GCC unroll 16
    for (int k = 0; k < 12; k++) {
        v[k] = rows[k % 3][k % 4];
    }
}

INLINE void butterfly(Pack *v, size_t radix, Real sign) {
    switch (radix) {
    case 2:
        butterfly_2(&v[0], &v[1]);
        break;
    case 3:
        butterfly_3(&v[0], &v[1], &v[2], sign);
        break;
    case 4:
        butterfly_4(&v[0], &v[1], &v[2], &v[3], sign);
        break;
    case 5:
        butterfly_5(v, sign);
        break;
    case 6:
        butterfly_6(v, sign);
        break;
    case 8:
        butterfly_8(v, sign);
        break;
    case 10:
        butterfly_10(v, sign);
        break;
    default:
        butterfly_12(v, sign);
    }
}

// One pass, which leaves `done` times as many transforms to do, each that much shorter.
typedef struct {
    const Pack *from;
    Pack *to;
    size_t length, done;
    const Real *roots;
} StockhamPass;

// Hides where a pointer came from. The compiler would otherwise work out all of a butterfly's
// addresses before its short loop and keep them on the stack, which takes as long as the loop.
INLINE void *stepwise(const void *pointer) {
    __asm__("" : "+r"(pointer));
    return (void *)pointer;
}

INLINE void make_butterflies(const StockhamPass *pass, size_t radix, Real sign, size_t place,
                             bool turns) {
    const size_t width = pass->done * PACKS;
    const size_t apart = pass->length / radix * PACKS;
    const Pack signs = conjugate((Pack){0} + 1) * sign;
    for (size_t i = 0; i < width; i++) {
        const Pack *from = stepwise(pass->from + place * width + i);
        Pack v[LARGEST_RADIX];
#pragma GCC unroll 16
        for (size_t k = 0; k < radix; k++, from = stepwise(from + apart)) {
            v[k] = *from;
        }
        butterfly(v, radix, sign);
        const Real *root = stepwise(pass->roots);
        Pack *to = stepwise(pass->to + place * radix * width + i);
#pragma GCC unroll 16
        for (size_t k = 0; k < radix; k++, to = stepwise(to + width)) {
            if (turns && k > 0) {
                root = stepwise(root + 2 * place * pass->done);
                v[k] = v[k] * root[0] + rearranged(v[k], ~0, 1) * signs * root[1];
            }
            *to = v[k];
        }
    }
}

INLINE void make_pass(const StockhamPass *pass, size_t radix, Real sign) {
    make_butterflies(pass, radix, sign, 0, false);
    for (size_t place = 1; place * radix * pass->done < pass->length; place++) {
        make_butterflies(pass, radix, sign, place, true);
    }
}

INLINE void make_passes(const FftPasses *passes, Real sign, const void *from, void *to,
                        void *spare) {
    static const size_t radices[] = {FFT_RADICES};
    StockhamPass pass = {from, NULL, (size_t)passes->length, 1, passes->roots};
    for (int i = passes->pass_count; i-- > 0;) { // the largest last, with no twiddle factors
        pass.to = i % 2 ? spare : to;
#pragma GCC unroll 16
        for (size_t k = 0; k < sizeof radices / sizeof *radices; k++) {
            if (radices[k] == (size_t)passes->radices[i]) {
                make_pass(&pass, radices[k], sign);
            }
        }
        pass.from = pass.to;
        pass.done *= (size_t)passes->radices[i];
    }
}

INLINE bool are_coprime(int a, int b) {
    return (a % 2 || b % 2) && (a % 3 || b % 3) && (a % 5 || b % 5);
}

INLINE Pack twiddled(Pack pack, int turn, int length) {
    const double angle = 2 * M_PI * turn / length;
    return pack * (Real)cos(angle) + quarter_turn(pack, (Real)sin(angle));
}

// A backward transform of two passes, written out so that every address and twiddle factor is a
// constant. Coprime radices need no such factors (Good and Thomas).
INLINE void two_passes(const Pack *from, Pack *restrict to, Pack *restrict spare, int first,
                       int second) {
    const int length = first * second;
    const bool coprime = are_coprime(first, second);
    Pack v[LARGEST_RADIX];
#pragma GCC unroll 16
    for (int b = 0; b < second; b++) {
#pragma GCC unroll 16
        for (int a = 0; a < first; a++) {
            v[a] = from[(ptrdiff_t)((a * second + b * (coprime ? first : 1)) % length) * PACKS];
        }
        butterfly(v, (size_t)first, 1);
#pragma GCC unroll 16
        for (int a = 0; a < first; a++) {
            if (!coprime && a * b > 0) {
                v[a] = twiddled(v[a], a * b, length);
            }
            spare[a * second + b] = v[a];
        }
    }
    const Pack *middle = stepwise(spare);
#pragma GCC unroll 16
    for (int a = 0; a < first; a++) {
#pragma GCC unroll 16
        for (int b = 0; b < second; b++) {
            v[b] = middle[a * second + b];
        }
        butterfly(v, (size_t)second, 1);
#pragma GCC unroll 16
        for (int b = 0; b < second; b++) {
            const int k = a + b * first;
            to[(ptrdiff_t)k * PACKS] = v[coprime ? k % second : b];
        }
    }
}

INLINE void transform_short(const Pack *from, Pack *to, Pack *spare, int first, int second) {
#pragma GCC unroll 1
    for (size_t at = 0; at < PACKS; at++) {
        two_passes(stepwise(from + at), stepwise(to + at), stepwise(spare), first, second);
    }
}

// Nearly all transforms of the turning term are backward, and ordinary runs have them in single
// precision and at the lengths below. With the sanitizers, they would take minutes to compile.
#if defined(KERNEL_SINGLE) && !defined(SANITIZED)
#define WRITES_OUT true
#else
#define WRITES_OUT false
#endif

static void transform_backward(const FftPasses *passes, const void *from, void *to, void *spare) {
#define SHORT(first, second)                                                                       \
    case (first) * (second):                                                                       \
        transform_short(from, to, spare, first, second);                                           \
        break;
    switch (WRITES_OUT ? passes->length : 0) {
        SHORT(4, 8)
        SHORT(6, 6)
        SHORT(5, 8)
        SHORT(6, 8)
        SHORT(5, 12)
        SHORT(8, 8)
        SHORT(6, 12)
        SHORT(8, 10)
    default:
        make_passes(passes, 1, from, to, spare);
    }
}

static void transform(const FftPasses *passes, bool forward, const void *from, void *to,
                      void *spare) {
    if (forward) {
        make_passes(passes, -1, from, to, spare);
    } else {
        transform_backward(passes, from, to, spare);
    }
}

// Shuffle indices that take the even or the odd runs of `width` parts, from two packs in turn.
#define PART(i, width, odd) (((i) / (width) % 2 ? PARTS - (width) : 0) + (i) + (odd) * (width))
#define PARTS_4(i, ...)                                                                            \
    PART(i, __VA_ARGS__), PART((i) + 1, __VA_ARGS__), PART((i) + 2, __VA_ARGS__),                  \
        PART((i) + 3, __VA_ARGS__)
#if PACK_BYTES == 64 && defined(KERNEL_SINGLE)
#define IN_TURNS(...)                                                                              \
    PARTS_4(0, __VA_ARGS__), PARTS_4(4, __VA_ARGS__), PARTS_4(8, __VA_ARGS__),                     \
        PARTS_4(12, __VA_ARGS__)
#elif PACK_BYTES == 64 || (PACK_BYTES == 32 && defined(KERNEL_SINGLE))
#define IN_TURNS(...) PARTS_4(0, __VA_ARGS__), PARTS_4(4, __VA_ARGS__)
#elif PACK_BYTES == 32 || defined(KERNEL_SINGLE)
#define IN_TURNS(...) PARTS_4(0, __VA_ARGS__)
#else // a single value, which is never transposed
#define IN_TURNS(...) 0, 1
#endif

#ifdef __clang__
#define INTERLEAVED(a, b, width, odd) __builtin_shufflevector(a, b, IN_TURNS(width, odd))
#else
typedef __typeof__(_Generic((Real)0, float : (int32_t)0, double : (int64_t)0)) Index;
typedef Index Indices __attribute__((vector_size(PACK_BYTES)));
#define INTERLEAVED(a, b, width, odd) __builtin_shuffle(a, b, (Indices){IN_TURNS(width, odd)})
#endif

// Swaps the corners of each block of twice `half` values a side, if the square holds one.
#define SWAP_CORNERS(square, half)                                                                 \
    _Pragma("GCC unroll 16") for (int i = 0; i + (half) < PACK_VALUES; i++) {                      \
        if (!(i & (half))) {                                                                       \
            enum { WIDTH = (half) < PACK_VALUES ? 2 * (half) : 1 };                                \
            const Pack upper = (square)[i];                                                        \
            (square)[i] = INTERLEAVED(upper, (square)[i + (half)], WIDTH, 0);                      \
            (square)[i + (half)] = INTERLEAVED(upper, (square)[i + (half)], WIDTH, 1);             \
        }                                                                                          \
    }

INLINE void transpose(Pack *square){SWAP_CORNERS(square, 4) SWAP_CORNERS(square, 2)
                                        SWAP_CORNERS(square, 1)}

INLINE Pack *row_of(Strided rows, size_t row) {
    return (Pack *)((Real *)rows.first + 2 * (ptrdiff_t)row * rows.stride);
}

static void to_batches(Strided from, size_t lines, size_t first, size_t end, void *to) {
    for (size_t line = 0; line < lines; line += PACK_VALUES) {
        for (size_t at = first / PACK_VALUES * PACK_VALUES; at < end; at += PACK_VALUES) {
            Pack square[PACK_VALUES];
#pragma GCC unroll 16
            for (size_t i = 0; i < PACK_VALUES; i++) {
                square[i] = row_of(from, line + i)[at / PACK_VALUES];
            }
            transpose(square);
#pragma GCC unroll 16
            for (size_t i = 0; i < PACK_VALUES; i++) {
                if (at + i - first < end - first) {
                    ((Pack *)to)[(at + i - first) * PACKS + line / PACK_VALUES] = square[i];
                }
            }
        }
    }
}

static void to_lines(const void *from, size_t lines, Strided to) {
    for (size_t first = 0; first < lines; first += PACK_VALUES) {
        for (size_t at = 0; at < PACKS; at++) {
            Pack square[PACK_VALUES];
#pragma GCC unroll 16
            for (size_t i = 0; i < PACK_VALUES; i++) {
                square[i] =
                    ((const Pack *)from)[(at * PACK_VALUES + i) * PACKS + first / PACK_VALUES];
            }
            transpose(square);
#pragma GCC unroll 16
            for (size_t i = 0; i < PACK_VALUES; i++) {
                if (first + i < lines) {
                    row_of(to, first + i)[at] = square[i];
                }
            }
        }
    }
}

INLINE void move_mode(Pack *column, Pack *above, Pack *below, bool to_spectrum) {
#pragma GCC unroll 16
    for (size_t at = 0; at < PACKS; at++) {
        if (to_spectrum) {
            above[at] = column[at];
            below[at] = conjugate(column[PACKS + at]);
        } else {
            column[at] = above[at];
            column[PACKS + at] = conjugate(below[at]);
        }
    }
}

static void move_modes(char *const *columns, size_t count, size_t offset, void *spectrum,
                       size_t length, bool to_spectrum) {
    for (size_t k = 0; k < count; k++) {
        move_mode((Pack *)(columns[k] + offset), (Pack *)spectrum + k * PACKS,
                  (Pack *)spectrum + (length - k) * PACKS, to_spectrum);
    }
}

#ifdef KERNEL_SINGLE
#define THIS_BATCHED_FFT THIS_KERNEL(batched_fft_single)
#else
#define THIS_BATCHED_FFT THIS_KERNEL(batched_fft_double)
#endif

const BatchedFftKernel THIS_BATCHED_FFT = {transform, to_batches, to_lines, move_modes};
