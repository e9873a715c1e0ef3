#include "kinetic/turning/turning.h"

#include <stdlib.h>
#include <string.h>

#include "kinetic/turning/passes.h"
#include "kinetic/turning/sharing.h"
#include "kinetic/turning/terms.h"

struct Turning {
    const Space *space;
    const Harmonics *harmonics;
    TurningKernel kernel;
    Sharing sharing;
    PlaneFft *fft;      // among the slabs, onto the grid where products are formed
    void **modes;       // by density: as TurningTask.own
    Survey *by_column;  // by column, density and harmonic
    Survey *surveys;    // their sums
    Sensing **sensings; // by interaction
    Passes passes;
    char *made, *returned; // lines of the rate, before and after sharing_return
    TurningCost cost;
};

// The context of the transforms that bring a rate back.
typedef struct {
    TurningPass pass; // first, since the kernel takes the same context
    const Turning *turning;
} Return;

bool turning_acts_on(const Problem *problem, size_t density) {
    for (size_t i = 0; i < problem->interactions.count; i++) {
        if (problem->interactions.items[i].of == density) {
            return true;
        }
    }
    return false;
}

static size_t line_bytes(const Space *space) {
    return space->spectrum.line * value_size(space);
}

static size_t modes_bytes(const Space *space) {
    return (size_t)(2 * problem_top_mode(space->problem) + 1) * line_bytes(space);
}

// Of one sharer's harmonics of the rate, in one column.
static size_t rate_bytes(const Turning *turning) {
    const int top = problem_top_mode(turning->space->problem);
    return 2 * (size_t)count_below(top, 0, turning->sharing.count) * line_bytes(turning->space);
}

static size_t survey_index(const Problem *problem, int column, size_t density) {
    return ((size_t)column * problem->densities.count + density) *
           (size_t)(problem_top_mode(problem) + 1);
}

static void find_modes(const Turning *turning, size_t density, int column, const Complex *u) {
    const Space *space = turning->space;
    const Problem *problem = space->problem;
    const int top = problem_top_mode(problem);
    const size_t line = space->spectrum.line;
    const size_t size = value_size(space);
    const int in_slab = turning->sharing.index + column * turning->sharing.count;
    char *modes = (char *)turning->modes[density] + (size_t)in_slab * modes_bytes(space);
    Complex *scratch = harmonics_scratch(turning->harmonics);
    memcpy(scratch, u + space_line(space, column, 0), space->column_size * sizeof *scratch);
    harmonics_transform(turning->harmonics, scratch, true);
    survey_column(space, column, scratch,
                  turning->by_column + survey_index(problem, column, density));
    for (int m = -top; m <= top; m++) {
        const double scale = harmonic_scale(problem, m);
        const Complex *from = scratch + harmonic_slot(problem, m) * line;
        for (size_t i = 0; i < line; i++) {
            put_value(modes, (size_t)(top + m) * line + i, scale * from[i], size);
        }
    }
}

static void keep_lines(const void *context, int column, void *lines) {
    const Turning *turning = ((const Return *)context)->turning;
    memcpy(turning->made + (size_t)column * rate_bytes(turning), lines,
           2 * (size_t)turning->passes.task.own_harmonics * line_bytes(turning->space));
}

static void store_rate(const Turning *turning, int column, double grid_points, Complex *rate) {
    const Space *space = turning->space;
    const int sharers = turning->sharing.count;
    const size_t line = space->spectrum.line;
    const size_t size = value_size(space);
    Complex *scratch = harmonics_scratch(turning->harmonics);
    memset(scratch, 0, space->column_size * sizeof *scratch);
    for (int index = 0; index < 2 * problem_top_mode(space->problem); index++) {
        const int m = index / 2 + 1;
        const double scale = (m % 2 ? -1 : 1) / grid_points;
        const char *from = turning->returned +
                           (size_t)(column * sharers + (m - 1) % sharers) * rate_bytes(turning) +
                           (size_t)((m - 1) / sharers * 2 + index % 2) * line_bytes(space);
        Complex *to = scratch + harmonic_slot(space->problem, index % 2 ? -m : m) * line;
        for (size_t i = 0; i < line; i++) {
            to[i] += scale * get_value(from, i, size);
        }
    }
    harmonics_transform(turning->harmonics, scratch, false);
    memcpy(rate + space_line(space, column, 0), scratch, space->column_size * sizeof *scratch);
}

