// A map of behaviours: the space of two or three results, cut into cells that each keep their best
// point. This is the archive of MAP-Elites.
#pragma once

#include "sweep/ledger.h"

typedef struct {
    int64_t visits, point;
    double loss;
} AtlasCell;

typedef struct {
    const Ledger *ledger;
    size_t cell_count;
    AtlasCell *cells;
    LIST(size_t) filled; // in the order in which they were found
} Atlas;

Atlas atlas_new(const Ledger *ledger);
Atlas atlas_of_all(const Ledger *ledger);
void atlas_release(Atlas *atlas);

// Does nothing unless the point has finished. A result beyond its range counts in the last bin.
// Without a goal, the best point of a cell is the one nearest its middle.
void atlas_add(Atlas *atlas, int64_t point);

size_t atlas_bin(const Atlas *atlas, size_t cell, size_t side);

// A variation on the kept points, keyed by `number`. The atlas must not be empty.
void atlas_propose(const Atlas *atlas, int64_t number, double *coordinates);
