// The rows of a CSV table that all ranks make. They wait where they were made, and reach rank 0 a
// batch at a time, in an order that does not depend on the ranks. Calls are collective unless
// noted.
#pragma once

#include "parallel/team.h"

typedef struct Spool Spool;

// The most rows that rank 0 takes at once.
enum { SPOOL_BATCH = 1 << 13 };

// Every record begins with this. The spool sets the lot.
typedef struct {
    int64_t id; // below 2^40
    int64_t lot;
} SpoolKey;

// Appends a record as a line.
typedef void FormatRow(const void *context, const void *record, Text *out);

// The first is not collective. The second allows NULL.
Spool *spool_new(const Team *team, size_t record_size, FormatRow *format, const void *context);
void spool_release(Spool *spool);

// Adds this rank's part of a lot, which has `total` records on all ranks, with no id twice. Lots
// keep their order, and each is put in the order of its ids. Every rank must call it.
void spool_add_lot(Spool *spool, const void *records, size_t count, int64_t total);

// Those on all ranks that are not yet gathered. Not collective.
int64_t spool_waiting(const Spool *spool);

// Appends the next batch to rank 0's text. Some rows must be waiting.
void spool_gather(Spool *spool);

// The rows that were gathered, until the caller clears them. Not collective.
Text *spool_text(Spool *spool);

// Appends a comma and a name of letters, digits, _ and -, so that no spreadsheet sees a formula.
static inline void add_name_cell(Text *row, const char *name) {
    text_add(row, *name == '-' ? ",'%s" : ",%s", name);
}
