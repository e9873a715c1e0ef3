#include "kinetic/start.h"

#include <stdlib.h>

#include "base/random.h"
#include "kinetic/mesh.h"
#include "store/array_file.h"

enum { NOISE_HARMONICS = 4, MAX_FILE_HEADINGS = 4096 };

static bool is_in_noise(const Space *space, double grain, int kx, int ky) {
    const Problem *problem = space->problem;
    return abs(kx) <= space->spectrum.top_x && abs(ky) <= space->spectrum.top_y &&
           hypot(kx / problem->lx, ky / problem->ly) * grain <= 1 + 1e-9;
}

// The coefficient of one mode. That of the opposite mode is its conjugate, so that u is real.
static Complex noise_at(RandomKey key, int kx, int ky, int harmonic) {
    const int leading = kx ? kx : ky ? ky : harmonic;
    const int sign = leading < 0 ? -1 : 1;
    key.id = sign * ((int64_t)kx * 4 * MAX_GRID_CELLS + ky);
    key.step = (int64_t)sign * harmonic;
    return leading ? unit_phase(sign * 2 * M_PI * random_draw(key).uniform[0]) : 0;
}

// Modes of equal size and random phase, keyed by wave number: a finer grid gets the same field.
static void make_random(const Space *space, const StartKeys *keys, RandomKey key, Complex *u) {
    const Problem *problem = space->problem;
    const Spectrum *spectrum = &space->spectrum;
    const int harmonics = (int)fmin(NOISE_HARMONICS, floor(problem->headings / 4.0));
    double modes = -1;
    for (int kx = -spectrum->top_x; kx <= spectrum->top_x; kx++) {
        for (int ky = -spectrum->top_y; ky <= spectrum->top_y; ky++) {
            modes += is_in_noise(space, keys->start_grain, kx, ky) ? 2 * harmonics + 1 : 0;
        }
    }
    for (size_t at = 0; at < space->size; at++) {
        const int kx = spectrum->first_column + (int)(at / space->column_size);
        const double heading =
            problem_heading(problem, (int)(at % space->column_size / spectrum->line));
        int ky = 0;
        u[at] = 0;
        if (spectrum_ky(spectrum, at % spectrum->line, &ky) &&
            is_in_noise(space, keys->start_grain, kx, ky)) {
            for (int harmonic = -harmonics; harmonic <= harmonics; harmonic++) {
                u[at] += noise_at(key, kx, ky, harmonic) * unit_phase(harmonic * heading);
            }
            u[at] = (kx == 0 && ky == 0) + u[at] * keys->start_noise / sqrt(modes);
        }
    }
}

// Adds `height` times a profile over the headings whose sum is 1.
static void add_headings(const Problem *problem, double mean, double spread, double height,
                         double *u) {
    double profile[MAX_HEADINGS];
    double sum = 0;
    // No narrower than the grid, on which it could otherwise vanish.
    spread = fmax(spread, 0.25 * M_PI / problem->headings);
    const int laps = (int)ceil(spread);
    for (int j = 0; j < problem->headings; j++) {
        profile[j] = isnan(mean) ? 1 : 0;
        for (int lap = -laps; !isnan(mean) && lap <= laps; lap++) {
            const double angle = wrap_angle(problem_heading(problem, j) - mean) + 2 * M_PI * lap;
            profile[j] += exp(-square(angle / spread));
        }
        sum += profile[j];
    }
    for (int j = 0; j < problem->headings; j++) {
        u[j] += height * profile[j] / sum;
    }
}

