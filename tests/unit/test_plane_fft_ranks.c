// The distributed transforms against sums written out, on grids of any shape.
#include <limits.h>
#include <stdlib.h>

#include "base/maths/random.h"
#include "kinetic/turning/sensing.h"
#include "support/harness.h"

// Each pass has fields of its own, and all but the first follow another.
static const int pass_fields[] = {3, 9, 1, 2, 2, 5};
enum { PASSES = COUNT_OF(pass_fields), MOST_FIELDS = 9, ALL_FIELDS = 22 };

typedef struct {
    Spectrum spectrum;
    FftShape shape;
    size_t size;
    int kept_x, kept_y;
    double *worst;
    int first_field, fields;
    const FieldReach *reaches;
} Trial;

static Complex coefficient(int field, int kx, int ky) {
    const RandomDraw draw = random_draw((RandomKey){.group = field, .id = kx, .step = ky});
    return CMPLX(draw.uniform[0] - 0.5, draw.uniform[1] - 0.5);
}

// Of a field, or of its conjugate.
static Complex line_value(const Trial *trial, int column, size_t at, int top_x, int top_y) {
    const int line = 2 * trial->first_field + (int)(at / trial->spectrum.line);
    const int kx = spectrum_kx(&trial->spectrum, column);
    int ky = 0;
    if (!spectrum_ky(&trial->spectrum, at % trial->spectrum.line, &ky) || kx > top_x ||
        abs(ky) > top_y) {
        return 0;
    }
    return line % 2 ? conj(coefficient(line / 2, -kx, -ky)) : coefficient(line / 2, kx, ky);
}

static Complex grid_value(const Trial *trial, int field, int x, int y) {
    const FieldReach reach = trial->reaches ? trial->reaches[field - trial->first_field]
                                            : (FieldReach){INT_MAX, INT_MAX};
    const int top_x = reach.x < trial->kept_x ? reach.x : trial->kept_x;
    const int top_y = reach.y < trial->kept_y ? reach.y : trial->kept_y;
    Complex sum = 0;
    for (int kx = -top_x; kx <= top_x; kx++) {
        for (int ky = -top_y; ky <= top_y; ky++) {
            sum += coefficient(field, kx, ky) * unit_phase(2 * M_PI *
                                                           ((double)(kx * x) / trial->shape.nx +
                                                            (double)(ky * y) / trial->shape.ny));
        }
    }
    return sum;
}

static void note_error(const Trial *trial, Complex error) {
#pragma omp critical
    *trial->worst = fmax(*trial->worst, isfinite(cabs(error)) ? cabs(error) : 1);
}

static void make_lines(const void *context, int column, void *lines) {
    const Trial *trial = context;
    for (size_t at = 0; at < trial->spectrum.line * 2 * (size_t)trial->fields; at++) {
        put_value(lines, at,
                  line_value(trial, column, at, trial->spectrum.top_x, trial->spectrum.top_y),
                  trial->size);
    }
}

static void check_lines(const void *context, int column, void *lines) {
    const Trial *trial = context;
    for (size_t at = 0; at < trial->spectrum.line * 2 * (size_t)trial->fields; at++) {
        note_error(trial, get_value(lines, at, trial->size) / (trial->shape.nx * trial->shape.ny) -
                              line_value(trial, column, at, trial->kept_x, trial->kept_y));
    }
}

static void visit_tile(const Trial *trial, const Tile *tile, bool checks) {
    for (int field = 0; field < trial->fields; field++) {
        for (int row = 0; row < tile->rows; row++) {
            for (int x = 0; x < trial->shape.nx; x++) {
                const size_t at = tile_index(tile, (size_t)field, (size_t)row, (size_t)x);
                const Complex expected =
                    grid_value(trial, trial->first_field + field, x, tile->first_row + row);
                if (checks) {
                    note_error(trial, get_value(tile->values, at, trial->size) - expected);
                } else {
                    put_value(tile->values, at, expected, trial->size);
                }
            }
        }
    }
}

static void check_tile(const void *context, const Tile *tile) {
    visit_tile(context, tile, true);
}

