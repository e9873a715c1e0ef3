#include "parallel/line_fft.h"

#include <fftw3.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/memory.h"

static void *plan(int length, bool single, int sign, unsigned flags) {
    void *from = allocate_aligned((size_t)length, sizeof(fftw_complex));
    void *to = allocate_aligned((size_t)length, sizeof(fftw_complex));
    flags |= FFTW_PRESERVE_INPUT;
    void *made = single ? (void *)fftwf_plan_dft_1d(length, from, to, sign, flags)
                        : (void *)fftw_plan_dft_1d(length, from, to, sign, flags);
    INVARIANT(made);
    free(from);
    free(to);
    return made;
}

static LineFft plan_both_ways(int length, bool single, unsigned flags) {
    return (LineFft){single, plan(length, single, FFTW_FORWARD, flags),
                     plan(length, single, FFTW_BACKWARD, flags)};
}

static void share_wisdom(const Team *team, bool single) {
    Text text = {0};
    if (team_is_root(team)) {
        char *wisdom = single ? fftwf_export_wisdom_to_string() : fftw_export_wisdom_to_string();
        text_add(&text, "%s", wisdom ? wisdom : "");
        free(wisdom);
    }
    team_broadcast_text(team, &text);
    // A rank with another kind of processor cannot import it, and measures for itself.
    if (!team_is_root(team)) {
        (single ? fftwf_import_wisdom_from_string : fftw_import_wisdom_from_string)(text.chars);
    }
    text_release(&text);
}

LineFft line_fft_new(const Team *team, int length, bool single, bool measure) {
    if (!measure) {
        return plan_both_ways(length, single, FFTW_ESTIMATE);
    }
    if (team_is_root(team)) {
        const LineFft fft = plan_both_ways(length, single, FFTW_PATIENT);
        share_wisdom(team, single);
        return fft;
    }
    share_wisdom(team, single);
    return plan_both_ways(length, single, FFTW_PATIENT);
}

void line_fft_release(LineFft *fft) {
    if (fft->single) {
        fftwf_destroy_plan(fft->forward);
        fftwf_destroy_plan(fft->backward);
    } else {
        fftw_destroy_plan(fft->forward);
        fftw_destroy_plan(fft->backward);
    }
}

void line_fft_run(const LineFft *fft, bool forward, const void *from, void *to) {
    void *chosen = forward ? fft->forward : fft->backward;
    if (fft->single) {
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
        char *path = format_string("%s/%s", folder, stores[i].file);
        stores[i].load(path);
        free(path);
    }
}

// Through a file of its own, since other jobs may be reading or saving at the same time.
void wisdom_save(const char *folder) {
    for (size_t i = 0; i < COUNT_OF(stores); i++) {
        char *path = format_string("%s/%s", folder, stores[i].file);
        char *draft = format_string("%s.XXXXXX", path);
        const int file = mkstemp(draft);
        if (file >= 0 && (close(file) != 0 || !stores[i].save(draft) || rename(draft, path) != 0)) {
            unlink(draft);
        }
        free(draft);
        free(path);
    }
}
