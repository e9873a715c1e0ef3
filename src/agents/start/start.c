#include "agents/create.h"

#include <stdlib.h>

#include "agents/start/file.h"
#include "agents/state/threading.h"

// How often a place is drawn again before the obstacles are taken to leave no room.
enum { MOST_DRAWS = 10000 };

typedef struct {
    const Team *team;
    const LocalSpecies *local;
    const Species *species;
    const Grid *grid;
    const Obstacles *obstacles;
    RandomKey key;
    Portion ids; // still to make; for a snapshot, its rows
    StartFile *file;
    Sampler *sampler; // if the file holds a density
    bool is_import, is_snapshot;
    StartRows imported;
    SnapshotStart *snapshot;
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

// Traits that the row lacks stay 0, until populate_fields draws them.
static void put_row(const Start *start, FishArray *fish, size_t index, int64_t id, StartRow row) {
    Fish one = {.id = id, .alarm = (float)row.alarm};
    grid_to_ticks(start->grid, row.position, one.position);
    for (int axis = 0; axis < AXES; axis++) {
        one.velocity[axis] = (float)row.velocity.at[axis];
    }
    fish_set(fish, index, one);
    if (start->species->start_traits == TRAITS_FROM_FILE) {
        core_field(start->local, fish, OWN_SIZE)[index].real =
            (float)ratio(row.size, start->species->size);
        core_field(start->local, fish, OWN_PACE)[index].real =
            (float)(row.max_speed / start->species->max_speed);
    }
}

static bool is_in_obstacle(const Start *start, Vec3 place, BoxNumbers *scratch) {
    uint32_t ticks[AXES];
    grid_to_ticks(start->grid, place, ticks);
    return obstacles_fill(start->obstacles, grid_place(start->grid, ticks), scratch);
}

static bool report_change(const Start *start, Error *error) {
    return FAIL_INPUT(error, "%s changed while it was read; run again", start->species->start_file);
}

static bool table_row(Start *start, StartRow *row, Error *error) {
    if (!start->file) {
        start->file = start_file_open(start->species, &start->grid->ocean, error);
    }
    bool found = false;
    return start->file && start_file_next(start->file, row, &found, error) &&
           (found || report_change(start, error));
}

static bool imported_row(Start *start, int64_t id, StartRow *row, Error *error) {
    StartRows *rows = &start->imported;
    if (id == 0 && !import_start_read(start->local->section, start->obstacles, rows, NULL, error)) {
        return false;
    }
    if ((int64_t)rows->count != start->species->count) {
        return report_change(start, error);
    }
    *row = rows->items[id];
    return true;
}

static bool sampled_row(const Start *start, int64_t id, BoxNumbers *scratch, StartRow *row,
                        Error *error) {
    RandomKey key = start->key;
    key.id = id;
    return sampler_draw(start->sampler, key, row, error) &&
           (!is_in_obstacle(start, row->position, scratch) ||
            FAIL_KEY(error, start->local->section, "start_file",
                     "the density reaches into an obstacle, at %.4g %.4g; move that, or "
                     "clear the density there",
                     row->position.x, row->position.y));
}

// Each fills `fish` from `first` on, with the ids that come next.
static bool read_batch(Start *start, FishArray *fish, size_t first, Error *error) {
    if (start->is_snapshot && !start->snapshot) { // every rank has as many batches
        start->snapshot = snapshot_start_open(start->species, start->team, error);
    }
    SCOPED BoxNumbers scratch = {0};
    bool ok = !start->is_snapshot || start->snapshot;
    for (size_t i = first; ok && i < fish->count; i++) {
        int64_t id = start->ids.first + (int64_t)(i - first);
        StartRow row = {0};
        ok = start->snapshot    ? snapshot_start_next(start->snapshot, &row, &id, error)
             : start->sampler   ? sampled_row(start, id, &scratch, &row, error)
             : start->is_import ? imported_row(start, id, &row, error)
                                : table_row(start, &row, error);
        put_row(start, fish, i, id, row);
    }
    return ok;
}

// Draws again for as long as the fish lands inside an obstacle.
static bool draw_fish(const Start *start, FishArray *fish, size_t index, int64_t id,
                      BoxNumbers *scratch) {
    for (int64_t attempt = 0; attempt < MOST_DRAWS; attempt++) {
        put_row(start, fish, index, id, drawn_row(start, id, attempt));
        if (!obstacles_fill(start->obstacles, fish_position(fish, start->grid, index), scratch)) {
            return true;
        }
    }
    return false;
}

static bool draw_batch(const Start *start, FishArray *fish, size_t first, Error *error) {
    bool ok = true;
#pragma omp parallel reduction(&& : ok) if (worth_threads(fish->count - first))
    {
        SCOPED BoxNumbers scratch = {0};
#pragma omp for
        for (size_t i = first; i < fish->count; i++) {
            ok = ok && draw_fish(start, fish, i, start->ids.first + (int64_t)(i - first), &scratch);
        }
    }
    return ok ||
           FAIL_KEY(error, start->local->section, "start",
                    "obstacles leave no room there; move start_centre, or widen start_radius");
}

static bool next_batch(void *opaque, FishArray *fish, Error *error) {
    Start *start = opaque;
    const int64_t left = start->ids.end - start->ids.first;
    const int64_t size = left < FISH_BATCH ? left : FISH_BATCH;
    const size_t first = populate_extend(start->local, fish, (size_t)size);
    const bool ok = start->species->start == START_FILE ? read_batch(start, fish, first, error)
                                                        : draw_batch(start, fish, first, error);
    start->ids.first += size;
    fish->count = ok ? fish->count : first;
    return ok;
}

static void close_start(void *opaque) {
    start_file_close(((Start *)opaque)->file);
    sampler_release(((Start *)opaque)->sampler);
    snapshot_start_close(((Start *)opaque)->snapshot);
    free(((Start *)opaque)->imported.items);
    free(opaque);
}

FishSource start_open(const Agents *agents, const LocalSpecies *local, const void *context) {
    (void)context;
    const Species *species = local->species;
    Start *start = allocate(1, sizeof *start);
    *start = (Start){agents->team,
                     local,
                     species,
                     &agents->grid,
                     &agents->obstacles,
                     agents_key(agents, local),
                     team_share(agents->team, species->count)};
    const bool has_file = species->start == START_FILE;
    start->is_import = has_file && starts_from_import(species, agents->team);
    start->is_snapshot =
        has_file && !start->is_import && starts_from_animals(species, agents->team);
    const bool is_other = has_file && !start->is_snapshot;
    if (is_other && !start->is_import && starts_from_density(species, agents->team)) {
        start->sampler = sampler_new(species, &agents->grid.ocean, agents->team);
    } else if (is_other) {
        start->ids = (Portion){0, team_is_root(agents->team) ? species->count : 0};
    }
    const int64_t most =
        team_reduce_one(agents->team, REDUCE_MAX, start->ids.end - start->ids.first);
    return (FishSource){start, (most + FISH_BATCH - 1) / FISH_BATCH, next_batch, close_start};
}
