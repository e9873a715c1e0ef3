#include "kinetic/measures/observer.h"

#include <stdlib.h>
#include <string.h>

// Modes beyond this fraction of the highest count towards `high_modes` and `high_harmonics`.
#define HIGH 0.8

typedef struct {
    double *rho; // on the mesh's rows
    bool warned_of_cells, warned_of_headings;
} Observed;

struct Observer {
    const Kinetic *kinetic;
    Mesh mesh;
    size_t points; // on this rank
    double cell_area;
    Observed *densities;
    double *flux; // of the density last looked at: u times its heading, integrated; z is 0
};

Observer *observer_new(const Kinetic *kinetic) {
    const Problem *problem = &kinetic->problem;
    Observer *observer = allocate(1, sizeof *observer);
    *observer = (Observer){kinetic, mesh_new(&kinetic->space, problem->nx, problem->ny)};
    observer->points = observer->mesh.rows * observer->mesh.nx;
    observer->cell_area = problem->lx / problem->nx * problem->ly / problem->ny;
    observer->flux = allocate(AXES * observer->points, sizeof *observer->flux);
    observer->densities = allocate(problem->own_densities, sizeof *observer->densities);
    for (size_t i = 0; i < problem->own_densities; i++) {
        observer->densities[i].rho = allocate(observer->points, sizeof(double));
    }
    return observer;
}

void observer_release(Observer *observer) {
    for (size_t i = 0; i < observer->kinetic->problem.own_densities; i++) {
        free(observer->densities[i].rho);
    }
    free(observer->densities);
    free(observer->flux);
    mesh_release(&observer->mesh);
    free(observer);
}

void observer_serialise(Observer *observer, const Checkpoint *checkpoint) {
    static const Member members[] = {MEMBER(Observed, warned_of_cells, BOOL, "1"),
                                     MEMBER(Observed, warned_of_headings, BOOL, "1")};
    serialise_records(checkpoint, RECORD_TYPE("kinetic", Observed, members), observer->densities,
                      observer->kinetic->problem.own_densities);
}

// Fills the mesh, the density's rho and the flux.
static void evaluate_density(Observer *observer, size_t density) {
    const Problem *problem = &observer->kinetic->problem;
    const size_t headings = (size_t)problem->headings;
    Complex directions[MAX_HEADINGS];
    for (size_t j = 0; j < headings; j++) {
        directions[j] = unit_phase(problem_heading(problem, (int)j));
    }
    mesh_evaluate(&observer->mesh, observer->kinetic->u[density]);
#pragma omp parallel for
    for (size_t point = 0; point < observer->points; point++) {
        double rho = 0;
        Complex flux = 0;
        for (size_t j = 0; j < headings; j++) {
            const double share =
                observer->mesh.u[point * headings + j] * 2 * M_PI / (double)headings;
            rho += share;
            flux += share * directions[j];
        }
        observer->densities[density].rho[point] = rho;
        observer->flux[AXES * point + X] = creal(flux);
        observer->flux[AXES * point + Y] = cimag(flux);
    }
}

DensityField observer_field(Observer *observer, size_t density) {
    evaluate_density(observer, density);
    return (DensityField){&observer->mesh, observer->densities[density].rho, observer->flux};
}

// The direction of a summed vector, or 0 if that is only round-off.
static double direction_of(const double sum[2], double whole) {
    return hypot(sum[X], sum[Y]) > 1e-9 * whole ? atan2(sum[Y], sum[X]) : 0;
}

// How far the lowest point of the crest round the centre stands above the density there, as a share
// of the peak: 1 for an even ring with an empty core, and 0 for a mound or a broken ring.
static double ring_about(const Observer *observer, const double *rho, Vec3 centre) {
    const Problem *problem = &observer->kinetic->problem;
    enum { SECTORS = 12, CORE = SECTORS };
    double highest[SECTORS + 1] = {0};
    for (size_t point = 0; point < observer->points; point++) {
        const Vec3 offset = vec3_sub(mesh_place(&observer->mesh, point), centre);
        const double x = remainder(offset.x, problem->lx);
        const double y = remainder(offset.y, problem->ly);
        // 0.55 and 0.37 keep grid points off the zones' borders, where rounding would decide.
        const bool in_core = x * x + y * y < 0.55 * observer->cell_area;
        const int zone =
            in_core ? CORE : (int)(atan2(y, x) / (2 * M_PI) * SECTORS + SECTORS + 0.37) % SECTORS;
        highest[zone] = fmax(highest[zone], rho[point]);
    }
    team_reduce_reals(observer->mesh.space->team, REDUCE_MAX, highest, COUNT_OF(highest));
    double lowest = HUGE_VAL;
    double peak = 0;
    for (int sector = 0; sector < SECTORS; sector++) {
        lowest = fmin(lowest, highest[sector]);
        peak = fmax(peak, highest[sector]);
    }
    return ratio(fmax(lowest - highest[CORE], 0), peak);
}

