// What the store needs of MPI-IO itself, beside HDF5's driver for it.
#pragma once

#include "parallel/team.h"

// From BAITBALL_IO_HINTS as rank 0 has it, such as "striping_factor=16 striping_unit=4194304".
typedef struct {
    MPI_Info info;
    size_t stripe; // in bytes: striping_unit, or else Lustre's usual megabyte
} IoHints;

// Collective. A hint that makes no sense fails it and is left out. Release the hints either way.
bool io_hints_read(const Team *team, IoHints *hints, Error *error);
void io_hints_release(IoHints *hints);

// On NFS alone, MPI-IO locks all that it reads and writes, since a client may write back a whole
// page for a part of one. This tells whether it would fail to, and then sets errno. Not collective.
bool io_lacks_locks(const char *path);

// Has MPI note the cause of each failure on the file as it happens, since later calls overwrite
// errno. Not collective, nor is the next.
void io_note_failures(const MPI_File *file);

// Returns the value of errno that was noted, or 0, and forgets it. Any thread may call it.
int io_take_failure(void);

// Collective. Waits until every rank's writes are on the disk.
bool io_sync(const MPI_File *file);
