// The measures that a whole tally gives, and the file of its distributions. Not collective.
#pragma once

#include "store/tables/measures.h"
#include "tracks/measures/tally.h"

#define DISTRIBUTIONS_FILE "distributions.json"

typedef enum {
    MEDIAN_SPEED,
    SPEED_SPREAD,
    SPEED_DEVIATION,
    MEDIAN_SPEED_CHANGE,
    MEDIAN_TURNING_RATE,
    TURNING_SPREAD,
    MEDIAN_NEIGHBOUR_DISTANCE,
    NEIGHBOUR_DISTANCE_SPREAD,
    MEAN_POLARISATION,
    MEAN_ROTATION,
    CORRELATION_LENGTH,
    SWARM_SHARE,
    SCHOOL_SHARE,
    MILL_SHARE,
    POOLED_MEASURES
} PooledMeasure;

// Its first entries are by PooledMeasure.
extern const MeasureTable tracking_measures;

// NAN for one of which nothing was seen.
void pooled_values(const Tally *tally, double values[POOLED_MEASURES]);

// A new reference to one entry of DISTRIBUTIONS_FILE.
json_t *distributions_json(const Tally *tally, double map_radius);

// Takes over an object of such entries, by name, and writes the file.
bool distributions_write(json_t *entries, const char *folder, Error *error);
