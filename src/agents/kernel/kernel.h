// The steering kernel: one source, compiled once for each instruction set.
//
// Each lane of a vector is one fish. A block of consecutive fish first gathers the candidates near
// its bounding box; then every lane takes them one by one, in the order of the spatial hash. A
// fish's sums therefore have the same bits whatever the width of the vectors.
#pragma once

#include "agents/hazards.h"
#include "agents/spatial_hash.h"
#include "agents/species.h"
#include "base/instruction_set.h"
#include "base/random.h"

// A species' keys in single precision, with what follows from them and from the time step.
typedef struct {
    float dt, cruise_speed, max_speed, max_acceleration, responsiveness;
    float reach, cohesion_radius, alignment_radius, separation_radius; // 0 for a rule that is off
    float cohesion_weight, alignment_weight, separation_weight;
    float cohesion_noise, alignment_noise, separation_noise; // a shorter sum counts as zero

    float depth, depth_range, depth_weight;
    float reaction_distance, flee_weight, alarm_weight, surface_distance;
    float alarm_transfer, alarm_rise, alarm_decay; // the last two per step
    float bubble_distance, bubble_weight, crossing_fright, crossing_neighbours;
} Rules;

// The grid, as the kernel needs it.
typedef struct {
    float tick[AXES];      // m
    float turns_per[AXES]; // 2^32 ticks per metre
    // The size of a periodic axis so short that the fish of one block disagree on which image of a
    // candidate is nearest; otherwise 0.
    float fold[AXES];
    bool folds;
    int64_t reach_ticks, group_ticks; // along a row
} Geometry;

typedef struct {
    const Grid *grid;
    Geometry geometry;
    Rules rules;
    const SpatialHash *hash;
    const FishArray *fish;
    FishArray *moved; // receives fish[i] at i - first_owned
    size_t first_owned;
    const Surroundings *surroundings; // NULL without a hunt
    RandomKey key;
} SteeringJob;

// One thread's working space. Zero-initialise; free the `items` of both.
typedef struct {
    LIST(float) offsets;
    LIST(FishIndex) indices;
} Workspace;

// Steers and moves the fish of a row, and notes its work. Returns the sum of their neighbours.
typedef int64_t SteerRow(const SteeringJob *job, Row *row, Workspace *workspace);

SteerRow steer_row_portable, steer_row_avx2, steer_row_avx512;
