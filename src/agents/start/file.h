// Starts from a file: a table, a density or an import.
//
// A table is streamed, and each row is checked. That is not collective.
#pragma once

#include "agents/core/species.h"
#include "agents/obstacles/obstacles.h"
#include "input/table/columns.h"

typedef struct {
    Vec3 position, velocity;
} StartRow;

typedef struct StartFile StartFile;

// NULL on failure. The path and the ocean must outlive it.
StartFile *start_file_open(const char *path, const Ocean *ocean, Error *error);
void start_file_close(StartFile *file);

// Passes over rows that lack a value or are of another frame. At the end, `found` is false.
bool start_file_next(StartFile *file, StartRow *row, bool *found, Error *error);

// Checks the whole file, and keeps nothing but the number of animals.
bool start_file_count(const char *path, const Obstacles *obstacles, int64_t *count,
                      TableReport report, Error *error);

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