static void make_tile(const void *context, const Tile *tile) {
    visit_tile(context, tile, false);
}

// Returns the exchanges that it took to reach the grid. With `reaches`, the transforms are first
// made for a larger grid.
static int64_t try_reaches(int modes_x, int modes_y, FftShape shape, const FieldReach *reaches) {
    double worst = 0;
    const Spectrum spectrum = spectrum_new(world(), modes_x, modes_y, 1);
    shape.all_fields = ALL_FIELDS;
    Trial limited[PASSES];
    Trial trials[PASSES];
    FftPass to_grid[PASSES];
    FftPass to_spectrum[PASSES];
    for (int i = 0, first = 0; i < PASSES; first += pass_fields[i++]) {
        trials[i] = (Trial){spectrum,
                            shape,
                            shape.method.single ? sizeof(float complex) : sizeof(Complex),
                            ((modes_x < shape.nx ? modes_x : shape.nx) - 1) / 2,
                            ((modes_y < shape.ny ? modes_y : shape.ny) - 1) / 2,
                            &worst,
                            first,
                            pass_fields[i]};
        limited[i] = trials[i];
        limited[i].reaches = reaches;
        to_grid[i] = (FftPass){pass_fields[i], make_lines, check_tile, &limited[i], reaches};
        to_spectrum[i] = (FftPass){pass_fields[i], check_lines, make_tile, &trials[i]};
    }
    FftShape first = shape;
    first.nx += reaches ? 5 : 0;
    first.ny += reaches ? 11 : 0;
    PlaneFft *fft = plane_fft_new(world(), &spectrum, first);
    plane_fft_resize(fft, shape.nx, shape.ny);
    assert_int_equal(team_reduce_one(world(), REDUCE_SUM, plane_fft_slab(fft).rows), shape.ny);
    const int64_t before = team_traffic(world()).messages;
    plane_fft_to_grid(fft, to_grid, PASSES);
    const int64_t messages = team_traffic(world()).messages - before;
    plane_fft_to_spectrum(fft, to_spectrum, PASSES);
    plane_fft_release(fft);
    team_reduce_reals(world(), REDUCE_MAX, &worst, 1);
    assert_near(worst, 0, shape.method.single ? 1e-5 : 1e-12);
    assert_true(worst > 0);
    return messages / (team_size(world()) - 1);
}

static int64_t try_shapes(int modes_x, int modes_y, FftShape shape) {
    return try_reaches(modes_x, modes_y, shape, NULL);
}

static Transforms if_built(Transforms transforms) {
    return transforms_are_built(transforms) ? transforms : BY_FFTW;
}

TEST(any_spectrum_on_any_grid) {
    static const Transforms kinds[] = {BY_OWN_KERNEL, BY_FFTW, BY_OWN_KERNEL, BY_FFTW_MPI,
                                       BY_OWN_KERNEL};
    for (int trial = 0; trial < 30; trial++) {
        const int modes_x = (int)uniform(3, 10);
        const int modes_y = (int)uniform(1, 8);
        const int nx = (int)uniform(3, 13);
        const int ny = (int)uniform(1, 40);
        const KernelChoice kernel = 1 + (KernelChoice)trial % 3;
        const FftMethod method = {trial % 2, false, if_built(kinds[trial % 5]),
                                  kernel_runs_here(kernel) ? kernel : KERNEL_FASTEST};
        try_shapes(modes_x, modes_y,
                   (FftShape){nx, ny, MOST_FIELDS + trial % 3, method,
                              .exchange_bytes = (size_t)uniform(0, 1e5)});
    }
}

TEST(fields_stop_at_their_reach_on_a_resized_grid) {
    static const FieldReach reaches[MOST_FIELDS] = {{0, 1}, {1, 1}, {3, 2}, {9, 9}, {4, 5},
                                                    {2, 4}, {2, 1}, {1, 0}, {0, 0}};
    for (int trial = 0; trial < 6; trial++) {
        const KernelChoice kernel = 1 + (KernelChoice)trial % 3;
        const FftMethod method = {trial % 2,
                                  .kernel = kernel_runs_here(kernel) ? kernel : KERNEL_FASTEST};
        try_reaches(11, 13,
                    (FftShape){(int)uniform(6, 14), (int)uniform(6, 28), MOST_FIELDS, method,
                               .exchange_bytes = (size_t)uniform(0, 1e5)},
                    reaches);
    }
}

