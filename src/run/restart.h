// A simulation's checkpoint, and the one before it. Calls are collective.
#pragma once

#include "run/setup/simulation.h"

typedef struct {
    char *latest, *previous;
} RestartFiles;

// STEM.h5 and STEM.previous.h5. Neither call is collective.
RestartFiles restart_files(const char *folder, const char *stem);
void restart_files_release(RestartFiles *files);

// Nor are these.
bool restart_exists(const RestartFiles *files);
void restart_remove(const RestartFiles *files);

// Begins a new one with the simulation in it. The caller may keep more there before committing it.
Checkpoint restart_begin(Simulation *simulation, const RestartFiles *files);

// Whatever befalls the job meanwhile, one of the two files is whole.
bool restart_commit(const Checkpoint *checkpoint, const RestartFiles *files, Error *error);

// Opens the later of the two that is whole, and warns if it passed over one. If neither exists,
// the checkpoint has no reader. Close it with reader_close.
bool restart_open(const Team *team, const RestartFiles *files, Checkpoint *checkpoint,
                  Text *warnings, Error *error);

// The resolved input that the checkpoint was made with.
void restart_input(const Checkpoint *checkpoint, Text *input);

// Saves or loads the lines that name the rules which a program applies between steps, if any.
void restart_added_rules(const Checkpoint *checkpoint, Text *rules);
