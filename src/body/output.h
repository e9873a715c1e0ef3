// What is written about a body: measures, warnings, snapshots and checkpoints. Only the last two
// are collective, and rank 0's copy is the one stored.
#pragma once

#include "body/body.h"
#include "store/checkpoint.h"
#include "store/snapshot.h"

// Call it after each step. Sixteen times in a stroke, the peaks among them, it notes the worst
// distortion. It fails if the body has come apart.
bool body_watch(Body *body, Error *error);

// Which warnings have been given.
typedef struct {
    bool of_skin, of_wing;
} BodyWarned;

// Each warning is a line, and is given once.
void body_measure(Body *body, Measures *measures, Text *warnings, BodyWarned *warned);
extern const MeasureTable body_measures;

void body_write(Body *body, const Team *team, Snapshot *snapshot);

// Each saves or loads. Load them in this order: a body is made from its rest shape, and its
// performance follows from its stroke.
void rest_shape_serialise(RestShape *rest, const Checkpoint *checkpoint);
void body_serialise_stroke(Body *body, const Checkpoint *checkpoint);
void body_serialise(Body *body, const Checkpoint *checkpoint);
