// Lets a checkpoint of format version 1 load as a current one.
#pragma once

#include "store/checkpoint.h"

// Collective. Supplies what the file lacks, and appends a line for each change to its model.
void upgrade_checkpoint(const Checkpoint *checkpoint, Text *notices);

// Whether what follows a file's name marks one that MPI-IO left beside a draft of release 0.2.
bool upgrade_is_leftover(const char *suffix);
