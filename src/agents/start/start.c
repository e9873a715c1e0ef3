#include "agents/create.h"

#include <stdlib.h>

#include "agents/start/file.h"
#include "agents/state/threading.h"

// How often a place is drawn again before the obstacles are taken to leave no room.
enum { MOST_DRAWS = 10000 };

typedef struct {
    const LocalSpecies *local;
    const Species *species;
    const Grid *grid;
    const Obstacles *obstacles;
    RandomKey key;
    Portion ids; // still to make
    StartFile *file;
    Sampler *sampler; // if the file holds a density
    bool is_import;
    StartRows imported;
} Start;

static Vec3 drawn_position(const Species *species, const Ocean *ocean, RandomKey key) {
    key.purpose = RANDOM_START_POSITION;
    Vec3 origin = species->start_centre.values;
    Vec3 scale = species->start_radius.values;
    Vec3 unit;
    if (species->start == START_BALL) {
        unit = random_in_ball(key, ocean->dimensions);
    } else if (species->start == START_GAUSSIAN) {
        unit = random_normal(key, ocean->dimensions);
    } else {
        const RandomDraw draw = random_draw(key);
        unit = vec3(draw.uniform[X], draw.uniform[Y], draw.uniform[Z]);
        origin = ocean_low_corner(ocean);
        scale = ocean->size;
    }
    return vec3_add(origin, vec3(unit.x * scale.x, unit.y * scale.y, unit.z * scale.z));
}

static StartRow drawn_row(const Start *start, int64_t id, int64_t attempt) {
    const Species *species = start->species;
    const Ocean *ocean = &start->grid->ocean;
    RandomKey key = start->key;
    key.id = id;
    key.step = attempt;
    key.purpose = RANDOM_START_HEADING;
    const Vec3 heading = species->start_heading.count > 0
                             ? vec3_unit(species->start_heading.values)
                             : random_direction(key, ocean->dimensions);
    return (StartRow){
        drawn_position(species, ocean, key),
        vec3_scale(heading, species->start_speed * species_traits(species, key).pace)};
}

static Fish fish_of_row(const Grid *grid, int64_t id, StartRow row) {
    Fish fish = {.id = id};
    grid_to_ticks(grid, row.position, fish.position);
    for (int axis = 0; axis < AXES; axis++) {
        fish.velocity[axis] = (float)row.velocity.at[axis];
    }
    return fish;
}

static bool read_batch(Start *start, int64_t first_id, Fish *batch, size_t count, Error *error) {
    const char *path = start->species->start_file;
    if (!start->file) {
        start->file = start_file_open(path, &start->grid->ocean, error);
    }
    bool ok = start->file != NULL;
    for (size_t i = 0; ok && i < count; i++) {
        StartRow row = {0};
        bool found = false;
        ok = start_file_next(start->file, &row, &found, error) &&
             (found || FAIL_INPUT(error, "%s changed while it was read; run again", path));
        batch[i] = fish_of_row(start->grid, first_id + (int64_t)i, row);
    }
    return ok;
}

static bool import_batch(Start *start, int64_t first_id, Fish *batch, size_t count, Error *error) {
    StartRows *rows = &start->imported;
    const bool ok =
        (first_id > 0 ||
         import_start_read(start->local->section, start->obstacles, rows, NULL, error)) &&
        ((int64_t)rows->count == start->species->count ||
         FAIL_INPUT(error, "%s changed while it was read; run again", start->species->start_file));
    for (size_t i = 0; ok && i < count; i++) {
        batch[i] =
            fish_of_row(start->grid, first_id + (int64_t)i, rows->items[(size_t)first_id + i]);
    }
    return ok;
}