// The centre is the circular mean on each axis, which is right across periodic faces.
static void measure_motion(const Observer *observer, size_t density, const char *name,
                           Measures *measures) {
    const Problem *problem = &observer->kinetic->problem;
    const double *rho = observer->densities[density].rho;
    enum { MASS, FLUX, ROUND_X = FLUX + 2, ROUND_Y = ROUND_X + 2, SUMS = ROUND_Y + 2 };
    double sums[SUMS] = {0};
    for (size_t point = 0; point < observer->points; point++) {
        const Vec3 place = mesh_place(&observer->mesh, point);
        sums[MASS] += rho[point];
        sums[FLUX + X] += observer->flux[AXES * point + X];
        sums[FLUX + Y] += observer->flux[AXES * point + Y];
        sums[ROUND_X + X] += rho[point] * cos(2 * M_PI * place.x / problem->lx);
        sums[ROUND_X + Y] += rho[point] * sin(2 * M_PI * place.x / problem->lx);
        sums[ROUND_Y + X] += rho[point] * cos(2 * M_PI * place.y / problem->ly);
        sums[ROUND_Y + Y] += rho[point] * sin(2 * M_PI * place.y / problem->ly);
    }
    team_reduce_reals(observer->mesh.space->team, REDUCE_SUM, sums, SUMS);
    const Vec3 centre =
        vec3(direction_of(sums + ROUND_X, sums[MASS]) / (2 * M_PI) * problem->lx,
             direction_of(sums + ROUND_Y, sums[MASS]) / (2 * M_PI) * problem->ly, 0);
    double about[2] = {0}; // the spin, and the distance from the centre
    for (size_t point = 0; point < observer->points; point++) {
        const Vec3 offset = vec3_sub(mesh_place(&observer->mesh, point), centre);
        const double x = remainder(offset.x, problem->lx);
        const double y = remainder(offset.y, problem->ly);
        const double *flux = observer->flux + AXES * point;
        // Softened, since a cell at the very centre has no outward direction.
        about[0] += (x * flux[Y] - y * flux[X]) / sqrt(x * x + y * y + 1e-4 * observer->cell_area);
        about[1] += rho[point] * hypot(x, y);
    }
    team_reduce_reals(observer->mesh.space->team, REDUCE_SUM, about, 2);
    measures_add(measures, name, "polarisation",
                 ratio(hypot(sums[FLUX + X], sums[FLUX + Y]), sums[MASS]));
    measures_add(measures, name, "heading", direction_of(sums + FLUX, sums[MASS]));
    measures_add(measures, name, "rotation", ratio(fabs(about[0]), sums[MASS]));
    measures_add(measures, name, "spin", ratio(about[0], sums[MASS]));
    measures_add(measures, name, "centre_x", centre.x);
    measures_add(measures, name, "centre_y", centre.y);
    measures_add(measures, name, "spread", ratio(about[1], sums[MASS]));
    measures_add(measures, name, "ring", ring_about(observer, rho, centre));
}

static void measure_shape(Observer *observer, size_t density, const char *name,
                          Measures *measures) {
    const Kinetic *kinetic = observer->kinetic;
    const Problem *problem = &kinetic->problem;
    const double *rho = observer->densities[density].rho;
    double most[2] = {-HUGE_VAL, -HUGE_VAL}; // of rho, and of minus u
    for (size_t point = 0; point < observer->points; point++) {
        most[0] = fmax(most[0], rho[point]);
    }
    for (size_t i = 0; i < observer->points * (size_t)problem->headings; i++) {
        most[1] = -observer->mesh.u[i] > most[1] ? -observer->mesh.u[i] : most[1];
    }
    team_reduce_reals(kinetic->space.team, REDUCE_MAX, most, 2);
    const double mass = space_mass(&kinetic->space, kinetic->u[density]);
    const double threshold =
        fmax(problem->keys->group_threshold * most[0], 1.5 * mass / (problem->lx * problem->ly));
    const Groups groups =
        groups_find((DensityField){&observer->mesh, rho, observer->flux}, threshold, mass);
    measures_add(measures, name, "mass", mass);
    measures_add(measures, name, "peak", most[0]);
    measures_add(measures, name, "lowest", 0 - most[1]);
    measures_add_count(measures, name, "groups", groups.count);
    measures_add(measures, name, "group_share", groups.share);
    measures_add(measures, name, "second_group_share", groups.second_share);
    measures_add(measures, name, "group_x", groups.x);
    measures_add(measures, name, "group_y", groups.y);
    measures_add(measures, name, "group_size", groups.size);
    measures_add(measures, name, "aspect_ratio", groups.aspect);
    measures_add(measures, name, "length_to_width", groups.length_to_width);
}

