#include "kinetic/measures/groups.h"

#include <float.h>

#include "kinetic/measures/band.h"

// The field's largest value becomes this integer, which leaves room for the second moments.
#define FULL_SCALE 0x1p44

typedef struct {
    DensityField field;
    double threshold;
    int64_t marked;     // a point of the whole grid, or -1
    double unit;        // of rho and of the flux
    double cell[PLANE]; // m
    double side[PLANE];
} GroupSearch;

static GroupSearch search_new(DensityField field, double threshold, int64_t marked) {
    const Mesh *mesh = field.mesh;
    const Problem *problem = mesh->space->problem;
    double largest = 0;
    for (size_t point = 0; point < mesh->rows * mesh->nx; point++) {
        const double *flux = field.flux + AXES * point;
        largest = fmax(largest, fmax(field.rho[point], fmax(fabs(flux[X]), fabs(flux[Y]))));
    }
    team_reduce_reals(mesh->space->team, REDUCE_MAX, &largest, 1);
    return (GroupSearch){field,
                         threshold,
                         marked,
                         fmax(largest / FULL_SCALE, DBL_MIN),
                         {problem->lx / problem->nx, problem->ly / problem->ny},
                         {problem->lx, problem->ly}};
}

static WideSum in_units(const GroupSearch *search, double value) {
    return llrint(value / search->unit);
}

// The dense cells of one of this rank's rows, from `first` to the next gap.
static Patch run_from(const GroupSearch *search, size_t row, int32_t first) {
    const Mesh *mesh = search->field.mesh;
    const double *rho = search->field.rho + row * mesh->nx;
    const double *flux = search->field.flux + AXES * row * mesh->nx;
    const int32_t y = (int32_t)(mesh->first_row + row);
    const int64_t row_start = y * (int64_t)mesh->nx;
    Patch run = {.low = {first, y, first, y}, .name = row_start + first};
    WideSum along = 0;
    WideSum along_squared = 0;
    int64_t x = first;
    for (; x < (int64_t)mesh->nx && rho[x] > search->threshold; x++) {
        const WideSum mass = in_units(search, fmax(rho[x], search->unit));
        run.mass += mass;
        run.rho += mass * mass;
        run.flux[X] += in_units(search, flux[AXES * x + X]);
        run.flux[Y] += in_units(search, flux[AXES * x + Y]);
        along += mass * x;
        along_squared += mass * x * x;
        run.name = row_start + x == search->marked ? MARKED : run.name;
    }
    const WideSum sums[PLANE] = {along, run.mass * y};
    const WideSum products[] = {along_squared, along * y, run.mass * y * y};
    for (int a = 0; a < COORDINATES; a++) {
        run.high[a] = a % PLANE == X ? (int32_t)x - 1 : y;
        run.first[a] = sums[a % PLANE];
        for (int b = 0; b < COORDINATES; b++) {
            run.second[a][b] = products[a % PLANE + b % PLANE];
        }
    }
    return run;
}

static PatchTally tally_groups(const GroupSearch *search) {
    const Mesh *mesh = search->field.mesh;
    Band band = band_new(mesh->nx);
    Band one_row = band_new(mesh->nx);
    for (size_t row = 0; row < mesh->rows; row++) {
        band_begin_row(&one_row);
        for (int32_t x = 0; x < (int32_t)mesh->nx; x++) {
            if (search->field.rho[row * mesh->nx + (size_t)x] > search->threshold) {
                const Patch run = run_from(search, row, x);
                band_add_run(&one_row, &run);
                x = run.high[X];
            }
        }
        band_end_row(&one_row);
        band_append(&band, &one_row);
    }
    const PatchTally tally = band_tally_all(&band, mesh->space->team, mesh->ny);
    band_release(&band);
    band_release(&one_row);
    return tally;
}

static double mass_of(const GroupSearch *search, WideSum mass) {
    return (double)mass * search->unit * search->cell[X] * search->cell[Y];
}

static int coordinate_for(const Patch *group, int axis) {
    return group->circles[axis] ? PLANE + axis : axis;
}

static double mean_cell(const Patch *group, int axis) {
    return (double)group->first[coordinate_for(group, axis)] / (double)group->mass;
}

static Vec3 place_of(const GroupSearch *search, double x, double y) {
    return vec3(x * search->cell[X] - search->side[X] / 2,
                y * search->cell[Y] - search->side[Y] / 2, 0);
}

// A cell's own extent counts too, so that no variance is zero.
static double covariance(const GroupSearch *search, const Patch *group, int a, int b) {
    const WideSum product = group->second[coordinate_for(group, a)][coordinate_for(group, b)];
    return search->cell[a] * search->cell[b] *
           ((double)product / (double)group->mass - mean_cell(group, a) * mean_cell(group, b) +
            (a == b) / 12.0);
}

static double polarisation_of(const Patch *group) {
    return hypot((double)group->flux[X], (double)group->flux[Y]) / (double)group->mass;
}

static void describe(Groups *groups, const GroupSearch *search, const Patch *group) {
    const Vec3 centre = place_of(search, mean_cell(group, X), mean_cell(group, Y));
    const double xx = covariance(search, group, X, X);
    const double yy = covariance(search, group, Y, Y);
    const double xy = covariance(search, group, X, Y);
    const double mean = (xx + yy) / 2;
    const double split = hypot((xx - yy) / 2, xy);
    const double heading = atan2((double)group->flux[Y], (double)group->flux[X]);
    const double lengthwise = (xx - yy) / 2 * cos(2 * heading) + xy * sin(2 * heading);
    groups->x = remainder(centre.x, search->side[X]);
    groups->y = remainder(centre.y, search->side[Y]);
    groups->size = sqrt(2 * mean);
    groups->aspect = sqrt((mean + split) / (mean - split));
    // The mean heading of a group at a standstill is only round-off, so it is not used.
    groups->length_to_width =
        polarisation_of(group) > 1e-6 ? sqrt((mean + lengthwise) / (mean - lengthwise)) : 1;
}

Groups groups_find(DensityField field, double threshold, double mass) {
    const GroupSearch search = search_new(field, threshold, -1);
    const PatchTally tally = tally_groups(&search);
    Groups groups = {tally.count};
    if (tally.count > 0) {
        groups.share = mass_of(&search, tally.heaviest.mass) / mass;
        groups.second_share = mass_of(&search, tally.second_mass) / mass;
        describe(&groups, &search, &tally.heaviest);
    }
    return groups;
}

Region groups_find_around(DensityField field, double threshold, size_t point) {
    const GroupSearch search = search_new(field, threshold, (int64_t)point);
    const Patch group = tally_groups(&search).marked;
    if (group.name != MARKED) {
        return (Region){0};
    }
    const int x = coordinate_for(&group, X);
    const int y = coordinate_for(&group, Y);
    return (Region){mass_of(&search, group.mass),
                    (double)group.rho / (double)group.mass * search.unit,
                    polarisation_of(&group),
                    place_of(&search, mean_cell(&group, X), mean_cell(&group, Y)),
                    place_of(&search, group.low[x] - 0.5, group.low[y] - 0.5),
                    place_of(&search, group.high[x] + 0.5, group.high[y] + 0.5)};
}
