// One-dimensional FFTW plans in either precision, and the wisdom behind them.
#pragma once

#include "parallel/team.h"

typedef struct {
    bool single;
    void *forward, *backward;
} LineFft;

// Collective. With `measure`, rank 0 times the plans and the others take the same ones.
LineFft line_fft_new(const Team *team, int length, bool single, bool measure);
void line_fft_release(LineFft *fft);

// Unnormalised, from one aligned array to another. `from` is left as it was.
void line_fft_run(const LineFft *fft, bool forward, const void *from, void *to);

// Measured plans are remembered in a folder between runs. Both are for rank 0, and both pass over
// failure in silence, since wisdom only saves time.
void wisdom_load(const char *folder);
void wisdom_save(const char *folder);
