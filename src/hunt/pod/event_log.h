// The hunt's two tables: events.csv and lunges.csv. Rows wait here until the run writes them.
#pragma once

#include "hunt/whale/whale.h"

enum { LOG_EVENTS, LOG_LUNGES, LOG_TABLES };

// The file of each table; ends with NULL.
extern const char *const event_log_files[];

typedef struct {
    Text tables[LOG_TABLES];
    bool weighs; // the catch, which has a density in it
} EventLog;

// Starts each table with its header.
EventLog event_log_new(bool weighs);
void event_log_release(EventLog *log);

// `whale` is negative for an event of the whole pod.
void log_event(EventLog *log, double time, int64_t hunt, const char *event, int whale, Vec3 place);
void log_lunge(EventLog *log, int64_t hunt, int whale, const Lunge *lunge, double end_time);