enum { ALL_MODES, HIGH_IN_SPACE, HIGH_IN_HEADING, ENERGIES };

static void sum_energies(const Kinetic *kinetic, const Complex *u, double *energies) {
    const Space *space = &kinetic->space;
    const Spectrum *spectrum = &space->spectrum;
    const int headings = kinetic->problem.headings;
    Complex *modes = harmonics_scratch(kinetic->harmonics);
    for (int column = 0; column < spectrum->columns; column++) {
        memcpy(modes, u + space_line(space, column, 0), space->column_size * sizeof *modes);
        harmonics_transform(kinetic->harmonics, modes, true);
        for (size_t at = 0; at < space->column_size; at++) {
            const int slot = (int)(at / spectrum->line);
            const double energy = space_multiplicity(space, column) * norm_squared(modes[at]);
            int ky = 0;
            spectrum_ky(spectrum, at % spectrum->line, &ky);
            const bool high = spectrum_kx(spectrum, column) > HIGH * spectrum->top_x ||
                              abs(ky) > HIGH * spectrum->top_y;
            energies[ALL_MODES] += energy;
            energies[HIGH_IN_SPACE] += high ? energy : 0;
            energies[HIGH_IN_HEADING] +=
                fmin(slot, headings - slot) > HIGH * (headings - 1) / 2 ? energy : 0;
        }
    }
    team_reduce_reals(space->team, REDUCE_SUM, energies, ENERGIES);
}

static void measure_resolution(Observer *observer, size_t density, const char *name,
                               Measures *measures, Text *warnings) {
    const Kinetic *kinetic = observer->kinetic;
    Observed *observed = &observer->densities[density];
    double energies[ENERGIES] = {0};
    sum_energies(kinetic, kinetic->u[density], energies);
    const struct {
        const char *measure, *key;
        int energy;
        bool *warned;
    } axes[] = {{"high_modes", "cells", HIGH_IN_SPACE, &observed->warned_of_cells},
                {"high_harmonics", "headings", HIGH_IN_HEADING, &observed->warned_of_headings}};
    for (size_t i = 0; i < COUNT_OF(axes); i++) {
        const double share = sqrt(ratio(energies[axes[i].energy], energies[ALL_MODES]));
        measures_add(measures, name, axes[i].measure, share);
        if (share > kinetic->problem.keys->resolution_warning && !*axes[i].warned) {
            *axes[i].warned = true;
            text_add(warnings,
                     "density %s is under-resolved at t = %.6g: its highest modes hold %.0f%% "
                     "of it; raise kinetic.%s, or lower its mass\n",
                     name, kinetic->time, 100 * share, axes[i].key);
        }
    }
}

// The cosine of the angle between two densities: 1 for the same shape, 0 where they never meet.
static void measure_overlap(const Observer *observer, size_t first, size_t second,
                            Measures *measures) {
    const Density *densities = observer->kinetic->problem.densities.items;
    const double *a = observer->densities[first].rho;
    const double *b = observer->densities[second].rho;
    double sums[3] = {0};
    for (size_t point = 0; point < observer->points; point++) {
        sums[0] += a[point] * b[point];
        sums[1] += a[point] * a[point];
        sums[2] += b[point] * b[point];
    }
    team_reduce_reals(observer->mesh.space->team, REDUCE_SUM, sums, 3);
    SCOPED char *name = format_string("overlap.%s", densities[second].name);
    measures_add(measures, densities[first].name, name, ratio(sums[0], sqrt(sums[1] * sums[2])));
}

