// What the record files say of every case. It takes two bytes for each, and more only where a
// goal, a search or a table needs it. Not collective.
#pragma once

#include <stdio.h>

#include "sweep/numbering.h"
#include "sweep/plan.h"
#include "sweep/record.h"

#define RECORD_FOLDER "records"
#define RECORD_SUFFIX ".log"

typedef struct {
    int64_t checksum;
    char *names;
    int64_t first_case; // that has them
    int *watched;       // where each watched result is among them; UNSET if it is not
} Columns;

typedef struct {
    char *path;
    int64_t read; // bytes
} RecordFile;

typedef struct {
    const Plan *plan;
    const Numbering *numbering;
    char *folder; // of the records
    int64_t cases;
    uint8_t *endings;
    int8_t *risks;
    int64_t tallies[ENDINGS];
    double seconds;  // of all cores, over the cases that have ended
    int64_t damaged; // lines
    LIST(Columns) columns;
    LIST(RecordFile) files;
    // The results of the goals and then of the map, by case; NAN where there is none.
    size_t watched_count;
    double *watched;
    double *coordinates; // of a search, by point; NAN where not yet known
    uint64_t *places;    // of each case's record, if they were asked for: a file above an offset
} Ledger;

// Empty. It borrows the plan and the numbering.
Ledger ledger_new(const Plan *plan, const Numbering *numbering, const char *sweep_folder,
                  bool with_places);
void ledger_release(Ledger *ledger);

// Reads what has been added to the files since the last time, except to the file `own`.
bool ledger_update(Ledger *ledger, const char *own, Error *error);

// Takes in a record that this job has just written.
void ledger_take(Ledger *ledger, const Record *record);

// NULL if the record that names them was lost.
const Columns *ledger_columns(const Ledger *ledger, int64_t checksum);

// The means of the watched results over some of a point's replicates: from `first`, every
// `stride`th, below `end`. They are NAN unless all of those have finished.
void ledger_means(const Ledger *ledger, int64_t point, int64_t first, int64_t stride, int64_t end,
                  double *means);

// Reads records back by case, from a ledger with places. Zero-initialise but for `ledger`.
typedef struct {
    const Ledger *ledger;
    FILE **files;
    char *line;
    size_t capacity;
} Lookup;

// False if the case has not ended. The record is valid until the next call.
bool lookup_case(Lookup *lookup, int64_t number, Record *record);
void lookup_release(Lookup *lookup);