static bool has_small_factors(int number) {
    for (int factor = 2; factor <= 5; factor++) {
        while (number % factor == 0) {
            number /= factor;
        }
    }
    return number == 1;
}

// The points along an axis on which a product's modes up to this shell neither are lost nor alias
// into the spectrum. The kernel needs a multiple of 4.
static int points_for(int shell, int top) {
    const int highest = shell_edge(shell, top);
    int points = (highest + (highest < top ? highest : top)) / 4 * 4 + 4;
    while (!has_small_factors(points)) {
        points += 4;
    }
    return points;
}

// Round-off that differs with the ranks, or from run to run, could tip a choice of terms.
static bool keeps_all_terms(const KineticKeys *keys) {
    return keys->transforms == BY_FFTW_MPI ||
           (keys->transforms == BY_FFTW && keys->plans == PLANS_MEASURED);
}

static int choose_terms(const Turning *turning, size_t density) {
    const Problem *problem = turning->space->problem;
    const double tolerance = keeps_all_terms(problem->keys) ? 0 : problem->keys->tolerance;
    int shell = 0;
    for (size_t i = 0; i < problem->interactions.count; i++) {
        const Interaction *interaction = &problem->interactions.items[i];
        if (interaction->of == density) {
            const int needed = terms_choose(
                turning->sensings[i], turning->surveys + survey_index(problem, 0, density),
                turning->surveys + survey_index(problem, 0, interaction->to), tolerance);
            shell = needed > shell ? needed : shell;
        }
    }
    return shell;
}

static void find_rate(Turning *turning, size_t density, Complex *rate) {
    const Space *space = turning->space;
    Passes *passes = &turning->passes;
    TurningTask *task = &passes->task;
    const int shell = choose_terms(turning, density);
    const int nx = points_for(shell, space->spectrum.top_x);
    const int ny = points_for(shell, space->spectrum.top_y);
    plane_fft_resize(turning->fft, nx, ny);
    task->own = turning->modes[density];
    passes_list(passes, space->problem, &turning->kernel, turning->sensings, density);

    const Tile slab = plane_fft_slab(turning->fft);
    plane_fft_to_grid(turning->fft, passes->all.items, passes->shared);
    sharing_gather(&turning->sharing, task->grid, (size_t)slab.index * (size_t)task->grid_fields,
                   slab.field_stride * value_size(space));
    plane_fft_to_grid(turning->fft, passes->all.items + passes->shared,
                      passes->all.count - passes->shared);
    const FftPass back = {task->own_harmonics, keep_lines, turning->kernel.tiles->turn,
                          &(Return){{task}, turning}};
    plane_fft_to_spectrum(turning->fft, &back, 1);
    if (turning->returned != turning->made) {
        sharing_return(&turning->sharing, turning->made, turning->returned, rate_bytes(turning));
    }
#pragma omp parallel for
    for (int column = 0; column < space->spectrum.columns; column++) {
        store_rate(turning, column, (double)nx * ny, rate);
    }
    turning->cost.transforms += passes->fields + back.fields;
    turning->cost.grid_points += (double)(passes->fields + back.fields) * nx * ny;
}

void turning_evaluate(Turning *turning, Complex *const *densities, Complex *const *rates) {
    const Space *space = turning->space;
    const size_t count = space->problem->densities.count;
#pragma omp parallel for collapse(2)
    for (int column = 0; column < space->spectrum.columns; column++) {
        for (size_t i = 0; i < count; i++) {
            find_modes(turning, i, column, densities[i]);
        }
    }
    survey_sum(space, turning->by_column, survey_index(space->problem, 1, 0), turning->surveys);
    for (size_t i = 0; i < count; i++) {
        sharing_gather(&turning->sharing, turning->modes[i],
                       (size_t)turning->sharing.slab.spectrum.columns, modes_bytes(space));
    }
    for (size_t i = 0; i < count; i++) {
        if (turning_acts_on(space->problem, i)) {
            find_rate(turning, i, rates[i]);
        }
    }
    turning->cost.evaluations++;
}

