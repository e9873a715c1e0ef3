// The protocol is the non-blocking consensus of Hoefler, Siebert and Lumsdaine: synchronous sends,
// then a non-blocking barrier that completes once every rank's sends have been received.
#include "parallel/mailbox.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "base/index_map.h"
#include "base/memory.h"

typedef LIST(char) Bytes;

struct Mailbox {
    const Team *team;
    MPI_Comm communicator;
    MPI_Datatype record_type;
    size_t record_size;
    int rank;
    int tag; // alternates, since a fast rank can be one delivery ahead of a slow one
    IndexMap addressees;
    LIST(Bytes) outboxes; // by addressee
    LIST(MPI_Request) sends;
    Bytes inbox;
};

Mailbox *mailbox_new(const Team *team, size_t record_size) {
    Mailbox *mailbox = allocate(1, sizeof *mailbox);
    mailbox->team = team;
    mailbox->record_size = record_size;
    mailbox->rank = team_rank(team);
    MPI_Comm_dup(team_communicator(team), &mailbox->communicator);
    MPI_Type_contiguous((int)record_size, MPI_BYTE, &mailbox->record_type);
    MPI_Type_commit(&mailbox->record_type);
    return mailbox;
}

void mailbox_release(Mailbox *mailbox) {
    for (size_t i = 0; i < mailbox->outboxes.count; i++) {
        free(mailbox->outboxes.items[i].items);
    }
    free(mailbox->outboxes.items);
    free(mailbox->sends.items);
    free(mailbox->inbox.items);
    index_map_release(&mailbox->addressees);
    MPI_Type_free(&mailbox->record_type);
    MPI_Comm_free(&mailbox->communicator);
    free(mailbox);
}

static char *extend(Bytes *bytes, size_t size) {
    LIST_RESERVE(*bytes, bytes->count + size);
    bytes->count += size;
    return bytes->items + bytes->count - size;
}

void mailbox_post(Mailbox *mailbox, int rank, const void *record) {
    uint32_t index = index_map_find(&mailbox->addressees, (uint64_t)rank);
    if (index == INDEX_ABSENT) {
        index = index_map_add(&mailbox->addressees, (uint64_t)rank);
    }
    if (index == mailbox->outboxes.count) {
        LIST_PUSH(mailbox->outboxes, (Bytes){0});
    }
    memcpy(extend(&mailbox->outboxes.items[index], mailbox->record_size), record,
           mailbox->record_size);
}

static void start_sends(Mailbox *mailbox) {
    const size_t addressees = mailbox->addressees.keys.count;
    mailbox->sends.items =
        reserve(mailbox->sends.items, &mailbox->sends.capacity, addressees, sizeof(MPI_Request));
    mailbox->sends.count = 0;
    for (size_t i = 0; i < addressees; i++) {
        const Bytes *outbox = &mailbox->outboxes.items[i];
        const int rank = (int)mailbox->addressees.keys.items[i];
        const size_t records = outbox->count / mailbox->record_size;
        INVARIANT(records <= INT_MAX);
        if (rank == mailbox->rank) {
            memcpy(extend(&mailbox->inbox, outbox->count), outbox->items, outbox->count);
        } else {
            team_count_message(mailbox->team, outbox->count);
            MPI_Issend(outbox->items, (int)records, mailbox->record_type, rank, mailbox->tag,
                       mailbox->communicator, &mailbox->sends.items[mailbox->sends.count++]);
        }
    }
}

static void receive_if_any(Mailbox *mailbox) {
    int waiting = 0;
    MPI_Status status;
    MPI_Iprobe(MPI_ANY_SOURCE, mailbox->tag, mailbox->communicator, &waiting, &status);
    if (waiting) {
        int records = 0;
        MPI_Get_count(&status, mailbox->record_type, &records);
        MPI_Recv(extend(&mailbox->inbox, (size_t)records * mailbox->record_size), records,
                 mailbox->record_type, status.MPI_SOURCE, mailbox->tag, mailbox->communicator,
                 MPI_STATUS_IGNORE);
    }
}

const void *mailbox_deliver(Mailbox *mailbox, size_t *count) {
    mailbox->inbox.count = 0;
    start_sends(mailbox);
    for (int sent = 0; !sent;) {
        receive_if_any(mailbox);
        MPI_Testall((int)mailbox->sends.count, mailbox->sends.items, &sent, MPI_STATUSES_IGNORE);
    }
    MPI_Request barrier;
    team_count_collective(mailbox->team, 0);
    MPI_Ibarrier(mailbox->communicator, &barrier);
    for (int all_sent = 0; !all_sent;) {
        receive_if_any(mailbox);
        MPI_Test(&barrier, &all_sent, MPI_STATUS_IGNORE);
    }

    for (size_t i = 0; i < mailbox->addressees.keys.count; i++) {
        mailbox->outboxes.items[i].count = 0;
    }
    index_map_clear(&mailbox->addressees);
    mailbox->tag ^= 1;
    *count = mailbox->inbox.count / mailbox->record_size;
    return mailbox->inbox.items;
}