TEST(passes_share_the_exchanges_that_memory_allows) {
    // Two buffers for each of three ranks, with one column of two lines of one tile in each.
    const size_t field = sizeof(Complex[2][3][2][TILE_ROWS]);
    FftShape shape = {6, 20, MOST_FIELDS};
    assert_int_equal(try_shapes(5, 5, shape), 4);
    shape.exchange_bytes = 13 * field;
    assert_int_equal(try_shapes(5, 5, shape), 2);
    shape.exchange_bytes = 20 * field; // in two halves, which overlap
    assert_int_equal(try_shapes(5, 5, shape), 3);
    shape.exchange_bytes = ALL_FIELDS * field;
    assert_int_equal(try_shapes(5, 5, shape), 1);
}

TEST(more_ranks_than_rows_or_columns_with_measured_plans) {
    for (Transforms kind = BY_FFTW; kind <= BY_FFTW_MPI; kind++) {
        try_shapes(3, 2,
                   (FftShape){5, 2, MOST_FIELDS, {.measure = true, .transforms = if_built(kind)}});
    }
}

// The greatest difference from FFTW, over the root of the length.
static double difference_from_fftw(int length, FftMethod method, bool forward) {
    const size_t size = method.single ? sizeof(float complex) : sizeof(Complex);
    const size_t count = (size_t)length * FFT_BATCH;
    void *arrays[4];
    for (size_t i = 0; i < COUNT_OF(arrays); i++) {
        arrays[i] = allocate_aligned(count, size);
    }
    for (size_t at = 0; at < count; at++) {
        put_value(arrays[0], at, CMPLX(uniform(-1, 1), uniform(-1, 1)), size);
    }
    for (int by_fftw = 0; by_fftw < 2; by_fftw++) {
        method.transforms = by_fftw ? BY_FFTW : BY_OWN_KERNEL;
        BatchedFft fft = batched_fft_new(world(), length, method);
        assert_int_equal(fft.forward != NULL, by_fftw);
        batched_fft_run(&fft, forward, arrays[0], arrays[1 + by_fftw], arrays[3]);
        batched_fft_release(&fft);
    }
    double worst = 0;
    for (size_t at = 0; at < count; at++) {
        const double difference =
            cabs(get_value(arrays[1], at, size) - get_value(arrays[2], at, size));
        worst = difference <= worst ? worst : difference;
    }
    for (size_t i = 0; i < COUNT_OF(arrays); i++) {
        free(arrays[i]);
    }
    return worst / sqrt(length);
}

TEST(every_kernel_agrees_with_fftw) {
    static const int lengths[] = {2,  3,  4,  5,  6,  8,  16, 25, 30,  32, 36,
                                  40, 48, 60, 64, 72, 80, 81, 96, 250, 768};
    for (KernelChoice kernel = KERNEL_PORTABLE; kernel > KERNEL_FASTEST; kernel--) {
        for (size_t i = 0; kernel_runs_here(kernel) && i < 4 * COUNT_OF(lengths); i++) {
            const FftMethod method = {.single = i % 2, .kernel = kernel};
            assert_near(difference_from_fftw(lengths[i / 4], method, i / 2 % 2), 0,
                        method.single ? 1e-6 : 3e-15);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_kernel_agrees_with_fftw),
        cmocka_unit_test(any_spectrum_on_any_grid),
        cmocka_unit_test(fields_stop_at_their_reach_on_a_resized_grid),
        cmocka_unit_test(passes_share_the_exchanges_that_memory_allows),
        cmocka_unit_test(more_ranks_than_rows_or_columns_with_measured_plans),
    };
    return RUN_TESTS(tests);
}
