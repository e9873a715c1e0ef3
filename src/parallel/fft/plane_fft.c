#include "parallel/fft/plane_fft.h"

#include <stdlib.h>

#include "base/memory.h"
#include "parallel/fft/all_to_all.h"
#include "parallel/fft/back_end.h"

struct PlaneFft {
    FftLayout layout;
    const FftBackEnd *back_end;
    void *state;
    double work;
};

#ifdef HAVE_FFTW_MPI
static const FftBackEnd *const by_fftw_mpi = &fftw_mpi_fft;
#else
static const FftBackEnd *const by_fftw_mpi = NULL;
#endif

bool transforms_are_built(Transforms transforms) {
    return transforms != BY_FFTW_MPI || by_fftw_mpi;
}

Spectrum spectrum_new(const Team *team, int nx, int ny, int sharers) {
#ifdef HAVE_FFTW_MPI
    fftw_mpi_start(); // every plan is for some spectrum, so none is made before this
#endif
    Spectrum spectrum = {(nx - 1) / 2, (ny - 1) / 2, team_size(team), sharers};
    spectrum.first_column = first_column_of(&spectrum, team_rank(team));
    spectrum.columns = count_below(spectrum.top_x + 1, spectrum.first_column, spectrum.ranks);
    spectrum.line = (size_t)divide_up(2 * spectrum.top_y + 1, LINE_MULTIPLE) * LINE_MULTIPLE;
    return spectrum;
}

bool spectrum_ky(const Spectrum *spectrum, size_t index, int *ky) {
    *ky = (int)index <= spectrum->top_y ? (int)index : (int)index - (int)spectrum->line;
    return *ky >= -spectrum->top_y;
}

// The columns that are dealt to one rank and lie in another's block, as either of them holds them.
static Pieces in_common(const Spectrum *spectrum, int dealt_to, int first, int end, size_t bytes,
                        const char *columns, bool in_block) {
    const int lowest = first_column_of(spectrum, dealt_to);
    const int before = count_below(first, lowest, spectrum->ranks);
    const int count = count_below(end, lowest, spectrum->ranks) - before;
    if (count <= 0) {
        return (Pieces){0};
    }
    const int place = in_block ? lowest + before * spectrum->ranks - first : before;
    return (Pieces){columns + (size_t)place * bytes, bytes, (size_t)count,
                    in_block ? (size_t)spectrum->ranks * bytes : bytes};
}

void spectrum_reorder(const Team *team, const Spectrum *spectrum, int end, int block, size_t bytes,
                      void *dealt, void *in_order, bool to_order) {
    const int own = team_rank(team);
    AllToAll exchange = {0};
    for (int step = 0; step < team_size(team); step++) {
        const int rank = peer_at(team, step);
        const Pieces as_dealt = in_common(spectrum, own, rank * block,
                                          smaller((rank + 1) * block, end), bytes, dealt, false);
        const Pieces as_ordered = in_common(spectrum, rank, own * block,
                                            smaller((own + 1) * block, end), bytes, in_order, true);
        all_to_all_add(&exchange, team, rank, to_order ? as_dealt : as_ordered,
                       to_order ? as_ordered : as_dealt);
    }
    all_to_all_finish(&exchange);
}

void plane_fft_resize(PlaneFft *fft, int nx, int ny) {
    FftLayout *layout = &fft->layout;
    const int rank = team_rank(layout->team);
    const int first = fft->back_end->first_row(ny, rank, team_size(layout->team));
    const int rows = fft->back_end->first_row(ny, rank + 1, team_size(layout->team)) - first;
    layout->shape.nx = nx;
    layout->shape.ny = ny;
    layout->kept_x = smaller(layout->spectrum.top_x, (nx - 1) / 2);
    layout->kept_y = smaller(layout->spectrum.top_y, (ny - 1) / 2);
    // The padding keeps the fields from competing for the same cache sets.
    layout->slab = (Tile){divide_up(rows, TILE_ROWS), first, rows, TILE_ROWS * (size_t)nx,
                          TILE_ROWS * (size_t)nx + LINE_MULTIPLE};
}

PlaneFft *plane_fft_new(const Team *team, const Spectrum *spectrum, FftShape shape) {
    PlaneFft *fft = allocate(1, sizeof *fft);
    fft->layout = (FftLayout){team, *spectrum, shape,
                              shape.method.single ? sizeof(float complex) : sizeof(double complex)};
    fft->back_end = shape.method.transforms == BY_FFTW_MPI ? by_fftw_mpi : &pruned_fft;
    INVARIANT(fft->back_end);
    plane_fft_resize(fft, shape.nx, shape.ny);
    fft->state = fft->back_end->create(&fft->layout);
    return fft;
}

void plane_fft_release(PlaneFft *fft) {
    fft->back_end->release(fft->state);
    free(fft);
}

double plane_fft_work(const PlaneFft *fft) {
    return fft->work;
}

Tile plane_fft_slab(const PlaneFft *fft) {
    return fft->layout.slab;
}

static void transform(PlaneFft *fft, const FftPass *passes, size_t count, bool to_grid) {
    for (size_t i = 0; i < count; i++) {
        INVARIANT(passes[i].fields <= fft->layout.shape.most_fields);
    }
    fft->work += fft->back_end->transform(fft->state, passes, count, to_grid);
}

void plane_fft_to_grid(PlaneFft *fft, const FftPass *passes, size_t count) {
    transform(fft, passes, count, true);
}

void plane_fft_to_spectrum(PlaneFft *fft, const FftPass *passes, size_t count) {
    transform(fft, passes, count, false);
}
