#include "store/files/spool.h"

#include <stdlib.h>
#include <string.h>

#include "base/containers/sort.h"
#include "parallel/sparse_exchange.h"

enum { ID_BITS = 40 };

struct Spool {
    const Team *team;
    size_t record_size;
    FormatRow *format;
    const void *context;
    Bytes records; // this rank's, in order
    size_t sent;   // of those
    int64_t lots, waiting;
    SparseExchange *exchange; // NULL until the first batch
    Text text;
};

Spool *spool_new(const Team *team, size_t record_size, FormatRow *format, const void *context) {
    Spool *spool = allocate(1, sizeof *spool);
    *spool = (Spool){team, record_size, format, context};
    return spool;
}

void spool_release(Spool *spool) {
    if (!spool) {
        return;
    }
    if (spool->exchange) {
        exchange_release(spool->exchange);
    }
    free(spool->records.items);
    text_release(&spool->text);
    free(spool);
}

static SpoolKey *record_at(const Spool *spool, void *records, size_t index) {
    return (SpoolKey *)((char *)records + index * spool->record_size);
}

static int compare_keys(const void *a, const void *b) {
    const int by_lot = compare_integers(&((const SpoolKey *)a)->lot, &((const SpoolKey *)b)->lot);
    return by_lot ? by_lot : compare_integers(a, b);
}

void spool_add_lot(Spool *spool, const void *records, size_t count, int64_t total) {
    if (count > 0) {
        Bytes *own = &spool->records;
        const size_t bytes = count * spool->record_size;
        LIST_RESERVE(*own, own->count + bytes);
        void *lot = memcpy(own->items + own->count, records, bytes);
        own->count += bytes;
        for (size_t i = 0; i < count; i++) {
            record_at(spool, lot, i)->lot = spool->lots;
        }
        qsort(lot, count, spool->record_size, compare_keys);
    }
    spool->lots += total > 0;
    spool->waiting += total;
}

int64_t spool_waiting(const Spool *spool) {
    return spool->waiting;
}

Text *spool_text(Spool *spool) {
    return &spool->text;
}

// How many of this rank's next records are in the next batch. No lot is empty, so the batch lies
// within the first SPOOL_BATCH lots, and within the first SPOOL_BATCH records of each rank.
static size_t share_of_batch(const Spool *spool) {
    const size_t left = spool->records.count / spool->record_size - spool->sent;
    if (spool->waiting <= SPOOL_BATCH) {
        return left;
    }
    void *records = spool->records.items;
    const int64_t first_lot =
        team_reduce_one(spool->team, REDUCE_MIN,
                        left > 0 ? record_at(spool, records, spool->sent)->lot : INT64_MAX);
    SCOPED uint64_t *keys = allocate(SPOOL_BATCH, sizeof *keys);
    size_t count = 0;
    for (; count < left && count < SPOOL_BATCH; count++) {
        const SpoolKey *key = record_at(spool, records, spool->sent + count);
        if (key->lot - first_lot >= SPOOL_BATCH) {
            break;
        }
        keys[count] = (uint64_t)(key->lot - first_lot) << ID_BITS | (uint64_t)key->id;
    }
    const uint64_t last = select_value(spool->team, keys, count, SPOOL_BATCH - 1);
    return FIRST_WHERE(i, 0, count, keys[i] > last);
}

void spool_gather(Spool *spool) {
    if (!spool->exchange) {
        spool->exchange = exchange_new(spool->team, spool->record_size);
    }
    for (size_t left = share_of_batch(spool); left > 0; left--) {
        exchange_add(spool->exchange, 0, record_at(spool, spool->records.items, spool->sent++));
    }
    spool->waiting -= spool->waiting < SPOOL_BATCH ? spool->waiting : SPOOL_BATCH;
    if (spool->waiting == 0) {
        spool->records.count = spool->sent = 0;
    }
    size_t count = 0;
    const void *arrivals = exchange_deliver(spool->exchange, &count);
    if (count > 0) {
        SCOPED void *batch = reallocate(NULL, count, spool->record_size);
        qsort(memcpy(batch, arrivals, count * spool->record_size), count, spool->record_size,
              compare_keys);
        for (size_t i = 0; i < count; i++) {
            spool->format(spool->context, record_at(spool, batch, i), &spool->text);
        }
    }
}
