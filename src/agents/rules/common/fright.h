// The keys by which fish react to whales and bubbles, under any rules. fright.c declares them.
#pragma once

#include "input/scenario.h"

typedef struct {
    double reaction_distance, flee_weight, alarm_transfer, alarm_weight, calming_time;
    double surface_distance, bubble_distance, bubble_weight, crossing_fright, crossing_density;
} FrightKeys;

static inline const FrightKeys *fright_keys(const Section *species) {
    return section_value(species, "reaction_distance");
}
