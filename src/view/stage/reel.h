// The snapshots of a run's folder, finished or not, ready to be shown. Not collective, but for the
// first.
#pragma once

#include "run/folder.h"
#include "view/stage/stage.h"

typedef struct {
    const char *folder;
    Setup setup;
    Stage stage;
    SnapshotNumbers numbers;
} Reel;

// On a team of one. Close it even after a failure.
bool reel_open(Reel *reel, const Team *team, const char *folder, Error *error);
void reel_close(Reel *reel);

// Any thread may call it. Release the scene even after a failure.
bool reel_read(const Reel *reel, size_t index, Scene *scene, Error *error);

// The index of one of `count` snapshots that are evenly spread from the first to the last.
size_t reel_pick(const Reel *reel, size_t which, size_t count);
