#include "parallel/fft/all_to_all.h"

#include <limits.h>
#include <stdlib.h>

#include "base/memory.h"

enum { CACHE_LINE = 64 }; // the unit of counts, since a piece may pass 2^31 bytes

static void post(AllToAll *exchange, const Team *team, int rank, Pieces pieces, bool sends) {
    if (pieces.count * pieces.bytes == 0) {
        return;
    }
    INVARIANT(pieces.bytes / CACHE_LINE <= INT_MAX);
    if (!exchange->requests) {
        exchange->requests = allocate(2 * (size_t)team_size(team), sizeof(MPI_Request));
        MPI_Type_contiguous(CACHE_LINE, MPI_BYTE, &exchange->cache_line);
        MPI_Type_commit(&exchange->cache_line);
    }
    MPI_Datatype type = exchange->cache_line;
    int count = (int)(pieces.bytes / CACHE_LINE);
    if (pieces.count > 1) {
        MPI_Type_create_hvector((int)pieces.count, count, (MPI_Aint)pieces.stride,
                                exchange->cache_line, &type);
        MPI_Type_commit(&type);
        count = 1;
    }
    MPI_Request *request = &exchange->requests[exchange->count++];
    if (sends) {
        MPI_Isend(pieces.first, count, type, rank, 0, team_communicator(team), request);
    } else {
        MPI_Irecv((void *)pieces.first, count, type, rank, 0, team_communicator(team), request);
    }
    if (rank != team_rank(team)) {
        (sends ? team_count_message : team_count_arrival)(team, pieces.count * pieces.bytes);
    }
    if (pieces.count > 1) {
        MPI_Type_free(&type);
    }
}

void all_to_all_add(AllToAll *exchange, const Team *team, int rank, Pieces sent, Pieces received) {
    post(exchange, team, rank, received, false);
    post(exchange, team, rank, sent, true);
}

void all_to_all_advance(const AllToAll *exchange) {
    if (exchange->count > 0) {
        MPI_Testall(exchange->count, exchange->requests, &(int){0}, MPI_STATUSES_IGNORE);
    }
}

void all_to_all_finish(AllToAll *exchange) {
    if (exchange->count > 0) {
        MPI_Waitall(exchange->count, exchange->requests, MPI_STATUSES_IGNORE);
        MPI_Type_free(&exchange->cache_line);
    }
    free(exchange->requests);
    *exchange = (AllToAll){0};
}
