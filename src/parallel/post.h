// Single messages between two ranks, for when the others are busy with other things. Not
// collective.
#pragma once

#include "parallel/team.h"

// It may block until the other rank polls.
void post_send(const Team *team, int rank, const Text *message);

// Replaces `message` by one that is waiting, if there is any.
bool post_poll(const Team *team, int *from, Text *message);

// For a loop that has polled `waits` times in vain. It gives the core away for ever longer.
void post_pause(int waits);
