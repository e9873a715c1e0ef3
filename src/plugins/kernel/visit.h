// Takes a block of animals, with lists of what is near them, to a function in plain C.
#pragma once

#include "agents/species/rule.h"

enum { MAX_SEEN_SPECIES = 16 };

// One animal's entries, of which each is the offset of a record in units of `bytes`. They end after
// `count`, or at nobody.
typedef struct {
    size_t index; // of the animal, in its species' `fish`
    const uint32_t *entries;
    size_t count, stride, bytes;
} Neighbourhood;

// The numbers of whales, of columns of bubbles or of pieces of obstacles. Some may be out of range.
typedef struct {
    const uint32_t *numbers;
    size_t count;
} Shortlist;

typedef struct {
    size_t first, count; // the animals, in their species' `fish`
    // The first animal's, for each species that it sees. The next one's begin an entry later.
    Neighbourhood lists[MAX_SEEN_SPECIES];
    Shortlist whales, bubbles, pieces;
    Workspace *workspace; // for its scratch
} BlockView;

typedef struct {
    Vec3 change; // of velocity
    float alarm;
    size_t seen; // how many it has seen
} Decision;

// What a rule's state must begin with, for steer_each.
typedef struct {
    size_t first_watch, watch_count; // as job_watch numbered the species that it sees
    bool sees_whales, sees_bubbles;
    bool steers;
    // Fills a decision for each animal.
    void (*decide)(const RuleContext *context, const BlockView *view, Decision *decisions);
} AnimalSteering;

// A stage that adds to each velocity, and raises each alarm.
BlockStage steer_each_portable, steer_each_avx2, steer_each_avx512;
