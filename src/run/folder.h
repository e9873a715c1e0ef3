// A run's folder, and which of the files in it are the program's own.
#pragma once

#include "parallel/team.h"

#define INPUT_FILE "input.ini"
#define METRICS_FILE "metrics.csv"
#define SUMMARY_FILE "summary.json"
#define SERIES_FILE "snapshots.xmf"
#define SNAPSHOT_FOLDER "snapshots"

// Both are collective.

// Refuses a folder that cannot be written, or that holds results unless `overwrite` is set. It
// changes nothing. Without a `requested` folder, it picks a free one in runs/, named after the
// input. The caller releases `folder`.
bool folder_choose(const Team *team, const char *requested, const char *input, bool overwrite,
                   Text *folder, Error *error);

// Creates the folder, and removes an earlier run's files from it.
bool folder_prepare(const Team *team, const char *folder, Error *error);