// Everything has room for the finest grid, on which nothing aliases.
static void allocate_grid(Turning *turning) {
    const Sharing *sharing = &turning->sharing;
    const Space *slab = &sharing->slab;
    const Problem *problem = slab->problem;
    const KineticKeys *keys = problem->keys;
    const int top = problem_top_mode(problem);
    const FftShape shape = {points_for(2 * (WAVE_SHELLS - 1), slab->spectrum.top_x),
                            points_for(2 * (WAVE_SHELLS - 1), slab->spectrum.top_y),
                            2 * top + 1,
                            {keys->precision == PRECISION_SINGLE, keys->plans == PLANS_MEASURED,
                             keys->transforms, keys->kernel},
                            count_below(most_transforms(problem), 0, sharing->count),
                            (size_t)problem_exchange_bytes(problem, team_size(slab->team))};
    turning->fft = plane_fft_new(slab->team, &slab->spectrum, shape);
    const Tile rows = plane_fft_slab(turning->fft);
    const size_t field =
        (size_t)team_reduce_one(slab->team, REDUCE_MAX, rows.index) * rows.field_stride;
    const int own_harmonics = count_below(top, sharing->index, sharing->count);
    const size_t grid_fields = (size_t)most_grid_fields(problem, sharing->count);
    turning->passes = passes_new(
        problem, (TurningTask){&slab->spectrum, top, sharing->index + 1, sharing->count,
                               own_harmonics, .rotations = rotations_new(slab),
                               .grid = allocate_aligned(grid_fields * field, value_size(slab)),
                               .paired_rate = allocate_aligned((size_t)own_harmonics * field,
                                                               value_size(slab))});
}

static TurningKernel kernel_of(const KineticKeys *keys) {
    if (keys->precision == PRECISION_SINGLE) {
        return (TurningKernel){CHOSEN_KERNEL(columns_single, keys->kernel),
                               CHOSEN_KERNEL(tiles_single, keys->kernel)};
    }
    return (TurningKernel){CHOSEN_KERNEL(columns_double, keys->kernel),
                           CHOSEN_KERNEL(tiles_double, keys->kernel)};
}

Turning *turning_new(const Space *space, const Harmonics *harmonics) {
    const Problem *problem = space->problem;
    Turning *turning = allocate(1, sizeof *turning);
    *turning = (Turning){
        .space = space,
        .harmonics = harmonics,
        .kernel = kernel_of(problem->keys),
        .sharing = sharing_new(space),
        .modes = allocate(problem->densities.count, sizeof(void *)),
        .by_column = allocate(survey_index(problem, space->spectrum.columns, 0), sizeof(Survey)),
        .surveys = allocate(survey_index(problem, 1, 0), sizeof(Survey)),
        .sensings = allocate(problem->interactions.count, sizeof(Sensing *))};
    const Space *slab = &turning->sharing.slab;
    for (size_t i = 0; i < problem->densities.count; i++) {
        turning->modes[i] = allocate_aligned((size_t)slab->spectrum.columns, modes_bytes(space));
    }
    for (size_t i = 0; i < problem->interactions.count; i++) {
        const Interaction *interaction = &problem->interactions.items[i];
        turning->sensings[i] =
            sensing_new(slab, interaction->keys, turning->modes[interaction->to]);
    }
    const int sharers = turning->sharing.count;
    turning->made = allocate_aligned((size_t)slab->spectrum.columns, rate_bytes(turning));
    turning->returned = sharers > 1
                            ? allocate_aligned((size_t)space->spectrum.columns * (size_t)sharers,
                                               rate_bytes(turning))
                            : turning->made;
    allocate_grid(turning);
    return turning;
}

void turning_release(Turning *turning) {
    const Problem *problem = turning->space->problem;
    for (size_t i = 0; i < problem->densities.count; i++) {
        free(turning->modes[i]);
    }
    for (size_t i = 0; i < problem->interactions.count; i++) {
        sensing_release(turning->sensings[i]);
    }
    plane_fft_release(turning->fft);
    sharing_release(&turning->sharing);
    free((void *)turning->passes.task.rotations);
    free(turning->passes.task.grid);
    free(turning->passes.task.paired_rate);
    passes_release(&turning->passes);
    if (turning->returned != turning->made) {
        free(turning->returned);
    }
    free(turning->made);
    free(turning->modes);
    free(turning->by_column);
    free(turning->surveys);
    free(turning->sensings);
    free(turning);
}

TurningCost turning_cost(const Turning *turning) {
    TurningCost cost = turning->cost;
    cost.work = plane_fft_work(turning->fft);
    return cost;
}
