// A thread that calls a function at intervals. Setting the system's clock does not disturb it.
#pragma once

typedef struct Ticker Ticker;

// The first call comes after one interval.
Ticker *ticker_start(double seconds, void (*tick)(void *context), void *context);

// Waits for a call that is under way, but not for the next.
void ticker_stop(Ticker *ticker);
