// A pod, its bubbles and the fish that it hunts, stepped together. Calls are collective.
#pragma once

#include "agents/school.h"
#include "hunt/bubbles.h"
#include "hunt/pod.h"

typedef struct {
    Agents *agents; // borrowed
    Pod pod;        // stepped on rank 0 and copied to the others
    Journal journal;
    Bubbles bubbles;
    Surroundings surroundings;
    Survey survey;
    int64_t survey_steps; // between the pod's looks at the school
} Hunt;

// From a resolved scenario that has a [pod].
Hunt *hunt_new(const Scenario *scenario, Agents *agents);
void hunt_release(Hunt *hunt);

// Steps the fish as well.
void hunt_step(Hunt *hunt, Stopwatch *watch);

// The pod's target as it is now, or the densest school if it has none. It changes nothing that the
// whales know, and leaves that school's boxes marked in the survey.
School hunt_observe_school(Hunt *hunt, bool *is_new);