static const MeasureInfo info[] = {
    {"mass", "kg", "The total mass of the density."},
    {"peak", "kg/m2", "The highest density at any place, with all headings added together."},
    {"lowest", "kg/m2/rad",
     "The lowest density at any place and heading. It goes below zero where too coarse a grid "
     "makes ripples."},
    {"groups", "",
     "The number of groups. A group is a connected region where the density is above "
     "group_threshold times its peak, and above 1.5 times its mean."},
    {"group_share", "", "The share of the mass in the heaviest group."},
    {"second_group_share", "", "The share of the mass in the second heaviest group."},
    {"group_x", "m", "The heaviest group's centre, along x."},
    {"group_y", "m", "The heaviest group's centre, along y."},
    {"group_size", "m",
     "The radius of the heaviest group, as the root mean square distance of its mass from its "
     "centre."},
    {"aspect_ratio", "",
     "How oval the heaviest group is: its longest axis divided by its shortest."},
    {"length_to_width", "",
     "The heaviest group's length along its heading, divided by its width across it."},
    {"polarisation", "",
     "How alike the headings are: 1 if all swim one way, and 0 if they point every way. It is the "
     "length of the mean unit heading."},
    {"heading", "rad", "The direction of the mean heading, anticlockwise from +x."},
    {"rotation", "",
     "How well the density circles its centre, in either direction: 1 for a perfect mill, and 0 "
     "for none."},
    {"spin", "",
     "The rotation with its sign: 1 for a perfect anticlockwise mill, and -1 for a clockwise one."},
    {"centre_x", "m",
     "The density's centre along x. It is a circular mean, which allows for a group that straddles "
     "the edge of the box."},
    {"centre_y", "m",
     "The density's centre along y. It is a circular mean, which allows for a group that straddles "
     "the edge of the box."},
    {"spread", "m", "The mean distance of the mass from the density's centre."},
    {"ring", "",
     "How like a ring the density is: 1 for an even ring with an empty core, and 0 for a mound or "
     "a broken ring. It is the height of the lowest of 12 sectors' crests above the centre, as a "
     "share of the peak."},
    {"high_modes", "",
     "How much of the density lies in the finest fifth of the grid's waves, as a share of its root "
     "mean square. If this is large, raise kinetic.cells."},
    {"high_harmonics", "",
     "How much of the density lies in the finest fifth of its waves over heading, as a share of "
     "its root mean square. If this is large, raise kinetic.headings."},
    {"overlap.*", "",
     "How much this density overlaps the other one named: 1 if they have the same shape and place, "
     "and 0 if they do not meet. It is their cosine similarity."},
    {0},
};

const MeasureTable density_measures = {"A density", "density", info, .is_dimensionless = true};
const MeasureTable hosted_density_measures = {"A density", "density", info};

void observer_measure(Observer *observer, Measures *measures, Text *warnings) {
    const Problem *problem = &observer->kinetic->problem;
    for (size_t i = 0; i < problem->own_densities; i++) {
        const char *name = problem->densities.items[i].name;
        evaluate_density(observer, i);
        measure_shape(observer, i, name, measures);
        measure_motion(observer, i, name, measures);
        measure_resolution(observer, i, name, measures, warnings);
    }
    for (size_t first = 0; first < problem->own_densities; first++) {
        for (size_t second = first + 1; second < problem->own_densities; second++) {
            measure_overlap(observer, first, second, measures);
        }
    }
}

void observer_write(Observer *observer, Snapshot *snapshot) {
    const Problem *problem = &observer->kinetic->problem;
    const Mesh *mesh = &observer->mesh;
    const bool hosted = problem_is_hosted(problem);
    for (size_t i = 0; i < problem->own_densities; i++) {
        evaluate_density(observer, i);
        SCOPED char *group = format_string("density/%s", problem->densities.items[i].name);
        const MeshField rho = {group,
                               "rho",
                               hosted ? "kg/m2" : "1",
                               mesh->nx,
                               mesh->ny,
                               0,
                               problem->lx,
                               problem->ly,
                               mesh->first_row,
                               mesh->rows,
                               observer->densities[i].rho};
        MeshField fields[] = {rho, rho, rho};
        fields[1].name = "flux";
        fields[1].depth = AXES;
        fields[1].values = observer->flux;
        fields[2].name = "u";
        fields[2].units = hosted ? "kg/m2/rad" : "1";
        fields[2].depth = (size_t)problem->headings;
        fields[2].values = mesh->u;
        snapshot_add_mesh(snapshot, fields, COUNT_OF(fields), 2);
    }
}
