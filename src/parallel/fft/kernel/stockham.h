// Batched Fourier transforms of eight lines at once, and the copies that go with them: one source,
// compiled for each precision and instruction set. The lines are interleaved: a batch is eight
// complex values, one from each line.
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum { FFT_BATCH = 8, MOST_PASSES = 16 };

// The Stockham autosort FFT, for a length that is a product of these radices.
#define FFT_RADICES 12, 10, 8, 6, 5, 4, 3, 2

typedef struct {
    int length, pass_count;
    int radices[MOST_PASSES];
    void *roots; // exp(-2 pi i k / length), for k up to the length
} FftPasses;

// An array whose stride is counted in complex values.
typedef struct {
    void *first;
    ptrdiff_t stride;
} Strided;

typedef struct {
    // Unnormalised. `from` is left as it was, and `spare` is as long as it. All are aligned.
    void (*transform)(const FftPasses *passes, bool forward, const void *from, void *to,
                      void *spare);
    // Makes a batch of each place from `first` to before `end` in some lines. It reads whole
    // vectors, and up to eight lines even if fewer are wanted.
    void (*to_batches)(Strided from, size_t lines, size_t first, size_t end, void *to);
    // The reverse, for eight batches.
    void (*to_lines)(const void *from, size_t lines, Strided to);
    // Copies between a spectrum of batches and its first `count` columns. Each has two batches at
    // `offset` bytes: the value at k, and the conjugate of that at -k. The spectrum has -0 just
    // beyond its length.
    void (*move_modes)(char *const *columns, size_t count, size_t offset, void *spectrum,
                       size_t length, bool to_spectrum);
} BatchedFftKernel;

extern const BatchedFftKernel batched_fft_single_avx512, batched_fft_single_avx2,
    batched_fft_single_portable, batched_fft_double_avx512, batched_fft_double_avx2,
    batched_fft_double_portable;
