#include "hunt/journal.h"

#include <inttypes.h>

const char *const journal_files[] = {
    [JOURNAL_EVENTS] = "events.csv", [JOURNAL_LUNGES] = "lunges.csv", [JOURNAL_TABLES] = NULL};

Journal journal_new(bool weighs) {
    Journal journal = {.weighs = weighs};
    text_add(&journal.tables[JOURNAL_EVENTS], "time,hunt,event,whale,x,y,z\n");
    text_add(&journal.tables[JOURNAL_LUNGES],
             "time,hunt,whale,x,y,z,speed,duration,volume,fish_eaten%s\n",
             weighs ? ",mass_eaten" : "");
    return journal;
}

void journal_release(Journal *journal) {
    for (int table = 0; table < JOURNAL_TABLES; table++) {
        text_release(&journal->tables[table]);
    }
}

void journal_event(Journal *journal, double time, int64_t hunt, const char *event, int whale,
                   Vec3 place) {
    Text *table = &journal->tables[JOURNAL_EVENTS];
    text_add(table, "%.12g,%" PRId64 ",%s,", time, hunt, event);
    if (whale >= 0) {
        text_add(table, "%d", whale);
    }
    text_add(table, ",%.3f,%.3f,%.3f\n", place.x, place.y, place.z);
}

void journal_lunge(Journal *journal, int64_t hunt, int whale, const Lunge *lunge, double end_time) {
    text_add(&journal->tables[JOURNAL_LUNGES],
             "%.12g,%" PRId64 ",%d,%.3f,%.3f,%.3f,%.3f,%.9g,%.3f,%" PRId64, lunge->time, hunt,
             whale, lunge->place.x, lunge->place.y, lunge->place.z, lunge->speed,
             end_time - lunge->time, lunge->volume, lunge->fish);
    if (journal->weighs) {
        text_add(&journal->tables[JOURNAL_LUNGES], ",%.9g", lunge->mass);
    }
    text_add(&journal->tables[JOURNAL_LUNGES], "\n");
}
