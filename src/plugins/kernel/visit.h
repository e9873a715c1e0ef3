// Takes the animals one at a time, each with a list of its neighbours, to a function in plain C.
#pragma once

#include "agents/core/rule.h"

// One animal's entries, of which each is the offset of a record in units of `bytes`. They end after
// `count`, or at nobody.
typedef struct {
    size_t index; // of the animal, in its species' `fish`
    const uint32_t *entries;
    size_t count, stride, bytes;
    void *room; // for as many BaitballNeighbour, and one more
} Neighbourhood;

// What a rule's state must begin with, for steer_each.
typedef struct {
    bool has_neighbours;
    size_t watch; // as job_watch numbered the animals that it sees
    // Sets `seen` to how many it sees.
    Vec3 (*change_of_velocity)(const RuleContext *context, const Neighbourhood *animal,
                               size_t *seen);
} AnimalSteering;

// A stage that adds to each velocity.
BlockStage steer_each_portable, steer_each_avx2, steer_each_avx512;
