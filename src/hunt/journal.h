// The hunt's two tables: events.csv and lunges.csv. Rows wait here until the run writes them.
#pragma once

#include "hunt/whale.h"

enum { JOURNAL_EVENTS, JOURNAL_LUNGES, JOURNAL_TABLES };

// The file of each table; ends with NULL.
extern const char *const journal_files[];

typedef struct {
    Text tables[JOURNAL_TABLES];
    bool weighs; // the catch, which has a density in it
} Journal;

// Starts each table with its header.
Journal journal_new(bool weighs);
void journal_release(Journal *journal);

// `whale` is negative for an event of the whole pod.
void journal_event(Journal *journal, double time, int64_t hunt, const char *event, int whale,
                   Vec3 place);
void journal_lunge(Journal *journal, int64_t hunt, int whale, const Lunge *lunge, double end_time);
