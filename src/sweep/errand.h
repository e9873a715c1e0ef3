// What passes between the desk, on rank 0, and the groups of ranks that run cases. Each travels as
// its fixed part followed by its text.
#pragma once

#include "sweep/record.h"

// The text is the values of the axes.
typedef struct {
    int64_t number; // DISMISSED: save any case in hand, and expect no more
    int64_t seed;
    bool has_checkpoint;
} Order;

enum { DISMISSED = -1 };

typedef enum {
    REPORT_SAVED,   // and goes on
    REPORT_STOPPED, // having saved
    REPORT_FAILED,  // to save, which ends the job
    REPORT_ENDED,
} ReportKind;

// The text is three lines: the reason, the names of the results, and their values.
typedef struct {
    ReportKind kind;
    Ending ending;
    double seconds, time;
} Account;

void errand_pack(const void *fixed, size_t size, const char *text, Text *message);

// Returns the text, which lies in the message.
char *errand_unpack(const Text *message, void *fixed, size_t size);
