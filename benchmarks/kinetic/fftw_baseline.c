// Prints the seconds that FFTW takes for the thesis's method: 7 x 48^2 inverse transforms of
// 96 x 96, first to real fields and then to complex ones. They stay in the cache, and nothing else
// of that method is counted.
#include <fftw3.h>
#include <omp.h>
#include <stdio.h>
#include <string.h>

enum { SIDE = 96, TRANSFORMS = 7 * 48 * 48 };

static double time_plan(fftw_plan plan, fftw_complex *input) {
    memset(input, 0, sizeof *input * SIDE * SIDE); // a transform to real values spoils its input
    const double began = omp_get_wtime();
    for (int i = 0; i < TRANSFORMS; i++) {
        fftw_execute(plan);
    }
    const double seconds = omp_get_wtime() - began;
    fftw_destroy_plan(plan);
    return seconds;
}

int main(void) {
    fftw_complex *input = fftw_alloc_complex((size_t)SIDE * SIDE);
    fftw_complex *output = fftw_alloc_complex((size_t)SIDE * SIDE);
    const double real =
        time_plan(fftw_plan_dft_c2r_2d(SIDE, SIDE, input, (double *)output, FFTW_MEASURE), input);
    const double full =
        time_plan(fftw_plan_dft_2d(SIDE, SIDE, input, output, FFTW_BACKWARD, FFTW_MEASURE), input);
    printf("%.6f %.6f\n", real, full);
    fftw_free(input);
    fftw_free(output);
    return 0;
}
