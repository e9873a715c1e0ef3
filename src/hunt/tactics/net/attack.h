// When a pod under `tactic = net` attacks, and how: its whales sink for a run-up, form a ring, and
// lunge through the ball side by side, or else do so one by one.
#pragma once

#include "hunt/tactics/net/course.h"
#include "hunt/tactics/paper/messages.h"

// The paper's cue, once the school is dense enough or the net is as tight as the pod can use.
bool ball_is_ready(const Pod *pod, const Agreement *agreed);

// The distance within which the last whale's call startles a loose ball fully; 0 if it is silent.
double packing_call(const Pod *pod);

// The only thing that forces an attack.
bool any_short_of_breath(const Pod *pod);

bool is_its_turn(const Pod *pod, int index, const Agreement *agreed);

// For a whale whose turn it is, or that is already lunging.
Order attack_order(const Pod *pod, int index, const Agreement *agreed);
