// Lists of neighbours that last from one sort of the fish to the next.
//
// A fish's list holds all whose anchors lie within its reach plus a skin of its own anchor. The
// fish are sorted again before any two can have come closer by more than that skin, so no pair is
// ever missed. A list is in the order of the chart, and whoever is out of reach adds exactly
// nothing. So a list can be made, dropped or made again at any time without changing a bit.
#pragma once

#include "agents/neighbours/chart.h"

// What others see of an animal, in the halves that a vector loads.
typedef struct {
    uint32_t position[AXES];
    float trait; // the field that its species shows, or 0
} SeenPlace;

typedef struct {
    float velocity[AXES];
    float alarm;
} SeenMotion;

// A species in one step, in the order of its chart. After the last comes nobody, who pads the
// shorter lists of a block, is at rest, and has the trait NaN. Zero-initialise.
typedef struct {
    LIST(SeenPlace) places;
    LIST(SeenMotion) motions;
    bool any_alarmed;
} Appearance;

// `traits` may be NULL.
void appearance_fill(Appearance *appearance, const Chart *chart, const FishArray *fish,
                     const FieldValue *traits);
void appearance_release(Appearance *appearance);

// An entry is twice a number on the chart. That is an offset in the largest unit by which x86
// can scale an address.
enum { ENTRY_BYTES = 8, ENTRIES_PER_NUMBER = sizeof(SeenPlace) / ENTRY_BYTES };

// The lists of one block of fish. Its entries begin with the reach that each lane's list was made
// for, and go on with one for each lane in each round, or with one for all if they are shared.
typedef struct {
    const uint32_t *entries; // NULL until they are made
    uint32_t rounds;
    bool is_shared;
} BlockLists;

typedef struct {
    uint32_t *entries;
    size_t capacity;
} ListChunk;

// One thread's memory for lists. What it gives out stays in place until it is rewound.
// Zero-initialise.
typedef struct {
    LIST(ListChunk) chunks;
    size_t current, used; // the chunk, and its entries that are taken
    double bytes;
} ListArena;

// NULL if the arena would grow beyond `most_bytes`.
uint32_t *arena_take(ListArena *arena, size_t entries, double most_bytes);
void arena_rewind(ListArena *arena);
void arena_release(ListArena *arena);
