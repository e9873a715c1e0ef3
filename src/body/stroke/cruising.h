// The cruising stroke: one smooth wave, which is known at every instant without stepping. Phases
// are in strokes, from when the flukes' tips rise through their middle.
#pragma once

#include "body/anatomy/fluke.h"
#include "body/stroke/recoil.h"

typedef struct Cruising Cruising;

// The anatomy must outlive it. Call cruising_set_speed next.
Cruising *cruising_new(const Anatomy *anatomy);
void cruising_release(Cruising *cruising);

Performance cruising_performance(const Cruising *cruising);

// Works out the recoil and the flukes' bending at this speed.
void cruising_set_speed(Cruising *cruising, double speed);

// Refuses a stroke that no body could make.
bool cruising_check(const Cruising *cruising, const Section *section, Error *error);

// Call it once, before any pose. It overwrites the nodes.
void cruising_find_slivers(Cruising *cruising, SurfaceMotion nodes);

// The landmarks' velocities, and their displacements from rest. Returns the flukes' angle at their
// tips.
double cruising_landmarks(Cruising *cruising, double phase, Moving marks[LANDMARKS]);

void cruising_pose(Cruising *cruising, double phase, SurfaceMotion nodes);

void cruising_measure(const Cruising *cruising, double phase, Measures *measures);
extern const MeasureTable cruising_measures;
