#include "hunt/pod/event_log.h"

#include <inttypes.h>

const char *const event_log_files[] = {
    [LOG_EVENTS] = "events.csv", [LOG_LUNGES] = "lunges.csv", [LOG_TABLES] = NULL};

EventLog event_log_new(bool weighs) {
    EventLog log = {.weighs = weighs};
    text_add(&log.tables[LOG_EVENTS], "time,hunt,event,whale,x,y,z\n");
    text_add(&log.tables[LOG_LUNGES], "time,hunt,whale,x,y,z,speed,duration,volume,fish_eaten%s\n",
             weighs ? ",mass_eaten" : "");
    return log;
}

void event_log_release(EventLog *log) {
    for (int table = 0; table < LOG_TABLES; table++) {
        text_release(&log->tables[table]);
    }
}

void log_event(EventLog *log, double time, int64_t hunt, const char *event, int whale, Vec3 place) {
    Text *table = &log->tables[LOG_EVENTS];
    text_add(table, "%.12g,%" PRId64 ",%s,", time, hunt, event);
    if (whale >= 0) {
        text_add(table, "%d", whale);
    }
    text_add(table, ",%.3f,%.3f,%.3f\n", place.x, place.y, place.z);
}

void log_lunge(EventLog *log, int64_t hunt, int whale, const Lunge *lunge, double end_time) {
    text_add(&log->tables[LOG_LUNGES],
             "%.12g,%" PRId64 ",%d,%.3f,%.3f,%.3f,%.3f,%.9g,%.3f,%" PRId64, lunge->time, hunt,
             whale, lunge->place.x, lunge->place.y, lunge->place.z, lunge->speed,
             end_time - lunge->time, lunge->volume, lunge->fish);
    if (log->weighs) {
        text_add(&log->tables[LOG_LUNGES], ",%.9g", lunge->mass);
    }
    text_add(&log->tables[LOG_LUNGES], "\n");
}
