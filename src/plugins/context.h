// What a plug-in's function is told of the run, and its stream of random numbers.
#pragma once

#include "base/maths/random.h"
#include "plugins/section.h"

typedef struct {
    RandomKey key;
    RandomDraw draw;
    int left; // of that draw's numbers
} RandomStream;

// It has no stream yet.
BaitballContext context_new(const Section *section, void *data, int64_t step, double dt,
                            int dimensions);

// The key of the streams of a rule, measure or tactic; `key.group` is the species' number. The
// name, and not the order of loading, sets it apart from the others.
RandomKey stream_key(RandomKey key, const char *name);
