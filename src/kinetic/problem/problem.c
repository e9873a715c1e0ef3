#include "kinetic/problem/problem.h"

#include <stdlib.h>
#include <strings.h>

#include "input/text/nearest.h"

// The cost of a kernel's transform grows with the square of its range in cells.
#define LONGEST_RANGE_IN_CELLS 8192

static bool check_pair(const Section *section, const char *key, Numbers numbers, Error *error) {
    return numbers.count == 0 || numbers.count == 2 ||
           FAIL_KEY(error, section, key, "this model is 2D; write two numbers");
}

static bool read_grid(Problem *problem, const Scenario *scenario, const Host *host, Error *error) {
    const Section *box = scenario_next(scenario, &box_section, NULL);
    const Section *section = scenario_next(scenario, &kinetic_section, NULL);
    const Numbers size =
        host ? (Numbers){2, vec3(host->lx, host->ly, 0)} : ((const BoxKeys *)box->values)->size;
    KineticKeys *keys = section->values;
    if (keys->cells.count == 1) {
        keys->cells = (Numbers){2, vec3(keys->cells.values.x, keys->cells.values.x, 0)};
    }
    const Vec3 cells = keys->cells.values;
    if (!check_pair(box, "size", size, error) ||
        !check_pair(section, "cells", keys->cells, error)) {
        return false;
    }
    if (cells.x != floor(cells.x) || cells.y != floor(cells.y)) {
        return FAIL_KEY(error, section, "cells", "write whole numbers");
    }
    if ((int)keys->precision == UNSET) {
        keys->precision = keys->tolerance >= 1e-5 ? PRECISION_SINGLE : PRECISION_DOUBLE;
    }
    if ((int)keys->plans == UNSET) {
        keys->plans = keys->precision == PRECISION_DOUBLE ? PLANS_MEASURED : PLANS_ESTIMATED;
    }
    *problem = (Problem){keys,         size.values.x, size.values.y,
                         (int)cells.x, (int)cells.y,  (int)keys->headings};
    if (keys->precision == PRECISION_SINGLE && keys->tolerance < 1e-6) {
        return FAIL_KEY(error, section, "precision",
                        "single cannot meet a tolerance below 1e-6; write double or auto");
    }
    if (!transforms_are_built(keys->transforms)) {
        return FAIL_KEY(error, section, "transforms",
                        "this build lacks FFTW's MPI libraries; write own, or install "
                        "libfftw3-mpi-dev and build again");
    }
    return kernel_check(keys->kernel, error) || section_blame(section, "kernel", error);
}

// Looks up the density that a key names. Left to auto, it is `fallback`, unless that is NULL.
static bool find_density(const Problem *problem, const Section *section, const char *key,
                         char **name, const char *fallback, size_t *index, Error *error) {
    if (!*name && !fallback) {
        return FAIL_KEY(error, section, key, "there are several densities; name one");
    }
    if (!*name) {
        *name = copy_string(fallback);
    }
    Nearest nearest = {.typed = *name};
    for (*index = 0; *index < problem->densities.count; ++*index) {
        if (strcasecmp(problem->densities.items[*index].name, *name) == 0) {
            return true;
        }
        nearest_offer(&nearest, problem->densities.items[*index].name);
    }
    return FAIL_KEY(error, section, key, "there is no [density.%s]; did you mean %s?", *name,
                    nearest.best);
}

static const char *only_density(const Problem *problem) {
    return problem->densities.count == 1 ? problem->densities.items[0].name : NULL;
}

static bool add_start(Problem *problem, const Section *section, size_t density, Error *error) {
    StartKeys *keys = section->values;
    if ((int)keys->start == UNSET) {
        keys->start = keys->start_file ? SHAPE_FILE : SHAPE_RANDOM;
    }
    if (keys->start == SHAPE_FILE && !keys->start_file) {
        return FAIL_KEY(error, section, "start", "no file is named; add start_file = PATH");
    }
    if (isnan(keys->mass) && keys->start != SHAPE_FILE) {
        keys->mass = keys->start == SHAPE_RANDOM ? 4 * M_PI * problem->lx * problem->ly : 1;
    }
    resolve_auto(&keys->start_grain,
                 fmax(fmin(problem->lx, problem->ly) / 8,
                      4 * fmax(problem->lx / problem->nx, problem->ly / problem->ny)));
    resolve_auto(&keys->start_blur, 2 * fmax(problem->lx / problem->nx, problem->ly / problem->ny));
    if (!keys->start_name) {
        keys->start_name = copy_string(problem->densities.items[density].name);
    }
    const double longest = fmax(problem->lx, problem->ly);
    const bool is_bump = keys->start == SHAPE_GAUSSIAN || keys->start == SHAPE_RING;
    if (is_bump && fmax(keys->start_radius, keys->start_thickness) > 2 * longest) {
        return FAIL_KEY(error, section,
                        keys->start_radius > 2 * longest ? "start_radius" : "start_thickness",
                        "it is over twice the box; lower it, or enlarge ocean.size");
    }
    LIST_PUSH(problem->starts, (StartTerm){section, keys, density});
    return check_pair(section, "start_centre", keys->start_centre, error) &&
           check_pair(section, "start_shift", keys->start_shift, error);
}

