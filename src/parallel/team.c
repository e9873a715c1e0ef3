#include "parallel/team.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>

#include "base/machine.h"
#include "base/memory.h"

struct Team {
    MPI_Comm communicator;
    int rank, size, ranks_on_node;
    Traffic own_traffic;
    Traffic *traffic; // its own, or that of the team that it is part of
};

Team *team_new(MPI_Comm communicator) {
    Team *team = allocate(1, sizeof *team);
    team->traffic = &team->own_traffic;
    INVARIANT(MPI_Comm_dup(communicator, &team->communicator) == MPI_SUCCESS);
    MPI_Comm_set_errhandler(team->communicator, MPI_ERRORS_ARE_FATAL);
    MPI_Comm_rank(team->communicator, &team->rank);
    MPI_Comm_size(team->communicator, &team->size);

    MPI_Comm node;
    MPI_Comm_split_type(team->communicator, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    MPI_Comm_size(node, &team->ranks_on_node);
    MPI_Comm_free(&node);
    return team;
}

Team *team_split(const Team *team, int colour) {
    MPI_Comm part;
    MPI_Comm_split(team->communicator, colour, team->rank, &part);
    Team *group = team_new(part);
    group->ranks_on_node = team->ranks_on_node;
    MPI_Comm_free(&part);
    return group;
}

Team *team_part(const Team *team, int colour) {
    Team *part = team_split(team, colour);
    part->traffic = team->traffic;
    return part;
}

void team_release(Team *team) {
    if (team) {
        MPI_Comm_free(&team->communicator);
        free(team);
    }
}

int team_rank(const Team *team) {
    return team->rank;
}

int team_size(const Team *team) {
    return team->size;
}

int team_ranks_on_node(const Team *team) {
    return team->ranks_on_node;
}

bool team_is_root(const Team *team) {
    return team->rank == 0;
}

MPI_Comm team_communicator(const Team *team) {
    return team->communicator;
}

double team_memory_per_rank(const Team *team) {
    return fmin(machine_memory() / team->ranks_on_node, process_memory_limit());
}

Traffic team_traffic(const Team *team) {
    return *team->traffic;
}

void team_count_message(const Team *team, size_t bytes) {
    team->traffic->messages++;
    team->traffic->message_bytes += (int64_t)bytes;
}

void team_count_arrival(const Team *team, size_t bytes) {
    team->traffic->received_bytes += (int64_t)bytes;
}

void team_count_collective(const Team *team, size_t bytes) {
    team->traffic->collectives++;
    team->traffic->collective_bytes += (int64_t)bytes;
}

Portion team_share(const Team *team, int64_t count) {
    const int64_t each = (count + team->size - 1) / team->size;
    const int64_t first = each * team->rank < count ? each * team->rank : count;
    return (Portion){first, first + each < count ? first + each : count};
}

static int mpi_count(size_t count) {
    INVARIANT(count <= INT_MAX);
    return (int)count;
}

static void reduce(const Team *team, Reduction reduction, void *values, size_t count,
                   MPI_Datatype type) {
    MPI_Op operations[] = {[REDUCE_SUM] = MPI_SUM,
                           [REDUCE_MIN] = MPI_MIN,
                           [REDUCE_MAX] = MPI_MAX,
                           [REDUCE_OR] = MPI_BOR};
    team_count_collective(team, count * sizeof(int64_t));
    if (team->size > 1) {
        MPI_Allreduce(MPI_IN_PLACE, values, mpi_count(count), type, operations[reduction],
                      team->communicator);
    }
}

void team_reduce(const Team *team, Reduction reduction, int64_t *values, size_t count) {
    reduce(team, reduction, values, count, MPI_INT64_T);
}

int64_t team_reduce_one(const Team *team, Reduction reduction, int64_t value) {
    team_reduce(team, reduction, &value, 1);
    return value;
}

void team_reduce_reals(const Team *team, Reduction reduction, double *values, size_t count) {
    reduce(team, reduction, values, count, MPI_DOUBLE);
}

uint64_t team_sum_modulo(const Team *team, uint64_t value) {
    reduce(team, REDUCE_SUM, &value, 1, MPI_UINT64_T);
    return value;
}

int64_t team_sum_before(const Team *team, int64_t value) {
    int64_t through = value;
    team_count_collective(team, sizeof value);
    if (team->size > 1) {
        MPI_Scan(&value, &through, 1, MPI_INT64_T, MPI_SUM, team->communicator);
    }
    return through - value;
}

void team_broadcast(const Team *team, void *data, size_t bytes) {
    team_count_collective(team, bytes);
    const size_t most = (size_t)1 << 30; // MPI counts in int
    for (size_t done = 0; done < bytes; done += most) {
        MPI_Bcast((char *)data + done, mpi_count(bytes - done < most ? bytes - done : most),
                  MPI_BYTE, 0, team->communicator);
    }
}

void team_broadcast_text(const Team *team, Text *text) {
    team_broadcast(team, &text->length, sizeof text->length);
    text->chars = reserve(text->chars, &text->capacity, text->length + 1, 1);
    team_broadcast(team, text->chars, text->length);
    text->chars[text->length] = '\0';
}

bool team_agree(const Team *team, bool ok, Error *error) {
    const int first_failed = (int)team_reduce_one(team, REDUCE_MIN, ok ? team->size : team->rank);
    if (first_failed < team->size) {
        MPI_Bcast(error, sizeof *error, MPI_BYTE, first_failed, team->communicator);
    }
    return first_failed == team->size;
}

void team_gather_rows(const Team *team, const void *own, size_t rows, size_t row_bytes, void *all) {
    const size_t ranks = (size_t)team_size(team);
    SCOPED int *counts = allocate(2 * ranks, sizeof *counts);
    int *firsts = counts + ranks;
    MPI_Allgather(&(int){(int)rows}, 1, MPI_INT, counts, 1, MPI_INT, team_communicator(team));
    for (size_t rank = 1; rank < ranks; rank++) {
        firsts[rank] = firsts[rank - 1] + counts[rank - 1];
    }
    MPI_Datatype row;
    MPI_Type_contiguous((int)row_bytes, MPI_BYTE, &row);
    MPI_Type_commit(&row);
    MPI_Allgatherv(own, (int)rows, row, all, counts, firsts, row, team_communicator(team));
    MPI_Type_free(&row);
}

// Radix selection: the value is found a digit at a time, from the highest.
enum { DIGIT_BITS = 8, DIGITS = 1 << DIGIT_BITS };

uint64_t select_value(const Team *team, const uint64_t *values, size_t count, int64_t below) {
    uint64_t found = 0;
    for (int shift = 64 - DIGIT_BITS; shift >= 0; shift -= DIGIT_BITS) {
        int64_t tallies[DIGITS] = {0};
        for (size_t i = 0; i < count; i++) {
            tallies[(values[i] >> shift) % DIGITS] += (values[i] ^ found) >> shift < DIGITS;
        }
        team_reduce(team, REDUCE_SUM, tallies, DIGITS);
        uint64_t digit = 0;
        for (; below >= tallies[digit]; digit++) {
            below -= tallies[digit];
        }
        found |= digit << shift;
    }
    return found;
}
