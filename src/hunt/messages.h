// Step 2 of the paper's Fig. 1: what the whales tell each other, at any distance, and what follows
// from it. Nothing here sees a whale, only its report.
#pragma once

#include "hunt/whale.h"

enum { NOBODY = -1 };

typedef struct {
    Role role;
    bool circling;
    bool near_circle; // within curtain_distance of it
    bool in_position; // on its circle and at its depth
    double bearing;   // from the school's centre
    double net_angle;
    bool time_to_lunge;
    bool mid_lunge, has_lunged;
    int hunger; // 0 to 10
} Report;

typedef struct {
    // (a) The angle by which each whale trails its place on the circle of its role.
    double lag[MAX_WHALES];
    // (b)
    bool blowers_near, blowers_ready, net_complete;
    // (c)
    bool all_would_lunge;
    int turn; // the hungriest that has not lunged, or NOBODY while one is at it
} Agreement;

// A whale's number is its rank in the hierarchy: 0 goes first.
Agreement confer(const Report *reports, int count, double net_laps);
