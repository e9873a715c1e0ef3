// The hunt in measures, snapshots and checkpoints.
#pragma once

#include "hunt/hunt.h"
#include "store/checkpoint.h"
#include "store/measures.h"
#include "store/snapshot.h"

// Collective. Returns the number of fish eaten.
int64_t hunt_measure(Hunt *hunt, Measures *measures);
extern const MeasureTable hunt_measures;

// Whether a species of this name would share a measure's name with the hunt.
bool hunt_uses_name(const char *name);

// Collective.
void hunt_write(const Hunt *hunt, Snapshot *snapshot);

// Collective. Saves the hunt, or loads into a new one.
void hunt_serialise(Hunt *hunt, const Checkpoint *checkpoint);
