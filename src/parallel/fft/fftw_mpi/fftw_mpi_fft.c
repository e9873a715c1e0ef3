// The transforms by FFTW's own MPI interface. A complex field goes through it as two real ones.
//
// FFTW shares out the columns of the padded spectrum, so ours first move to the ranks that it
// names.
#include <fftw3-mpi.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "parallel/fft/back_end.h"
#include "parallel/fft/plane_fft.h"

enum { MOST_AT_ONCE = 8 }; // fields in one of FFTW's transforms

// FFTW has a copy of each function for each precision.
#define FFTW(layout, name, ...)                                                                    \
    ((layout)->shape.method.single ? fftwf_##name(__VA_ARGS__) : fftw_##name(__VA_ARGS__))
#define FFTW_PLAN(layout, name, ...)                                                               \
    ((layout)->shape.method.single ? (void *)fftwf_##name(__VA_ARGS__)                             \
                                   : (void *)fftw_##name(__VA_ARGS__))

typedef struct {
    const FftLayout *layout;
    int half_x, block; // columns of the padded spectrum: in all, and on each of FFTW's ranks
    int columns, held; // on this rank: in all, and those that are not padding
    char *our_lines, *its_lines, *tiles; // a whole pass
    void *spectra;                       // by column, ky, field, and real or imaginary part
    void *grid;                          // by row, x and field
    void *plans[2][MOST_AT_ONCE + 1];    // by direction and fields; made when first needed
} FftwMpi;

// Some consecutive fields of a pass.
typedef struct {
    size_t first, count, of;
} FieldRange;

void fftw_mpi_start(void) {
    INVARIANT(fftw_init_threads() && fftwf_init_threads());
    fftw_mpi_init();
    fftwf_mpi_init();
}

// FFTW's own division: each rank takes a full block while they last.
static int first_row(int ny, int rank, int ranks) {
    return smaller(rank * divide_up(ny, ranks), ny);
}

static void *create(const FftLayout *layout) {
    FftwMpi *fft = allocate(1, sizeof *fft);
    fft->layout = layout;
    fft->half_x = layout->shape.nx / 2 + 1;
    fft->block = divide_up(fft->half_x, team_size(layout->team));
    const int first = team_rank(layout->team) * fft->block;
    fft->columns = smaller(count_below(fft->half_x, first, 1), fft->block);
    fft->held = smaller(count_below(layout->kept_x + 1, first, 1), fft->block);

    ptrdiff_t unused[4];
    const size_t values = (size_t)FFTW(
        layout, mpi_local_size_many_transposed, 2, (ptrdiff_t[]){layout->shape.ny, fft->half_x},
        2 * (ptrdiff_t)MOST_AT_ONCE, divide_up(layout->shape.ny, team_size(layout->team)),
        fft->block, team_communicator(layout->team), unused, unused + 1, unused + 2, unused + 3);
    const size_t fields = (size_t)layout->shape.most_fields;
    const size_t column = 2 * fields * layout->spectrum.line;
    fft->spectra = allocate_aligned(values, layout->size);
    fft->grid = allocate_aligned(values, layout->size);
    fft->our_lines = allocate_aligned((size_t)layout->spectrum.columns * column, layout->size);
    fft->its_lines = team_size(layout->team) > 1
                         ? allocate_aligned((size_t)fft->block * column, layout->size)
                         : fft->our_lines;
    fft->tiles = allocate_aligned((size_t)layout->slab.index * fields * layout->slab.field_stride,
                                  layout->size);
    return fft;
}

static void release(void *state) {
    FftwMpi *fft = state;
    for (int i = 0; i < 2 * MOST_AT_ONCE; i++) {
        void *plan = fft->plans[i % 2][i / 2 + 1];
        if (plan) {
            FFTW(fft->layout, destroy_plan, plan);
        }
    }
    if (fft->its_lines != fft->our_lines) {
        free(fft->its_lines);
    }
    free(fft->our_lines);
    free(fft->tiles);
    free(fft->spectra);
    free(fft->grid);
    free(fft);
}

// Measuring a plan overwrites the arrays, so this comes before they are filled.
static void *plan_for(FftwMpi *fft, size_t fields, bool to_grid) {
    const FftLayout *layout = fft->layout;
    void **plan = &fft->plans[to_grid][fields];
    if (!*plan) {
        const ptrdiff_t sides[] = {layout->shape.ny, layout->shape.nx};
        const ptrdiff_t reals = 2 * (ptrdiff_t)fields;
        const unsigned effort = layout->shape.method.measure ? FFTW_MEASURE : FFTW_ESTIMATE;
        MPI_Comm ranks = team_communicator(layout->team);
        FFTW(layout, plan_with_nthreads, omp_get_max_threads());
        *plan = to_grid ? FFTW_PLAN(layout, mpi_plan_many_dft_c2r, 2, sides, reals,
                                    FFTW_MPI_DEFAULT_BLOCK, FFTW_MPI_DEFAULT_BLOCK, fft->spectra,
                                    fft->grid, ranks, effort | FFTW_MPI_TRANSPOSED_IN)
                        : FFTW_PLAN(layout, mpi_plan_many_dft_r2c, 2, sides, reals,
                                    FFTW_MPI_DEFAULT_BLOCK, FFTW_MPI_DEFAULT_BLOCK, fft->grid,
                                    fft->spectra, ranks, effort | FFTW_MPI_TRANSPOSED_OUT);
        FFTW(layout, plan_with_nthreads, 1);
        INVARIANT(*plan);
    }
    return *plan;
}

static void move_columns(const FftwMpi *fft, size_t bytes, bool to_fftw) {
    const FftLayout *layout = fft->layout;
    spectrum_reorder(layout->team, &layout->spectrum, layout->kept_x + 1, fft->block, bytes,
                     fft->our_lines, fft->its_lines, to_fftw);
}

static Complex times_i(Complex value) {
    return CMPLX(-cimag(value), creal(value));
}

// A field f = a + ib and its conjugate a - ib, against its two real parts.
static void copy_mode(const FftwMpi *fft, size_t in_lines, size_t in_spectra, bool to_fftw) {
    const size_t size = fft->layout->size;
    const size_t in_mirror = in_lines + fft->layout->spectrum.line;
    if (to_fftw) {
        const Complex field = get_value(fft->its_lines, in_lines, size);
        const Complex mirror = get_value(fft->its_lines, in_mirror, size);
        put_value(fft->spectra, in_spectra, 0.5 * (field + mirror), size);
        put_value(fft->spectra, in_spectra + 1, 0.5 * times_i(mirror - field), size);
    } else {
        const Complex a = get_value(fft->spectra, in_spectra, size);
        const Complex ib = times_i(get_value(fft->spectra, in_spectra + 1, size));
        put_value(fft->its_lines, in_lines, a + ib, size);
        put_value(fft->its_lines, in_mirror, a - ib, size);
    }
}

static void copy_spectra(const FftwMpi *fft, FieldRange fields, bool to_fftw) {
    const FftLayout *layout = fft->layout;
    const size_t line = layout->spectrum.line;
    const size_t ny = (size_t)layout->shape.ny;
    const size_t column_values = ny * 2 * fields.count;
#pragma omp parallel for schedule(static, 1)
    for (size_t column = 0; column < (size_t)fft->columns; column++) {
        if (to_fftw) {
            memset((char *)fft->spectra + column * column_values * layout->size, 0,
                   column_values * layout->size);
        }
        const bool kept = (int)column < fft->held;
        for (int ky = -layout->kept_y; kept && ky <= layout->kept_y; ky++) {
            const size_t in_line = ky < 0 ? line - (size_t)-ky : (size_t)ky;
            const size_t row = ky < 0 ? ny - (size_t)-ky : (size_t)ky;
            for (size_t i = 0; i < fields.count; i++) {
                copy_mode(fft, (column * fields.of + fields.first + i) * 2 * line + in_line,
                          column * column_values + (row * fields.count + i) * 2, to_fftw);
            }
        }
    }
}

static Tile tile_of_pass(const FftwMpi *fft, size_t fields, int index) {
    const size_t bytes = fields * fft->layout->slab.field_stride * fft->layout->size;
    return tile_at(fft->layout, index, fft->tiles + (size_t)index * bytes);
}

static void copy_grid(const FftwMpi *fft, FieldRange fields, bool to_fftw) {
    const size_t size = fft->layout->size;
#pragma omp parallel for
    for (int index = 0; index < fft->layout->slab.index; index++) {
        const Tile tile = tile_of_pass(fft, fields.of, index);
        for (size_t at = 0; at < tile.points; at++) {
            const size_t row = (size_t)index * TILE_ROWS + at % TILE_ROWS;
            const size_t point = row * 2 * (size_t)fft->half_x + at / TILE_ROWS;
            for (size_t i = 0; at % TILE_ROWS < (size_t)tile.rows && i < fields.count; i++) {
                const size_t in_tile = (fields.first + i) * tile.field_stride + at;
                const size_t in_grid = point * fields.count + i;
                if (to_fftw) {
                    put_value(fft->grid, in_grid, get_value(tile.values, in_tile, size), size);
                } else {
                    put_value(tile.values, in_tile, get_value(fft->grid, in_grid, size), size);
                }
            }
        }
    }
}

static void transform_fields(FftwMpi *fft, size_t all, bool to_grid) {
    for (size_t first = 0; first < all; first += MOST_AT_ONCE) {
        const FieldRange fields = {first, all - first < MOST_AT_ONCE ? all - first : MOST_AT_ONCE,
                                   all};
        void *plan = plan_for(fft, fields.count, to_grid);
        (to_grid ? copy_spectra : copy_grid)(fft, fields, true);
        FFTW(fft->layout, execute, plan);
        team_count_collective(fft->layout->team, (size_t)fft->block *
                                                     (size_t)fft->layout->shape.ny * 2 *
                                                     fields.count * fft->layout->size);
        (to_grid ? copy_grid : copy_spectra)(fft, fields, false);
    }
}

static void work_on_columns(const FftwMpi *fft, const FftPass *pass, size_t bytes) {
#pragma omp parallel for
    for (int column = 0; column < fft->layout->spectrum.columns; column++) {
        pass->on_column(pass->context, column, fft->our_lines + (size_t)column * bytes);
    }
}

static void work_on_tiles(const FftwMpi *fft, const FftPass *pass) {
#pragma omp parallel for
    for (int index = 0; index < fft->layout->slab.index; index++) {
        const Tile tile = tile_of_pass(fft, (size_t)pass->fields, index);
        pass->on_tile(pass->context, &tile);
    }
}

static void transform_pass(FftwMpi *fft, const FftPass *pass, bool to_grid) {
    const FftLayout *layout = fft->layout;
    const size_t bytes = 2 * (size_t)pass->fields * layout->spectrum.line * layout->size;
    const bool moves = fft->its_lines != fft->our_lines;
    if (to_grid) {
        work_on_columns(fft, pass, bytes);
        if (moves) {
            move_columns(fft, bytes, true);
        }
        transform_fields(fft, (size_t)pass->fields, true);
        work_on_tiles(fft, pass);
        return;
    }
    work_on_tiles(fft, pass);
    memset(fft->our_lines, 0, (size_t)layout->spectrum.columns * bytes);
    memset(fft->its_lines, 0, (size_t)fft->held * bytes);
    transform_fields(fft, (size_t)pass->fields, false);
    if (moves) {
        move_columns(fft, bytes, false);
    }
    work_on_columns(fft, pass, bytes);
}

static double transform(void *state, const FftPass *passes, size_t count, bool to_grid) {
    FftwMpi *fft = state;
    const FftShape *shape = &fft->layout->shape;
    const double values =
        2.0 * fft->columns * shape->ny + (double)fft->layout->slab.rows * shape->nx;
    double work = 0;
    for (size_t i = 0; i < count; i++) {
        transform_pass(fft, &passes[i], to_grid);
        work += values * passes[i].fields;
    }
    return work;
}

const FftBackEnd fftw_mpi_fft = {first_row, create, release, transform};
