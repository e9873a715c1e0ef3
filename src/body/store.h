// A body in snapshots and checkpoints. Calls are collective; rank 0's copy is the one stored.
#pragma once

#include "body/body.h"
#include "store/checkpoint.h"
#include "store/snapshot.h"

void body_write(Body *body, const Team *team, Snapshot *snapshot);

// Each saves or loads. Load them in this order: a body is made from its rest shape, and its
// performance follows from its stroke.
void rest_shape_serialise(RestShape *rest, const Checkpoint *checkpoint);
void body_serialise_stroke(Body *body, const Checkpoint *checkpoint);
void body_serialise(Body *body, const Checkpoint *checkpoint);
