#include "kinetic/turning/harmonics.h"

#include <fftw3.h>
#include <omp.h>
#include <stdlib.h>

struct Harmonics {
    fftw_plan forward, backward;
    size_t column_size;
    int threads;
    Complex *scratch;
};

static fftw_plan plan(const Space *space, Complex *column, int sign) {
    const int line = (int)space->spectrum.line;
    fftw_plan made = fftw_plan_many_dft(1, &space->problem->headings, line, column, NULL, line, 1,
                                        column, NULL, line, 1, sign, FFTW_ESTIMATE);
    INVARIANT(made);
    return made;
}

Harmonics *harmonics_new(const Space *space) {
    Harmonics *harmonics = allocate(1, sizeof *harmonics);
    const int threads = omp_get_max_threads();
    Complex *scratch = allocate_aligned((size_t)threads * space->column_size, sizeof *scratch);
    *harmonics =
        (Harmonics){plan(space, scratch, FFTW_FORWARD), plan(space, scratch, FFTW_BACKWARD),
                    space->column_size, threads, scratch};
    return harmonics;
}

void harmonics_release(Harmonics *harmonics) {
    fftw_destroy_plan(harmonics->forward);
    fftw_destroy_plan(harmonics->backward);
    free(harmonics->scratch);
    free(harmonics);
}

Complex *harmonics_scratch(const Harmonics *harmonics) {
    INVARIANT(omp_get_thread_num() < harmonics->threads);
    return harmonics->scratch + (size_t)omp_get_thread_num() * harmonics->column_size;
}

void harmonics_transform(const Harmonics *harmonics, Complex *scratch, bool forward) {
    fftw_execute_dft(forward ? harmonics->forward : harmonics->backward, scratch, scratch);
}
