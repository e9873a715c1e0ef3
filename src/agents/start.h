// Makes a species' first fish, a batch at a time, so that no rank ever holds them all. Ranks share
// the ids of a shape evenly; rank 0 streams a file. Not collective.
#pragma once

#include "agents/fish.h"
#include "agents/obstacles/obstacles.h"
#include "agents/species.h"
#include "base/random.h"
#include "input/csv.h"

enum { START_BATCH = 1 << 16 };

typedef struct {
    const Section *section;
    const Species *species;
    const Grid *grid;
    const Obstacles *obstacles;
    RandomKey key;
    int64_t next_id, end_id;
    CsvReader *file;
    CsvGaps gaps;
} Start;

// `key` gives the seed and the species' number. Close it with start_close.
Start start_open(const Section *section, const Grid *grid, const Obstacles *obstacles,
                 RandomKey key, const Team *team);
void start_close(Start *start);

// The same on every rank, though some ranks' batches may be empty.
int64_t start_batches(const Species *species, const Team *team);

// Fills up to START_BATCH fish.
bool start_next_batch(Start *start, Fish *batch, size_t *count, Error *error);
