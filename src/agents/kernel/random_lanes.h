// Random numbers for a whole block at once.
#pragma once

#include "agents/kernel/block.h"
#include "base/maths/quick_random.h"

typedef struct {
    Floats first, second; // uniform from 0 to 1
} RandomPair;

// Philox4x32-10 of Salmon et al. 2011, as quick_draw has it, for half as many counters as there are
// lanes. Only the lower half of each word counts.
INLINE void philox_lanes(Wides words[4], int64_t seed) {
    uint32_t keys[] = {(uint32_t)seed, (uint32_t)(seed >> 32)};
#pragma GCC unroll 10
    for (int round = 0; round < 10; round++) {
        const Wides products[] = {wide_product(words[0], PHILOX_M4x32_0 + (Wides){0}),
                                  wide_product(words[2], PHILOX_M4x32_1 + (Wides){0})};
        words[0] = products[1] >> 32 ^ (words[1] ^ (Wides)all_ticks(keys[0]));
        words[2] = products[0] >> 32 ^ (words[3] ^ (Wides)all_ticks(keys[1]));
        words[1] = products[1];
        words[3] = products[0];
        keys[0] += PHILOX_W32_0;
        keys[1] += PHILOX_W32_1;
    }
}

// Each fish's draw for the step `step + later`.
SELDOM RandomPair draw_pair(const Block *block, const SteeringJob *job, RandomPurpose purpose,
                            int64_t step, Ints later) {
    typedef int64_t AllWides __attribute__((vector_size(8 * LANES)));
    const AllWides steps = __builtin_convertvector(later, AllWides) + step;
    uint64_t bits[2][LANES];
#pragma GCC unroll 2
    for (int half = 0; half < LANES; half += LANES / 2) {
        Wides id;
        Wides when;
        memcpy(&id, job->fish->id + block->first + half, sizeof id);
        memcpy(&when, (const int64_t *)&steps + half, sizeof when);
        Wides words[] = {id, when, id >> 32 | when >> 32 << 16,
                         ((uint64_t)job->key.group | (uint64_t)purpose << 16) + (Wides){0}};
        philox_lanes(words, job->key.seed);
        memcpy(bits[0] + half, &words[0], sizeof id);
        memcpy(bits[1] + half, &words[1], sizeof id);
    }
    Floats uniform[2];
    for (int k = 0; k < 2; k++) {
        AllWides wide;
        memcpy(&wide, bits[k], sizeof wide);
        uniform[k] = to_floats((Ints)(__builtin_convertvector(wide, Ticks) >> 8)) * 0x1p-24F;
    }
    return (RandomPair){uniform[0], uniform[1]};
}

// Time cut into equal intervals, each with a draw of its own. A fish is in the interval
// `number + later`.
typedef struct {
    int64_t number;
    Ints later;
    Floats elapsed; // the share of it that has passed
} DrawInterval;

// An interval is at least a step long. Each fish's clock is set apart by its id, so that they do
// not all draw at once.
INLINE DrawInterval draw_interval(const Block *block, const SteeringJob *job, double seconds) {
    const double dt = (double)job->dt;
    const double time = (double)job->key.step * (dt / fmax(seconds, dt));
    Floats since = all((float)(time - floor(time)));
    FOR_LANES(lane, block->present) {
        since[lane] += (float)(job->fish->id[block->first + lane] & 63) / 64;
    }
    const Ints later = __builtin_convertvector(since, Ints);
    return (DrawInterval){(int64_t)time, later, since - to_floats(later)};
}

// Uniform on the circle or the sphere. The series are for half the bearing, and good to 4e-6.
INLINE Vectors direction_of(RandomPair pair, int dimensions) {
    const Floats half = (pair.first - 0.5F) * (float)M_PI;
    const Floats squared = half * half;
    Floats sine = all(1);
    Floats cosine = all(1);
    for (int n = 10; n > 0; n -= 2) {
        sine = 1 - sine * squared * (1.0F / (float)(n * (n + 1)));
        cosine = 1 - cosine * squared * (1.0F / (float)(n * (n - 1)));
    }
    sine *= half;
    const Floats up = dimensions == 3 ? 2 * pair.second - 1 : all(0);
    const Floats level = root(1 - up * up);
    return (Vectors){{level * (cosine * cosine - sine * sine), level * 2 * sine * cosine, up}};
}

SELDOM void scale_with_size(Block *block, const Species *species, double speed_exponent) {
    for (int lane = 0; lane < LANES; lane++) {
        block->pace[lane] *= powf(block->size[lane], (float)speed_exponent);
        block->agility[lane] = powf(block->size[lane], (float)species->turning_exponent);
    }
}

// As species_traits gives them.
INLINE void draw_traits(Block *block, const SteeringJob *job) {
    const RandomPair pair = draw_pair(block, job, RANDOM_TRAITS, 0, (Ints){0});
    block->size = 1 + (float)job->species->size_variation * (2 * pair.first - 1);
    block->pace = 1 + (float)job->species->speed_variation * (2 * pair.second - 1);
    if (job->species->speed_exponent != 0 || job->species->turning_exponent != 0) {
        scale_with_size(block, job->species, job->species->speed_exponent);
    }
}
