#include "kinetic/start/start.h"

#include <stdlib.h>

#include "base/maths/random.h"
#include "kinetic/start/mesh.h"

enum { NOISE_HARMONICS = 4 };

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
        const int kx = spectrum_kx(spectrum, (int)(at / space->column_size));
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
                problem_add_headings(problem, heading, keys->start_spread,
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

static bool add_term(const Space *space, size_t index, int64_t seed, Complex *shape, Complex *u,
                     Error *error) {
    const StartTerm *term = &space->problem->starts.items[index];
    const StartKeys *keys = term->keys;
    if (keys->start == SHAPE_RANDOM) {
        make_random(space, keys, (RandomKey){seed, RANDOM_DENSITY, (int64_t)index}, shape);
    } else if (keys->start != SHAPE_FILE) {
        make_bump(space, keys, shape);
    } else if (!start_from_file(space, term, shape, error)) {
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
    SCOPED Complex *shape = space_allocate(space);
    bool ok = true;
    for (size_t i = 0; ok && i < space->problem->starts.count; i++) {
        ok = space->problem->starts.items[i].density != density ||
             add_term(space, i, seed, shape, u, error);
    }
    return ok;
}
