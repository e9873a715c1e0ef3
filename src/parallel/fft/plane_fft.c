#include "parallel/fft/plane_fft.h"

#include <stdlib.h>

#include "base/memory.h"
#include "parallel/fft/back_end.h"

struct PlaneFft {
    FftLayout layout;
    const FftBackEnd *back_end;
    void *state;
};

#ifdef HAVE_FFTW_MPI
static const FftBackEnd *const by_fftw_mpi = &fftw_mpi_fft;
#else
static const FftBackEnd *const by_fftw_mpi = NULL;
#endif

bool transforms_are_built(Transforms transforms) {
    return transforms != BY_FFTW_MPI || by_fftw_mpi;
}

Spectrum spectrum_new(const Team *team, int nx, int ny) {
#ifdef HAVE_FFTW_MPI
    fftw_mpi_start(); // every plan is for some spectrum, so none is made before this
#endif
    Spectrum spectrum = {.top_x = (nx - 1) / 2, .top_y = (ny - 1) / 2};
    spectrum.most_columns = divide_up(spectrum.top_x + 1, team_size(team));
    spectrum.first_column = team_rank(team) * spectrum.most_columns;
    spectrum.columns = share_of(team_rank(team), spectrum.most_columns, spectrum.top_x + 1);
    spectrum.line = (size_t)divide_up(2 * spectrum.top_y + 1, LINE_MULTIPLE) * LINE_MULTIPLE;
    return spectrum;
}

bool spectrum_ky(const Spectrum *spectrum, size_t index, int *ky) {
    *ky = (int)index <= spectrum->top_y ? (int)index : (int)index - (int)spectrum->line;
    return *ky >= -spectrum->top_y;
}

PlaneFft *plane_fft_new(const Team *team, const Spectrum *spectrum, FftShape shape) {
    PlaneFft *fft = allocate(1, sizeof *fft);
    const int most_rows = divide_up(shape.ny, team_size(team));
    const int rows = share_of(team_rank(team), most_rows, shape.ny);
    fft->layout = (FftLayout){
        .team = team,
        .spectrum = *spectrum,
        .shape = shape,
        .size = shape.method.single ? sizeof(float complex) : sizeof(double complex),
        .kept_x = smaller(spectrum->top_x, (shape.nx - 1) / 2),
        .kept_y = smaller(spectrum->top_y, (shape.ny - 1) / 2),
        .most_rows = most_rows,
        // The padding keeps the fields from competing for the same cache sets.
        .slab = {divide_up(rows, TILE_ROWS), smaller(team_rank(team) * most_rows, shape.ny), rows,
                 TILE_ROWS * (size_t)shape.nx, TILE_ROWS * (size_t)shape.nx + LINE_MULTIPLE}};
    fft->back_end = shape.method.transforms == BY_FFTW_MPI ? by_fftw_mpi : &pruned_fft;
    INVARIANT(fft->back_end);
    fft->state = fft->back_end->create(&fft->layout);
    return fft;
}

void plane_fft_release(PlaneFft *fft) {
    fft->back_end->release(fft->state);
    free(fft);
}

Tile plane_fft_slab(const PlaneFft *fft) {
    return fft->layout.slab;
}

static void transform(PlaneFft *fft, const FftPass *passes, size_t count, bool to_grid) {
    for (size_t i = 0; i < count; i++) {
        INVARIANT(passes[i].fields <= fft->layout.shape.most_fields);
    }
    fft->back_end->transform(fft->state, passes, count, to_grid);
}

void plane_fft_to_grid(PlaneFft *fft, const FftPass *passes, size_t count) {
    transform(fft, passes, count, true);
}

void plane_fft_to_spectrum(PlaneFft *fft, const FftPass *passes, size_t count) {
    transform(fft, passes, count, false);
}
