// A swimming body, with either stroke, and the record of how it has moved. Every rank holds the
// whole of it; nothing here is collective.
#pragma once

#include "body/anatomy/keys.h"
#include "body/stroke/cruising.h"
#include "body/stroke/gait.h"
#include "body/stroke/propulsion.h"
#include "body/stroke/spring_stroke.h"

// What a body is made from: its surface at rest, and the flukes' angles. Only rank 0 reads files.
// Zero-initialise; release with rest_shape_release, even after a failure.
typedef struct {
    Surface surface; // with the snout at x = length / 2, the back up, and y = 0 in the middle
    Angles angles;
} RestShape;

// Collective. Also works out the keys of the shape that were left to `auto`.
bool rest_shape_make(RestShape *rest, const Section *section, const Team *team, Text *warnings,
                     Error *error);
void rest_shape_release(RestShape *rest);

// The worst distortion of the skin so far.
typedef struct {
    double strain, volume_change; // as fractions of the values at rest
    int64_t flipped;              // triangles
} Distortion;

typedef struct {
    const BodyKeys *keys;
    RestShape rest;
    Anatomy anatomy;
    Edges edges;
    double dt;
    int64_t quarter; // steps from rest to a peak

    // One of the two is NULL.
    SpringStroke *springs;
    Cruising *cruising;
    Performance performance;

    int64_t step;
    Gait gait, last_gait; // of the stroke under way, and of the last whole one
    Distortion worst;
    double drift; // lengths from rest, of the furthest node as the last stroke ended

    Vec3 *position, *velocity; // of every node, once posed
    Vec3 *acceleration;        // NULL unless it cruises
} Body;

// Steps that make a quarter of a stroke, if none may be longer than `longest`.
int64_t steps_per_quarter(const BodyKeys *keys, double longest);

// The keys must be resolved. The body takes ownership of the rest shape. Fit it or load it next.
Body *body_new(const BodyKeys *keys, RestShape rest, double longest_step);
void body_release(Body *body);

// Returns the body to its state at time 0.
void body_rewind(Body *body);

// Takes one step, and samples the gait.
void body_step(Body *body);

// The share of the stroke under way that has passed, `later` seconds after the last step.
double body_phase(const Body *body, double later);

// Fills the nodes' arrays as they are `later` seconds on, which is less than a step.
void body_pose(Body *body, double later);

// The landmarks' velocities, and their displacements from rest. Returns the flukes' angle.
double body_landmarks(Body *body, Moving marks[LANDMARKS]);

// Swims one stroke, and leaves the body at time 0.
Performance harmonic_performance(Body *body);

// Both leave the body at time 0. The first is for a body of springs that has its speeds, or one
// that cruises.
void body_find_performance(Body *body);
bool body_fit(Body *body, const Section *section, Error *error);

// Collective. Builds the body once, to check it and to settle every `auto`, run.dt's too.
bool body_resolve(const Section *section, const Section *run, double *dt, const Team *team,
                  Text *warnings, Error *error);
