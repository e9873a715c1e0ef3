// An animal in one frame, as far as its positions tell.
#pragma once

#include "input/ocean.h"

// What cannot be told is NAN.
typedef struct {
    Vec3 position, velocity;
    double turning_rate; // rad/s, without a sign
    double speed_change; // m/s2, likewise
    int64_t id;
} Sighting;

typedef LIST(Sighting) Sightings;

#define UNSEEN vec3((double)NAN, (double)NAN, (double)NAN)

static inline bool has_velocity(const Sighting *sighting) {
    return !isnan(sighting->velocity.x);
}

// From where it was `lag` seconds before the frame, in it, and as long after it. The first and the
// last may be UNSEEN.
Sighting sighting_from(const Ocean *ocean, int64_t id, const Vec3 places[3], double lag);

// The neighbours of a sample of animals, among all that are seen in a frame.
enum { MAP_CELLS = 24 };

typedef struct {
    const Ocean *ocean;
    double map_radius;
    const Sightings *candidates; // this rank's, wherever they are
} NeighbourSearch;

// Whether it has a left and a right, and so a map.
static inline bool has_bearing(const Sighting *sighting) {
    return fabs(sighting->velocity.x) + fabs(sighting->velocity.y) > 0;
}

// Collective; every rank has the whole sample. Adds this rank's neighbours to the map. Returns the
// distance from each of the sample to its nearest, which the caller frees.
double *find_neighbours(const NeighbourSearch *search, const Team *team, const Sightings *sample,
                        int64_t map[MAP_CELLS][MAP_CELLS]);
