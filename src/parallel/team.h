// The ranks that run one simulation. Every call is collective, except the plain accessors.
// A failure of MPI itself ends the job.
#pragma once

#include <mpi.h>
#include <stddef.h>
#include <stdint.h>

#include "base/error.h"
#include "base/memory.h"
#include "base/text.h"

typedef struct Team Team;

typedef enum { REDUCE_SUM, REDUCE_MIN, REDUCE_MAX, REDUCE_OR } Reduction;

// Works on a private duplicate of the communicator.
Team *team_new(MPI_Comm communicator);
void team_release(Team *team);

// A team of the ranks that pass the same colour. It still counts the other ranks on its nodes, with
// which it shares memory.
Team *team_split(const Team *team, int colour);

// The same for a part of one simulation, whose traffic counts as the whole team's. Release it
// first.
Team *team_part(const Team *team, int colour);

int team_rank(const Team *team);
int team_size(const Team *team);
int team_ranks_on_node(const Team *team);
bool team_is_root(const Team *team);
MPI_Comm team_communicator(const Team *team);

// The bytes that this rank can have, if it shares its node evenly. Not collective.
double team_memory_per_rank(const Team *team);

// In place; every rank gets the result.
void team_reduce(const Team *team, Reduction reduction, int64_t *values, size_t count);
int64_t team_reduce_one(const Team *team, Reduction reduction, int64_t value);

// For timings and estimates only: the rounding of a sum depends on the rank count.
void team_reduce_reals(const Team *team, Reduction reduction, double *values, size_t count);

uint64_t team_sum_modulo(const Team *team, uint64_t value);

// This rank's even share of `count` things. Not collective.
typedef struct {
    int64_t first, end;
} Portion;
Portion team_share(const Team *team, int64_t count);

// The sum of `value` over the lower ranks.
int64_t team_sum_before(const Team *team, int64_t value);

// From rank 0.
void team_broadcast(const Team *team, void *data, size_t bytes);
void team_broadcast_text(const Team *team, Text *text);
#define TEAM_BROADCAST_LIST(team, list)                                                            \
    (team_broadcast(team, &(list).count, sizeof(list).count),                                      \
     team_broadcast(team, LIST_RESERVE(list, (list).count), (list).count * sizeof *(list).items))

// True if `ok` on every rank. Otherwise all ranks get the error of the lowest one that failed.
bool team_agree(const Team *team, bool ok, Error *error);

// What this rank has sent so far. A collective call counts once, with the bytes that it passes.
typedef struct {
    int64_t messages, message_bytes, collectives, collective_bytes;
    int64_t received_bytes; // in messages from others
} Traffic;

Traffic team_traffic(const Team *team);

// For the parts of `parallel` that call MPI themselves.
void team_count_message(const Team *team, size_t bytes);
void team_count_arrival(const Team *team, size_t bytes);
void team_count_collective(const Team *team, size_t bytes);

// Collective. `all` gets the rows of every rank in turn, which must be fewer than 2^31. Only a
// program that asks for a whole array pays for this.
void team_gather_rows(const Team *team, const void *own, size_t rows, size_t row_bytes, void *all);

// Collective. The value that has `below` others below it on all ranks, found without moving them.
// No two may be equal.
uint64_t select_value(const Team *team, const uint64_t *values, size_t count, int64_t below);

// The rest are between two ranks, while the others are busy. This may block until the other polls.
void point_to_point_send(const Team *team, int rank, const Text *message);

// Replaces `message` by one that is waiting, if there is any.
bool point_to_point_poll(const Team *team, int *from, Text *message);

// For a message that the other rank expects, and whose length it knows.
void team_send(const Team *team, int rank, const void *data, size_t bytes);
void team_receive(const Team *team, int rank, void *data, size_t bytes);

// Consecutive records of a buffer that go to one rank, or come from it.
typedef struct {
    int rank;
    size_t first, count;
} Parcel;

typedef LIST(Parcel) Parcels;

// Sends some parcels and receives others, all at once. Each of those ranks must do the reverse.
void team_swap(const Team *team, size_t record_size, const void *outgoing, const Parcels *to,
               void *incoming, const Parcels *from);

// Backs off in a loop that has polled `waits` times in vain: it spins at first, then sleeps longer.
void poll_back_off(int waits);
