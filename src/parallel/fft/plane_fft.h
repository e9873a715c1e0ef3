// Batches of two-dimensional Fourier transforms, distributed over slabs and shared among threads.
//
// Ranks own columns (kx) of the spectrum and rows (y) of the grid, which may be finer than the
// spectrum. Fields are made and used through callbacks, a column or a few rows at a time, so that
// they can stay in the cache.
//
// Only kx >= 0 is stored. A complex field f is therefore two lines in each column: the spectrum of
// f, then that of its conjugate. Coefficients are those of f = sum c(k) exp(i k.x), with x counted
// from the first grid point.
#pragma once

#include "parallel/fft/fields.h"

// The modes that a grid of nx by ny points resolves, without the Nyquist ones.
Spectrum spectrum_new(const Team *team, int nx, int ny, int sharers);

// The wave number at a place in a line. False in the padding.
bool spectrum_ky(const Spectrum *spectrum, size_t index, int *ky);

// Collective. Moves the columns below `end`, each of so many bytes, between `dealt`, where the
// spectrum has them, and `in_order`, where each rank in turn has `block` consecutive ones.
void spectrum_reorder(const Team *team, const Spectrum *spectrum, int end, int block, size_t bytes,
                      void *dealt, void *in_order, bool to_order);

bool transforms_are_built(Transforms transforms);

typedef struct PlaneFft PlaneFft;

// Collective, like the two transforms. Not to be called from several threads at once.
PlaneFft *plane_fft_new(const Team *team, const Spectrum *spectrum, FftShape shape);
void plane_fft_release(PlaneFft *fft);

// Changes to a grid that is no larger than the first. Not for FFTW's distributed transform.
void plane_fft_resize(PlaneFft *fft, int nx, int ny);

// The values that this rank has passed through one-dimensional transforms so far.
double plane_fft_work(const PlaneFft *fft);

// This rank's rows, as one tile with no values; its `index` is the number of tiles. On a smaller
// grid, that may be one more.
Tile plane_fft_slab(const PlaneFft *fft);

// The transform to the grid drops the modes that the grid cannot hold. The one to the spectrum sets
// them to zero, and leaves the coefficients multiplied by the number of grid points.
void plane_fft_to_grid(PlaneFft *fft, const FftPass *passes, size_t count);
void plane_fft_to_spectrum(PlaneFft *fft, const FftPass *passes, size_t count);
