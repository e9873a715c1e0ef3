// The last steps of the paper's Fig. 1, for any tactic that builds on it.
#pragma once

#include "hunt/tactics/paper/location.h"
#include "hunt/tactics/paper/messages.h"

// Steps 3 to 5: a lunge at the school's centre if it is the whale's turn, and otherwise round its
// circle. Step 6, `preferred_way`, is left to the caller.
Order paper_order(const Pod *pod, const Party *party, const Hunter *hunter, bool is_attacking);
