// Starts from a file: a table, a snapshot of animals or of a density, or an import.
//
// A table is streamed, and each row is checked. That is not collective.
#pragma once

#include "agents/obstacles/obstacles.h"
#include "agents/species/species.h"
#include "input/table/columns.h"

typedef struct {
    Vec3 position, velocity;
    double alarm;
    double size, max_speed; // 0 if the file does not give them
} StartRow;

#define FASTEST_START 1e6 // m/s

// What a file holds in all. Each real is a maximum, and is 0 if no animal has that trait.
typedef struct {
    int64_t count;
    bool has_traits;
    double largest, per_smallest, fastest; // m, 1/m and m/s
} StartSurvey;

static inline void survey_add(StartSurvey *survey, const StartRow *row) {
    survey->count++;
    survey->has_traits |= row->size > 0 || row->max_speed > 0 || row->alarm > 0;
    survey->largest = fmax(survey->largest, row->size);
    survey->per_smallest = fmax(survey->per_smallest, ratio(1, row->size));
    survey->fastest = fmax(survey->fastest, row->max_speed);
}

typedef struct StartFile StartFile;

// NULL on failure. The species and the ocean must outlive it.
StartFile *start_file_open(const Species *species, const Ocean *ocean, Error *error);
void start_file_close(StartFile *file);

// Passes over rows that lack a value or are of another frame. At the end, `found` is false.
bool start_file_next(StartFile *file, StartRow *row, bool *found, Error *error);

// Checks the whole file, and keeps no rows.
bool start_file_survey(const Species *species, const Obstacles *obstacles, StartSurvey *survey,
                       TableReport report, Error *error);

// Starts animals as a snapshot has them. They are numbered afresh from 0, in the order of their
// ids.
typedef struct SnapshotStart SnapshotStart;

// These three are collective. The last gives NULL on failure.
bool starts_from_animals(const Species *species, const Team *team);
bool snapshot_start_survey(const Species *species, const Obstacles *obstacles, const Team *team,
                           StartSurvey *survey, Error *error);
SnapshotStart *snapshot_start_open(const Species *species, const Team *team, Error *error);

// NULL is allowed.
void snapshot_start_close(SnapshotStart *start);

// The next of this rank's share of the rows.
bool snapshot_start_next(SnapshotStart *start, StartRow *row, int64_t *id, Error *error);

// Draws animals from the density in a snapshot, which is taken to cover the ocean.
typedef struct Sampler Sampler;

// These three are collective.
bool starts_from_density(const Species *species, const Team *team);
bool density_start_resolve(const Section *section, const Ocean *ocean, const Team *team,
                           Error *error);
Sampler *sampler_new(const Species *species, const Ocean *ocean, const Team *team);

// NULL is allowed.
void sampler_release(Sampler *sampler);

// The animal that the key names. Rising ids read the file once through.
bool sampler_draw(Sampler *sampler, RandomKey key, StartRow *row, Error *error);

// Starts animals from one frame of an import.
typedef LIST(StartRow) StartRows;

// Collective.
bool starts_from_import(const Species *species, const Team *team);

// Not collective. The animals seen in the section's start_frame, in order of their ids. It sets
// that key if it is `auto`. `warnings` may be NULL. Free the rows even after a failure.
bool import_start_read(const Section *section, const Obstacles *obstacles, StartRows *rows,
                       Text *warnings, Error *error);
