// A sparse exchange of fixed-size records. A rank need not know who will write to it, and pays
// only for the ranks that it talks to.
#pragma once

#include "base/containers/index_map.h"
#include "parallel/team.h"

typedef struct SparseExchange SparseExchange;

// Both are collective.
SparseExchange *exchange_new(const Team *team, size_t record_size);
void exchange_release(SparseExchange *exchange);

// Copies a record for `rank`, which may be this one.
void exchange_add(SparseExchange *exchange, int rank, const void *record);

typedef LIST(char) Bytes;

// Records by their rank. Each thread can fill one of its own. Zero-initialise.
typedef struct {
    IndexMap ranks;
    LIST(Bytes) records;
} Outbox;

void outbox_add(Outbox *outbox, int rank, const void *records, size_t bytes);
// Copies its records, and releases it. For one thread at a time.
void exchange_add_outbox(SparseExchange *exchange, Outbox *outbox);

// Collective. Returns the records sent to this rank. Those of each sender lie together, in its
// order, but the senders come in no fixed order. They stay valid until the next delivery.
const void *exchange_deliver(SparseExchange *exchange, size_t *count);