static bool sample_batch(const Start *start, int64_t first_id, Fish *batch, size_t count,
                         Error *error) {
    SCOPED BoxNumbers scratch = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        RandomKey key = start->key;
        key.id = first_id + (int64_t)i;
        StartRow row = {0};
        ok = sampler_draw(start->sampler, key, &row, error);
        batch[i] = fish_of_row(start->grid, key.id, row);
        ok = ok && (!obstacles_fill(start->obstacles, grid_place(start->grid, batch[i].position),
                                    &scratch) ||
                    FAIL_KEY(error, start->local->section, "start_file",
                             "the density reaches into an obstacle, at %.4g %.4g; move that, or "
                             "clear the density there",
                             row.position.x, row.position.y));
    }
    return ok;
}

// Draws again for as long as the fish lands inside an obstacle.
static bool draw_fish(const Start *start, int64_t id, BoxNumbers *scratch, Fish *fish) {
    for (int64_t attempt = 0; attempt < MOST_DRAWS; attempt++) {
        *fish = fish_of_row(start->grid, id, drawn_row(start, id, attempt));
        if (!obstacles_fill(start->obstacles, grid_place(start->grid, fish->position), scratch)) {
            return true;
        }
    }
    return false;
}

static bool draw_batch(const Start *start, int64_t first_id, Fish *batch, size_t count,
                       Error *error) {
    bool ok = true;
#pragma omp parallel reduction(&& : ok) if (worth_threads(count))
    {
        SCOPED BoxNumbers scratch = {0};
#pragma omp for
        for (size_t i = 0; i < count; i++) {
            ok = ok && draw_fish(start, first_id + (int64_t)i, &scratch, &batch[i]);
        }
    }
    return ok ||
           FAIL_KEY(error, start->local->section, "start",
                    "obstacles leave no room there; move start_centre, or widen start_radius");
}

static bool make_batch(Start *start, Fish *batch, size_t *count, Error *error) {
    const int64_t first_id = start->ids.first;
    const int64_t size =
        start->ids.end - first_id < FISH_BATCH ? start->ids.end - first_id : FISH_BATCH;
    start->ids.first += size;
    *count = (size_t)size;
    if (start->sampler) {
        return sample_batch(start, first_id, batch, *count, error);
    }
    if (start->species->start == START_FILE) {
        return size == 0 || (start->is_import ? import_batch : read_batch)(start, first_id, batch,
                                                                           *count, error);
    }
    return draw_batch(start, first_id, batch, *count, error);
}

static bool next_batch(void *opaque, FishArray *fish, Error *error) {
    Start *start = opaque;
    SCOPED Fish *batch = reallocate(NULL, FISH_BATCH, sizeof *batch);
    size_t count = 0;
    const bool ok = make_batch(start, batch, &count, error);
    const size_t first = populate_extend(start->local, fish, count);
    for (size_t i = 0; ok && i < count; i++) {
        fish_set(fish, first + i, batch[i]);
    }
    return ok;
}

static void close_start(void *opaque) {
    start_file_close(((Start *)opaque)->file);
    sampler_release(((Start *)opaque)->sampler);
    free(((Start *)opaque)->imported.items);
    free(opaque);
}

FishSource start_open(const Agents *agents, const LocalSpecies *local, const void *context) {
    (void)context;
    const Species *species = local->species;
    Start *start = allocate(1, sizeof *start);
    *start = (Start){local,
                     species,
                     &agents->grid,
                     &agents->obstacles,
                     agents_key(agents, local),
                     team_share(agents->team, species->count)};
    start->is_import = species->start == START_FILE && starts_from_import(species, agents->team);
    if (species->start == START_FILE && !start->is_import &&
        starts_from_density(species, agents->team)) {
        start->sampler = sampler_new(species, &agents->grid.ocean, agents->team);
    } else if (species->start == START_FILE) {
        start->ids = (Portion){0, team_is_root(agents->team) ? species->count : 0};
    }
    const int64_t most =
        team_reduce_one(agents->team, REDUCE_MAX, start->ids.end - start->ids.first);
    return (FishSource){start, (most + FISH_BATCH - 1) / FISH_BATCH, next_batch, close_start};
}
