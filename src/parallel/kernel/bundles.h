// Fourier transforms of eight lines at once, and the copies that go with them: one source, compiled
// for each precision and instruction set. A bundle is eight complex values, one from each line.
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum { BUNDLE = 8, MOST_PASSES = 16 };

// Stockham's algorithm, for a length that is a product of these radices.
#define BUNDLE_RADICES 12, 8, 6, 5, 4, 3, 2

typedef struct {
    int length, pass_count;
    int radices[MOST_PASSES];
    void *roots; // exp(-2 pi i k / length), for k up to the length
} Passes;

// Its stride counts complex values.
typedef struct {
    void *first;
    ptrdiff_t stride;
} Strided;

typedef struct {
    // Unnormalised. `from` is left as it was, and `spare` is as long as it. All are aligned.
    void (*transform)(const Passes *passes, bool forward, const void *from, void *to, void *spare);
    // Turns `lines` lines, of eight values or a multiple, into bundles; it reads eight lines at
    // most, and up to that many even if fewer are wanted.
    void (*to_bundles)(Strided from, size_t lines, size_t length, void *to);
    // The reverse, for eight bundles.
    void (*to_lines)(const void *from, size_t lines, Strided to);
    // Copies bundles.
    void (*copy)(Strided from, Strided to, size_t count, bool conjugates);
} BundleKernel;

extern const BundleKernel bundles_single_avx512, bundles_single_avx2, bundles_single_portable,
    bundles_double_avx512, bundles_double_avx2, bundles_double_portable;
