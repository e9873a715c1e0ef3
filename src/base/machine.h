// What this node lets the program use.
#pragma once

// Bytes that all processes of the job on this node can share: the physical memory, or the limit
// of a control group (as Slurm and containers set) where that is lower.
double machine_memory(void);

// Bytes that this one process may map (ulimit -v and -d); infinite without a limit.
double process_memory_limit(void);

// The most memory that this process has held so far, in bytes.
double process_peak_memory(void);
