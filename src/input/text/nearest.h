// The known word that a misspelt one most resembles.
#pragma once

#include <stddef.h>

// Set `typed` and zero the rest, then offer every known word.
typedef struct {
    const char *typed;
    const char *best;
    size_t distance;
} Nearest;

void nearest_offer(Nearest *nearest, const char *known);
