// The protocol is the non-blocking consensus of Hoefler, Siebert and Lumsdaine: synchronous sends,
// then a non-blocking barrier that completes once every rank's sends have been received.
#include "parallel/sparse_exchange.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

struct SparseExchange {
    const Team *team;
    MPI_Comm communicator;
    MPI_Datatype record_type;
    size_t record_size;
    int rank;
    int tag; // alternates, since a fast rank can be one delivery ahead of a slow one
    Outbox outbox;
    LIST(MPI_Request) sends;
    Bytes received;
};

SparseExchange *exchange_new(const Team *team, size_t record_size) {
    SparseExchange *exchange = allocate(1, sizeof *exchange);
    exchange->team = team;
    exchange->record_size = record_size;
    exchange->rank = team_rank(team);
    MPI_Comm_dup(team_communicator(team), &exchange->communicator);
    MPI_Type_contiguous((int)record_size, MPI_BYTE, &exchange->record_type);
    MPI_Type_commit(&exchange->record_type);
    return exchange;
}

static void outbox_release(Outbox *outbox) {
    for (size_t i = 0; i < outbox->records.count; i++) {
        free(outbox->records.items[i].items);
    }
    free(outbox->records.items);
    index_map_release(&outbox->ranks);
}

void exchange_release(SparseExchange *exchange) {
    outbox_release(&exchange->outbox);
    free(exchange->sends.items);
    free(exchange->received.items);
    MPI_Type_free(&exchange->record_type);
    MPI_Comm_free(&exchange->communicator);
    free(exchange);
}

static char *extend(Bytes *bytes, size_t size) {
    LIST_RESERVE(*bytes, bytes->count + size);
    bytes->count += size;
    return bytes->items + bytes->count - size;
}

void outbox_add(Outbox *outbox, int rank, const void *records, size_t bytes) {
    const uint32_t index = index_map_number(&outbox->ranks, (uint64_t)rank);
    if (index == outbox->records.count) {
        LIST_PUSH(outbox->records, (Bytes){0});
    }
    memcpy(extend(&outbox->records.items[index], bytes), records, bytes);
}

void exchange_add_outbox(SparseExchange *exchange, Outbox *outbox) {
    for (size_t i = 0; i < outbox->records.count; i++) {
        const Bytes *records = &outbox->records.items[i];
        outbox_add(&exchange->outbox, (int)outbox->ranks.keys.items[i], records->items,
                   records->count);
    }
    outbox_release(outbox);
}

void exchange_add(SparseExchange *exchange, int rank, const void *record) {
    outbox_add(&exchange->outbox, rank, record, exchange->record_size);
}

static void start_sends(SparseExchange *exchange) {
    const size_t destinations = exchange->outbox.ranks.keys.count;
    exchange->sends.items = reserve(exchange->sends.items, &exchange->sends.capacity, destinations,
                                    sizeof(MPI_Request));
    exchange->sends.count = 0;
    for (size_t i = 0; i < destinations; i++) {
        const Bytes *buffer = &exchange->outbox.records.items[i];
        const int rank = (int)exchange->outbox.ranks.keys.items[i];
        const size_t records = buffer->count / exchange->record_size;
        INVARIANT(records <= INT_MAX);
        if (rank == exchange->rank) {
            memcpy(extend(&exchange->received, buffer->count), buffer->items, buffer->count);
        } else {
            team_count_message(exchange->team, buffer->count);
            MPI_Issend(buffer->items, (int)records, exchange->record_type, rank, exchange->tag,
                       exchange->communicator, &exchange->sends.items[exchange->sends.count++]);
        }
    }
}

static void receive_if_any(SparseExchange *exchange) {
    int waiting = 0;
    MPI_Status status;
    MPI_Iprobe(MPI_ANY_SOURCE, exchange->tag, exchange->communicator, &waiting, &status);
    if (waiting) {
        int records = 0;
        MPI_Get_count(&status, exchange->record_type, &records);
        team_count_arrival(exchange->team, (size_t)records * exchange->record_size);
        MPI_Recv(extend(&exchange->received, (size_t)records * exchange->record_size), records,
                 exchange->record_type, status.MPI_SOURCE, exchange->tag, exchange->communicator,
                 MPI_STATUS_IGNORE);
    }
}

const void *exchange_deliver(SparseExchange *exchange, size_t *count) {
    exchange->received.count = 0;
    start_sends(exchange);
    for (int sent = 0; !sent;) {
        receive_if_any(exchange);
        MPI_Testall((int)exchange->sends.count, exchange->sends.items, &sent, MPI_STATUSES_IGNORE);
    }
    MPI_Request barrier;
    team_count_collective(exchange->team, 0);
    MPI_Ibarrier(exchange->communicator, &barrier);
    for (int all_sent = 0; !all_sent;) {
        receive_if_any(exchange);
        MPI_Test(&barrier, &all_sent, MPI_STATUS_IGNORE);
    }

    for (size_t i = 0; i < exchange->outbox.ranks.keys.count; i++) {
        exchange->outbox.records.items[i].count = 0;
    }
    index_map_clear(&exchange->outbox.ranks);
    exchange->tag ^= 1;
    *count = exchange->received.count / exchange->record_size;
    return exchange->received.items;
}
