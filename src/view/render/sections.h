// The parts of a report on one run or two.
#pragma once

#include "view/render/run_set.h"

#define NO_SNAPSHOT SIZE_MAX

// The snapshots of two runs are paired by their time since the start.
typedef struct {
    size_t snapshots[MOST_RUNS]; // an index for each run, or NO_SNAPSHOT if it has none at all
} Moment;

typedef LIST(Moment) Moments;

// In order of time, from the first snapshot to the last. The shorter of two runs gets at least half
// of them, and then stays at its last snapshot. Free the `items`.
Moments moments_of(const RunSet *set, size_t most);

// Writes the frames that the options ask for to the report's pictures, and lists their numbers. A
// snapshot that cannot be read is passed over, with a warning.
void save_frames(HtmlReport *report, const RunSet *set, SnapshotNumbers *saved);

// It needs no video codec and no script: the style sheet shows one small PNG after another.
void report_animation(HtmlReport *report, const RunSet *set);

// The PNG frames are in the folder's pictures, under these numbers. Without ffmpeg, it fails only
// if a format was asked for by name. It adds a line to `messages`.
bool film_make(const char *folder, const SnapshotNumbers *frames, FilmFormat format, Text *messages,
               Error *error);

// Against time: each that the runs share and that varies or differs, except those of individuals.
void chart_measures(HtmlReport *report, const RunSet *set);

// "time (s)", or "time" unless every run has that unit.
Phrase time_label(const RunSet *set);

// Those of tracked animals, over each other. Both add nothing unless there is a file of them.
void chart_distributions(HtmlReport *report, const RunSet *set);
void chart_distributions_in(HtmlReport *report, const char *folder);

// A Gantt chart for each run that has events, on one axis of time.
void chart_timelines(HtmlReport *report, const RunSet *set);

// A row for each individual, such as a whale, with its last measures. Nothing if there are none.
void table_of_individuals(HtmlReport *report, const RunSet *set);

// The last value of every other measure, with its meaning.
void table_of_results(HtmlReport *report, const RunSet *set);

// The keys and sections in which two runs differ. Nothing for one run.
void table_of_differences(HtmlReport *report, const RunSet *set);
