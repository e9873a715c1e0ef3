// Draws animals from the density in a snapshot, which is taken to cover the ocean.
//
// The mass is cut into equal parts, in the file's order, and each animal is drawn from its own
// part.
#include "agents/start/file.h"

#include <stdlib.h>

#include "base/containers/sort.h"
#include "store/hdf5/array_file.h"

struct Sampler {
    const Species *species;
    const Ocean *ocean;
    ArrayFile *file;
    size_t shape[3];
    double *before_row; // the sum of u in all earlier rows, and at the end in all
    size_t row;         // the one in `sums`; SIZE_MAX at first
    double *sums;       // within it, up to and with each value
    bool ok;
    Error error;
};

bool starts_from_density(const Species *species, const Team *team) {
    bool does = team_is_root(team) && is_array_file(species->start_file);
    team_broadcast(team, &does, sizeof does);
    return does;
}

static size_t row_size(const Sampler *sampler) {
    return sampler->shape[1] * sampler->shape[2];
}

// Ripples below zero count as nothing.
static void read_row(Sampler *sampler, size_t row) {
    sampler->row = row;
    sampler->ok =
        sampler->ok && array_file_read(sampler->file, row, 1, sampler->sums, &sampler->error);
    for (size_t i = 0; i < row_size(sampler); i++) {
        sampler->sums[i] = fmax(sampler->sums[i], 0) + (i ? sampler->sums[i - 1] : 0);
    }
}

Sampler *sampler_new(const Species *species, const Ocean *ocean, const Team *team) {
    Sampler *sampler = allocate(1, sizeof *sampler);
    *sampler = (Sampler){species, ocean, .row = SIZE_MAX};
    sampler->file = array_file_open_density(species->start_file, species->start_name,
                                            sampler->shape, &sampler->error);
    sampler->ok = team_agree(team, sampler->file != NULL, &sampler->error);
    const size_t rows = sampler->ok ? sampler->shape[0] : 0;
    sampler->before_row = allocate(rows + 1, sizeof(double));
    sampler->sums = allocate(sampler->ok ? row_size(sampler) : 0, sizeof(double));
    for (size_t row = (size_t)team_rank(team); row < rows; row += (size_t)team_size(team)) {
        read_row(sampler, row);
        sampler->before_row[row + 1] = sampler->sums[row_size(sampler) - 1];
    }
    team_reduce_reals(team, REDUCE_MAX, sampler->before_row, rows + 1);
    for (size_t row = 0; row < rows; row++) {
        sampler->before_row[row + 1] += sampler->before_row[row];
    }
    const double total = sampler->before_row[rows];
    sampler->ok =
        team_agree(team, sampler->ok, &sampler->error) &&
        ((total > 0 && total < 1e30) ||
         FAIL_INPUT(&sampler->error, "%s is nowhere positive, or beyond 1e30; a density is neither",
                    species->start_file));
    return sampler;
}

void sampler_release(Sampler *sampler) {
    if (sampler) {
        array_file_close(sampler->file);
        free(sampler->before_row);
        free(sampler->sums);
        free(sampler);
    }
}

bool density_start_resolve(const Section *section, const Ocean *ocean, const Team *team,
                           Error *error) {
    Species *species = section->values;
    Sampler *sampler = sampler_new(species, ocean, team);
    const bool ok = sampler->ok;
    if (!ok) {
        *error = sampler->error;
        SCOPED char *density = format_string("/density/%s/u", species->start_name);
        if (!array_file_has(species->start_file, density)) {
            error_prefix(error, "no animals with the start_name %s can be read, and ",
                         species->start_name);
        }
    } else if (isnan(species->mass)) {
        species->mass = sampler->before_row[sampler->shape[0]] * 2 * M_PI * ocean->size.x *
                        ocean->size.y / (double)(sampler->shape[0] * row_size(sampler));
    }
    sampler_release(sampler);
    return ok || section_blame(section, "start_file", error);
}

// The first of some rising sums that exceeds the value, or else the last.
static size_t first_above(const double *sums, size_t count, double value) {
    return FIRST_WHERE(i, 0, count - 1, sums[i] > value);
}

// Anywhere in the cell round a grid point, as a share of the period from its middle.
static double within_cell(size_t index, size_t points, double uniform) {
    return ((double)index + uniform - 0.5) / (double)points - 0.5;
}

bool sampler_draw(Sampler *sampler, RandomKey key, StartRow *row, Error *error) {
    const Species *species = sampler->species;
    const size_t *shape = sampler->shape;
    key.purpose = RANDOM_START_POSITION;
    const RandomDraw place = random_draw(key);
    key.purpose = RANDOM_START_HEADING;
    const RandomDraw rest = random_draw(key);
    if (sampler->ok) {
        const double sum = ((double)key.id + rest.uniform[0]) / (double)species->count *
                           sampler->before_row[shape[0]];
        const size_t y = first_above(sampler->before_row + 1, shape[0], sum);
        if (y != sampler->row) {
            read_row(sampler, y);
        }
        const size_t at =
            first_above(sampler->sums, row_size(sampler), sum - sampler->before_row[y]);
        const double heading = 2 * M_PI * within_cell(at % shape[2], shape[2], rest.uniform[1]);
        *row = (StartRow){
            vec3(sampler->ocean->size.x * within_cell(at / shape[2], shape[1], place.uniform[X]),
                 sampler->ocean->size.y * within_cell(y, shape[0], place.uniform[Y]),
                 species->start_centre.values.z +
                     species->start_radius.values.z * (2 * place.uniform[Z] - 1)),
            vec3_scale(vec3(cos(heading), sin(heading), 0),
                       species->start_speed * species_traits(species, key).pace)};
    }
    if (!sampler->ok) {
        *error = sampler->error;
    }
    return sampler->ok;
}
