#include "parallel/fft/batched_fft.h"

#include <fftw3.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/memory.h"

static void *plan(int length, bool single, int sign, unsigned flags) {
    SCOPED void *from = allocate_aligned((size_t)length, sizeof(fftw_complex[FFT_BATCH]));
    SCOPED void *to = allocate_aligned((size_t)length, sizeof(fftw_complex[FFT_BATCH]));
    flags |= FFTW_PRESERVE_INPUT;
    void *made = single ? (void *)fftwf_plan_many_dft(1, &length, FFT_BATCH, from, NULL, FFT_BATCH,
                                                      1, to, NULL, FFT_BATCH, 1, sign, flags)
                        : (void *)fftw_plan_many_dft(1, &length, FFT_BATCH, from, NULL, FFT_BATCH,
                                                     1, to, NULL, FFT_BATCH, 1, sign, flags);
    INVARIANT(made);
    return made;
}

// Splits the length into the kernel's radices. False if it has a prime factor above 5.
static bool plan_passes(FftPasses *passes, int length, bool single) {
    static const int radices[] = {FFT_RADICES};
    *passes = (FftPasses){length};
    int left = length;
    for (size_t i = 0; i < COUNT_OF(radices); i++) {
        for (; left % radices[i] == 0; left /= radices[i]) {
            passes->radices[passes->pass_count++] = radices[i];
        }
    }
    passes->roots = allocate((size_t)length, sizeof(double[2]));
    for (int i = 0; i < 2 * length; i++) {
        const int k = i / 2;
        const double part = (i % 2 ? sin : cos)(-2 * M_PI * k / length);
        if (single) {
            ((float *)passes->roots)[i] = (float)part;
        } else {
            ((double *)passes->roots)[i] = part;
        }
    }
    return left == 1 && length > 1;
}

static void share_wisdom(const Team *team, bool single) {
    SCOPED Text text = {0};
    if (team_is_root(team)) {
        SCOPED char *wisdom =
            single ? fftwf_export_wisdom_to_string() : fftw_export_wisdom_to_string();
        text_add(&text, "%s", wisdom ? wisdom : "");
    }
    team_broadcast_text(team, &text);
    // A rank with another kind of processor cannot import FFTW's wisdom, and measures for itself.
    if (!team_is_root(team)) {
        (single ? fftwf_import_wisdom_from_string : fftw_import_wisdom_from_string)(text.chars);
    }
}

BatchedFft batched_fft_new(const Team *team, int length, FftMethod method) {
    BatchedFft fft = {method.single, method.single
                                         ? CHOSEN_KERNEL(batched_fft_single, method.kernel)
                                         : CHOSEN_KERNEL(batched_fft_double, method.kernel)};
    if (plan_passes(&fft.passes, length, method.single) && method.transforms == BY_OWN_KERNEL) {
        return fft;
    }
    if (method.measure && !team_is_root(team)) {
        share_wisdom(team, method.single);
    }
    const unsigned flags = method.measure ? FFTW_MEASURE : FFTW_ESTIMATE;
    fft.forward = plan(length, method.single, FFTW_FORWARD, flags);
    fft.backward = plan(length, method.single, FFTW_BACKWARD, flags);
    if (method.measure && team_is_root(team)) {
        share_wisdom(team, method.single);
    }
    return fft;
}

void batched_fft_release(BatchedFft *fft) {
    free(fft->passes.roots);
    if (fft->forward && fft->single) {
        fftwf_destroy_plan(fft->forward);
        fftwf_destroy_plan(fft->backward);
    } else if (fft->forward) {
        fftw_destroy_plan(fft->forward);
        fftw_destroy_plan(fft->backward);
    }
}

void batched_fft_run(const BatchedFft *fft, bool forward, const void *from, void *to, void *spare) {
    void *chosen = forward ? fft->forward : fft->backward;
    if (!chosen) {
        fft->kernel->transform(&fft->passes, forward, from, to, spare);
    } else if (fft->single) {
        fftwf_execute_dft(chosen, (void *)from, to);
    } else {
        fftw_execute_dft(chosen, (void *)from, to);
    }
}

static const struct {
    const char *file;
    int (*load)(const char *path);
    int (*save)(const char *path);
} stores[] = {
    {"wisdom-double", fftw_import_wisdom_from_filename, fftw_export_wisdom_to_filename},
    {"wisdom-single", fftwf_import_wisdom_from_filename, fftwf_export_wisdom_to_filename},
};

void wisdom_load(const char *folder) {
    for (size_t i = 0; i < COUNT_OF(stores); i++) {
        SCOPED char *path = format_string("%s/%s", folder, stores[i].file);
        stores[i].load(path);
    }
}

// Writes a temporary file and renames it, since other jobs may be reading or saving the wisdom.
void wisdom_save(const char *folder) {
    for (size_t i = 0; i < COUNT_OF(stores); i++) {
        SCOPED char *path = format_string("%s/%s", folder, stores[i].file);
        SCOPED char *draft = format_string("%s.XXXXXX", path);
        const int file = mkstemp(draft);
        if (file >= 0 && (close(file) != 0 || !stores[i].save(draft) || rename(draft, path) != 0)) {
            unlink(draft);
        }
    }
}