// A Gaussian or a ring at one point, with all its periodic images.
static void sample_bump(const Problem *problem, const StartKeys *keys, Vec3 place, double *u) {
    const bool ring = keys->start == SHAPE_RING;
    const double crest = ring ? keys->start_radius : 0;
    const double width = ring ? keys->start_thickness : keys->start_radius;
    const double range = crest + 6 * width;
    const Vec3 offset = vec3_sub(place, keys->start_centre.values);
    const int images_x = (int)(range / problem->lx + 0.5);
    const int images_y = (int)(range / problem->ly + 0.5);
    for (int i = -images_x; i <= images_x; i++) {
        for (int j = -images_y; j <= images_y; j++) {
            const double x = remainder(offset.x, problem->lx) + i * problem->lx;
            const double y = remainder(offset.y, problem->ly) + j * problem->ly;
            const double radius = hypot(x, y);
            // A ring's centre has no outward direction.
            const double heading =
                ring && radius == 0 ? (double)NAN : keys->start_heading + (ring ? atan2(y, x) : 0);
            if (radius < range) {
                add_headings(problem, heading, keys->start_spread,
                             exp(-square((radius - crest) / width)), u);
            }
        }
    }
}

static void make_bump(const Space *space, const StartKeys *keys, Complex *u) {
    const Problem *problem = space->problem;
    Mesh mesh = mesh_new(space, problem->nx, problem->ny);
#pragma omp parallel for schedule(dynamic, 64)
    for (size_t point = 0; point < mesh.rows * mesh.nx; point++) {
        sample_bump(problem, keys, mesh_place(&mesh, point),
                    mesh.u + point * (size_t)problem->headings);
    }
    mesh_transform(&mesh, u);
    mesh_release(&mesh);
}

// `shape` becomes (y, x, heading).
static ArrayFile *open_start(const StartTerm *term, size_t shape[3], Error *error) {
    char *dataset = format_string("/density/%s/u", term->keys->start_name);
    ArrayFile *file = array_file_open(term->keys->start_file, dataset, shape, error);
    free(dataset);
    if (file &&
        (shape[0] > MAX_GRID_CELLS || shape[1] > MAX_GRID_CELLS || shape[2] > MAX_FILE_HEADINGS)) {
        error_set(error, STATUS_BAD_INPUT,
                  "%s passes the limit of %d x %d x %d points; thin it out", term->keys->start_file,
                  MAX_GRID_CELLS, MAX_GRID_CELLS, MAX_FILE_HEADINGS);
        array_file_close(file);
        return NULL;
    }
    return file;
}

// The file's whole grid is held, and transformed, before it is cut down to the run's.
static bool check_room(const StartTerm *term, const size_t shape[3], int headings, const Team *team,
                       Error *error) {
    const double bytes =
        2 * sizeof(double) * (double)(shape[0] * shape[1]) * headings / team_size(team);
    return bytes <= team_memory_per_rank(team) / 2 ||
           FAIL_INPUT(error, "%s needs %s of memory on each rank; thin it out, or use more nodes",
                      term->keys->start_file, readable_bytes(bytes).chars);
}

// Ranks take turns at the rows.
static bool check_file(const StartTerm *term, int headings, const Team *team, Error *error) {
    size_t shape[3] = {0};
    ArrayFile *file = open_start(term, shape, error);
    bool ok = file && check_room(term, shape, headings, team, error);
    double *row = allocate(ok ? shape[1] * shape[2] : 0, sizeof *row);
    double sums[2] = {0}; // of the values, and of their magnitudes
    for (size_t y = (size_t)team_rank(team); ok && y < shape[0]; y += (size_t)team_size(team)) {
        ok = array_file_read(file, y, 1, row, error);
        for (size_t i = 0; ok && i < shape[1] * shape[2]; i++) {
            sums[0] += row[i];
            sums[1] += fabs(row[i]);
        }
    }
    free(row);
    array_file_close(file);
    team_reduce_reals(team, REDUCE_SUM, sums, 2);
    return ok && ((sums[0] >= sums[1] / 4 && sums[1] < 1e30) ||
                  FAIL_INPUT(error, "%s is largely negative, or beyond 1e30; a density is neither",
                             term->keys->start_file));
}

bool start_check_files(const Problem *problem, const Team *team, Error *error) {
    for (size_t i = 0; i < problem->starts.count; i++) {
        const StartTerm *term = &problem->starts.items[i];
        if (term->keys->start == SHAPE_FILE &&
            !team_agree(team, check_file(term, problem->headings, team, error), error)) {
            return section_blame(term->section, "start_file", error);
        }
    }
    return true;
}

