// What a species keeps for the account of its fates.
#pragma once

#include "agents/core/local_species.h"
#include "store/files/spool.h"

// Where an animal was in its group, in the four bytes of a field. All zeros if it was never noted.
typedef struct {
    int64_t group_size; // no more than LARGEST_NOTED
    int64_t centrality; // of MOST_CENTRAL
} Note;

enum { MOST_CENTRAL = 1000, CENTRALITY_BITS = 10, LARGEST_NOTED = (1 << 22) - 1 };

static inline FieldValue note_pack(Note note) {
    const int64_t size = note.group_size < LARGEST_NOTED ? note.group_size : LARGEST_NOTED;
    return (FieldValue){.whole = (uint32_t)(size << CENTRALITY_BITS | note.centrality)};
}

static inline Note note_unpack(FieldValue value) {
    return (Note){value.whole >> CENTRALITY_BITS, value.whole % (1 << CENTRALITY_BITS)};
}

// An animal as it was at the end of the step in which it was eaten.
typedef struct {
    SpoolKey key;
    int64_t step, noted_step, eater;
    int species, relation; // places among the species and the sections; the second may be UNSET
    Fish fish;
    Traits traits;
    FieldValue note;
} Fate;

typedef enum { BY_SIZE, BY_SPEED, BY_CENTRALITY, SELECTIONS } SelectedTrait;

// Over the animals eaten so far: how far each lay from the mean of those then alive, in their
// standard deviations.
typedef struct {
    double sum;
    int64_t count;
} Selection;

// Those of one species.
typedef struct Fates {
    LIST(Fate) fresh;            // on this rank, in the step under way
    int64_t eaten[MAX_SECTIONS]; // on this rank since the start, by the relation's section
    Selection selections[SELECTIONS];
    int64_t noted_steps[CORE_FIELDS]; // when each field of notes was filled; UNSET for never
} Fates;
