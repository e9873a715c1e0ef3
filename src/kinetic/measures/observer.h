// What is written about the densities: measures, warnings and snapshots. All calls are collective.
#pragma once

#include "kinetic/kinetic.h"
#include "kinetic/measures/groups.h"
#include "store/checkpoint.h"
#include "store/snapshot.h"
#include "store/tables/measures.h"

typedef struct Observer Observer;

Observer *observer_new(const Kinetic *kinetic);
void observer_release(Observer *observer);

// Appends a line to `warnings` the first time that a density outgrows the cells or the headings.
void observer_measure(Observer *observer, Measures *measures, Text *warnings);
extern const MeasureTable density_measures, hosted_density_measures;

// Saves or loads which warnings have been given.
void observer_serialise(Observer *observer, const Checkpoint *checkpoint);

void observer_write(Observer *observer, Snapshot *snapshot);

// Valid until the observer is next used.
DensityField observer_field(Observer *observer, size_t density);