static bool add_density(Problem *problem, const Section *section, Error *error) {
    DensityKeys *keys = section->values;
    if ((int)keys->motion == UNSET) {
        keys->motion = keys->velocity.count > 0 ? MOTION_CARRIED : MOTION_DYNAMIC;
    }
    if (keys->motion == MOTION_CARRIED && keys->velocity.count == 0) {
        return FAIL_KEY(error, section, "motion", "no velocity is given; add velocity = VX VY");
    }
    LIST_PUSH(problem->densities, (Density){section->name, keys});
    return check_pair(section, "velocity", keys->velocity, error) &&
           add_start(problem, section, problem->densities.count - 1, error);
}

static bool add_group(Problem *problem, const Section *section, Error *error) {
    GroupKeys *keys = section->values;
    size_t density = 0;
    return find_density(problem, section, "of", &keys->of, only_density(problem), &density,
                        error) &&
           add_start(problem, section, density, error);
}

bool interaction_resolve(const Section *section, Error *error) {
    InteractionKeys *keys = section->values;
    if ((int)keys->kind == UNSET) {
        return FAIL_KEY(error, section, "kind", "write attraction, repulsion or alignment");
    }
    const double sign = keys->kind == REPULSION ? -1 : 1;
    resolve_auto(&keys->turning, 0.5 * sign);
    resolve_auto(&keys->distance,
                 (const double[]){[ATTRACTION] = 0.8, [ALIGNMENT] = 0.4}[keys->kind]);
    return keys->turning * sign >= 0 ||
           FAIL_KEY(error, section, "turning", "it has the wrong sign for its kind; write %g",
                    -keys->turning);
}

static bool check_range(const Problem *problem, const Section *section, Error *error) {
    const InteractionKeys *keys = section->values;
    const double longest =
        LONGEST_RANGE_IN_CELLS * fmin(problem->lx / problem->nx, problem->ly / problem->ny);
    return interaction_range(keys) <= longest ||
           FAIL_KEY(error, section, keys->distance > 6 * keys->width ? "distance" : "width",
                    "distance + 6 width is beyond the limit of %d cells (%g); lower it",
                    LONGEST_RANGE_IN_CELLS, longest);
}

static bool add_interaction(Problem *problem, const Section *section, Error *error) {
    InteractionKeys *keys = section->values;
    Interaction interaction = {.keys = keys};
    if (!interaction_resolve(section, error) || !check_range(problem, section, error) ||
        !find_density(problem, section, "of", &keys->of, only_density(problem), &interaction.of,
                      error) ||
        !find_density(problem, section, "to", &keys->to, keys->of, &interaction.to, error)) {
        return false;
    }
    if (problem->densities.items[interaction.of].keys->motion != MOTION_DYNAMIC) {
        return FAIL_KEY(error, section, "of",
                        "%s cannot turn; give it motion = dynamic, or swap "
                        "`of` and `to`",
                        keys->of);
    }
    if (keys->strength > 0) {
        LIST_PUSH(problem->interactions, interaction);
    }
    return true;
}

static bool add_each(Problem *problem, const Scenario *scenario, const SectionType *type,
                     bool (*add)(Problem *, const Section *, Error *), Error *error) {
    FOR_SECTIONS(section, scenario, type) {
        if (!add(problem, section, error)) {
            return false;
        }
    }
    return true;
}

static void add_threat(Problem *problem, const Host *host) {
    static const DensityKeys keys = {.motion = MOTION_STATIONARY};
    size_t prey = 0;
    while (strcasecmp(problem->densities.items[prey].name, host->threat->of) != 0) {
        prey++;
    }
    problem->drift = host->drift;
    LIST_PUSH(problem->interactions, (Interaction){host->threat, prey, problem->densities.count});
    LIST_PUSH(problem->densities, (Density){"threat", &keys});
}

bool problem_read(Problem *problem, const Scenario *scenario, const Host *host, Error *error) {
    *problem = (Problem){0};
    if (!scenario_next(scenario, &density_section, NULL)) {
        return FAIL_INPUT(error, "%s: there is no density; add a section such as [density.prey]",
                          scenario->items[0].path);
    }
    const bool ok = read_grid(problem, scenario, host, error) &&
                    add_each(problem, scenario, &density_section, add_density, error) &&
                    add_each(problem, scenario, &group_section, add_group, error) &&
                    add_each(problem, scenario, &interaction_section, add_interaction, error);
    problem->own_densities = problem->densities.count;
    if (ok && host) {
        add_threat(problem, host);
    }
    return ok;
}

void problem_release(Problem *problem) {
    free(problem->densities.items);
    free(problem->starts.items);
    free(problem->interactions.items);
}

void problem_add_headings(const Problem *problem, double mean, double spread, double height,
                          double *u) {
    double profile[MAX_HEADINGS];
    double sum = 0;
    // A narrower profile could fall between two headings of the grid and vanish.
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