// Trigonometric interpolation from `from` headings to `to`, as a matrix by new and old heading.
static double *heading_interpolation(size_t from, size_t to) {
    double *matrix = allocate(from * to, sizeof *matrix);
    const size_t top = (from < to ? from : to) / 2;
    for (size_t at = 0; at < from * to; at++) {
        const size_t new_heading = at / from;
        const double angle =
            2 * M_PI * ((double)new_heading / (double)to - (double)(at % from) / (double)from);
        for (size_t harmonic = 0; harmonic <= top; harmonic++) {
            const double copies = harmonic == 0 || 2 * harmonic == from ? 1 : 2;
            matrix[at] += copies * cos((double)harmonic * angle) / (double)from;
        }
    }
    return matrix;
}

static bool read_rows(ArrayFile *file, size_t file_headings, const Mesh *mesh, Error *error) {
    const size_t headings = (size_t)mesh->space->problem->headings;
    double *matrix = heading_interpolation(file_headings, headings);
    double *row = allocate(mesh->nx * file_headings, sizeof *row);
    bool ok = true;
    for (size_t y = 0; ok && y < mesh->rows; y++) {
        ok = array_file_read(file, mesh->first_row + y, 1, row, error);
        for (size_t at = 0; at < mesh->nx * headings; at++) {
            double sum = 0;
            for (size_t j = 0; j < file_headings; j++) {
                sum += matrix[at % headings * file_headings + j] *
                       row[at / headings * file_headings + j];
            }
            mesh->u[y * mesh->nx * headings + at] = sum;
        }
    }
    free(row);
    free(matrix);
    return ok;
}

static void shift(const Space *space, Vec3 by, Complex *u) {
    for (size_t at = 0; at < space->size; at++) {
        const double kx = space_kx(space, (int)(at / space->column_size));
        u[at] *= unit_phase(-kx * by.x - space_ky(space, at % space->spectrum.line) * by.y);
    }
}

static bool make_from_file(const Space *space, const StartTerm *term, Complex *u, Error *error) {
    size_t shape[3] = {0};
    ArrayFile *file = open_start(term, shape, error);
    bool ok = team_agree(space->team, file != NULL, error);
    if (ok) {
        Mesh mesh = mesh_new(space, (int)shape[1], (int)shape[0]);
        ok = team_agree(space->team, read_rows(file, shape[2], &mesh, error), error);
        mesh_transform(&mesh, u);
        mesh_release(&mesh);
        shift(space, term->keys->start_shift.values, u);
    }
    array_file_close(file);
    return ok;
}

static bool add_term(const Space *space, size_t index, int64_t seed, Complex *shape, Complex *u,
                     Error *error) {
    const StartTerm *term = &space->problem->starts.items[index];
    const StartKeys *keys = term->keys;
    if (keys->start == SHAPE_RANDOM) {
        make_random(space, keys, (RandomKey){seed, RANDOM_DENSITY, (int64_t)index}, shape);
    } else if (keys->start != SHAPE_FILE) {
        make_bump(space, keys, shape);
    } else if (!make_from_file(space, term, shape, error)) {
        return section_blame(term->section, "start_file", error);
    }
    const double found = space_mass(space, shape);
    if (keys->mass > 0 && !(found > 0)) {
        return FAIL_KEY(error, term->section, "mass",
                        "the shape is zero at every grid point; widen it, or raise kinetic.cells");
    }
    const double scale = isnan(keys->mass) ? 1 : keys->mass > 0 ? keys->mass / found : 0;
    for (size_t at = 0; at < space->size; at++) {
        u[at] += scale * shape[at];
    }
    return true;
}

bool start_density(const Space *space, size_t density, int64_t seed, Complex *u, Error *error) {
    Complex *shape = space_allocate(space);
    bool ok = true;
    for (size_t i = 0; ok && i < space->problem->starts.count; i++) {
        ok = space->problem->starts.items[i].density != density ||
             add_term(space, i, seed, shape, u, error);
    }
    free(shape);
    return ok;
}
