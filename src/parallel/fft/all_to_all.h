// An exchange between ranks, each of which knows what it will receive. It goes on while they work.
#pragma once

#include "parallel/team.h"

// Equal pieces of memory, a stride apart. Their `bytes` are a multiple of 64.
typedef struct {
    const void *first;
    size_t bytes, count, stride;
} Pieces;

// Zero-initialise.
typedef struct {
    MPI_Request *requests;
    int count;
    MPI_Datatype cache_line;
} AllToAll;

// Starts the traffic with one rank, which must do likewise. Either side may be empty.
void all_to_all_add(AllToAll *exchange, const Team *team, int rank, Pieces sent, Pieces received);

// MPI moves data only while it is being called. This returns at once, and is for the thread that
// started the exchange, if one is under way.
void all_to_all_advance(const AllToAll *exchange);

void all_to_all_finish(AllToAll *exchange);

// The other ranks in turn, for `step` from 1, so that they do not all write to the same one at
// once.
static inline int peer_at(const Team *team, int step) {
    return (team_rank(team) + step) % team_size(team);
}
