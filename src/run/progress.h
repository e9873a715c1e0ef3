// Tells the user how far a run has come: one line rewritten on a terminal, or plain lines now and
// then in a log. Not collective.
#pragma once

#include <stdbool.h>
#include <stdio.h>

#include "base/text.h"

typedef struct {
    FILE *stream; // NULL keeps it silent
    bool on_terminal;
    bool line_is_open;
    double from, duration; // simulated
    const char *about;     // goes before the duration, if that is only an estimate
    double started, due;   // on the wall clock
} Progress;

// `now` is the wall clock, in seconds.
Progress progress_start(FILE *stream, double duration, double now);
void progress_update(Progress *progress, double time, double now);

// The same for work of any kind: the share that is done, the state in words, and the seconds left.
void progress_show(Progress *progress, double done, const char *state, double left, double now);

void progress_finish(Progress *progress);

// The time and the wall-clock seconds that remain, as two numbers.
ShortText progress_news(const Progress *progress, double time, double now);

// As H:MM:SS.
ShortText clock_face(double seconds);

// Prints each line as a warning.
void print_warnings(FILE *stream, const char *lines);
