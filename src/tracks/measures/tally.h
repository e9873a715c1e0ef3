// The sums over frames behind the measures of tracked animals, real or simulated. All are integers,
// so they do not depend on how ranks share the animals.
#pragma once

#include "parallel/team.h"
#include "tracks/measures/histogram.h"
#include "tracks/measures/keys.h"
#include "tracks/measures/sighting.h"

typedef enum {
    OF_SPEED,
    OF_SPEED_CHANGE,
    OF_TURNING_RATE,
    OF_NEIGHBOUR_DISTANCE,
    OF_POLARISATION, // of each frame
    DISTRIBUTIONS
} Distribution;

typedef enum { AS_SWARM, AS_SCHOOL, AS_MILL, COLLECTIVE_STATES } CollectiveState;

// Pairs are counted in shells of distance, each of which spans this many of a histogram's bins.
enum { BINS_PER_SHELL = 16, SHELLS = HISTOGRAM_BINS / BINS_PER_SHELL };
#define CORRELATION_ONE 65536.0

// Zero-initialise. Each rank holds a part of every sum. Checkpoints hold it as it lies in memory.
typedef struct Tally {
    Histogram of[DISTRIBUTIONS];
    int64_t frames;                 // that had two or more animals with a velocity
    int64_t polarisation, rotation; // over those, in fixed point
    int64_t states[COLLECTIVE_STATES];
    int64_t pairs[SHELLS], products[SHELLS]; // the second in units of 1 / CORRELATION_ONE
    int64_t map_centres;                     // the animals round which the map was made
    int64_t map[MAP_CELLS][MAP_CELLS];       // from behind to ahead, then from right to left
} Tally;

enum { TALLY_SUMS = sizeof(Tally) / sizeof(int64_t) };

// Collective. Adds a frame. Each rank has some of its animals, and together they are in order of
// id.
void tally_frame(Tally *tally, const Team *team, const Ocean *ocean, const TrackingKeys *keys,
                 const Sightings *sightings);

// Collective. The whole of every sum, on every rank. The caller frees it.
Tally *tally_total(const Tally *tally, const Team *team);

void tally_add(Tally *sum, const Tally *term);
