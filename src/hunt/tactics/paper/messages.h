// Step 2 of the paper's Fig. 1: what follows from the whales' messages, which reach any distance.
#pragma once

#include "hunt/tactics/paper/party.h"

// Step 2a sets the `lag` of each circling whale: among those of its role, or among all.
void arrange_by_role(Party *party);
void arrange_together(Party *party);

// The share of the directions from the school in which some whale perceives the net. With bubbles
// off, the circling whales are all the net that there is.
double closure_of(const Pod *pod, const Party *party);

// Step 2b: begins the curtain and then the net as the blowers reach their places, and logs when the
// net is closed.
void agree_on_net(Pod *pod, const Party *party, double closure);

bool all_see_cue(const Party *party);

// The paper has no breath. A pod that is short of it attacks rather than leave with nothing.
// Returns whether the attack begins, and logs why.
bool agree_on_attack(Pod *pod, const Party *party, bool is_ready);

// Step 2c, once the attack has begun. In turns, the hungriest goes first, and then the highest in
// rank.
bool is_its_turn(const Party *party, const Hunter *hunter);
