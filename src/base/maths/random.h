// Keyed random numbers (Philox). A draw depends on its key alone, never on what was drawn before,
// so any rank or thread can make it.
#pragma once

#include <stdint.h>

#include "base/maths/vec3.h"

// Append only: the values are part of every seeded result.
typedef enum {
    RANDOM_START_POSITION,
    RANDOM_START_HEADING,
    RANDOM_PARTING,
    RANDOM_WHALE_START,
    RANDOM_BUBBLE,
    RANDOM_DENSITY,
    RANDOM_TRAITS,
    RANDOM_COMBINING,
    RANDOM_WANDER,
    RANDOM_HEADING_NOISE,
    RANDOM_ESCAPIST,
    RANDOM_ROCK,
    RANDOM_DESIGN,
    RANDOM_SEARCH,
    RANDOM_TURN,
    RANDOM_TURN_ERROR,
    RANDOM_WHALE_SIZE,
    RANDOM_HEADING_DIFFUSION,
    RANDOM_PLUGIN,
    RANDOM_TRACKING_LOSS,
    RANDOM_TRACKING_NOISE,
    RANDOM_KICK_TIME,
    RANDOM_KICK,
    RANDOM_SURVEY,
} RandomPurpose;

typedef struct {
    int64_t seed;
    RandomPurpose purpose;
    int64_t group; // the species or the whale
    int64_t id;
    int64_t step;
} RandomKey;

// Four independent numbers, uniform strictly between 0 and 1.
typedef struct {
    double uniform[4];
} RandomDraw;

RandomDraw random_draw(RandomKey key);

// These give z = 0 in two dimensions.
Vec3 random_direction(RandomKey key, int dimensions);
Vec3 random_in_ball(RandomKey key, int dimensions);
Vec3 random_normal(RandomKey key, int dimensions);
