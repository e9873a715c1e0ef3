// The neighbours of an animal whose rule sees several species, heeds only the nearest, reads traits
// or strikes. What the rule may ask of them is gathered for each animal, so it costs nothing to
// know of the many that no animal sees.
#pragma once

#include "plugins/animals/animal.h"
#include "plugins/animals/traits.h"

typedef struct {
    const LocalSpecies *local;
    Outlook outlook;
    const RuleContext *theirs; // the same rule in this species, or NULL
    TraitSource traits[MAX_TRAITS];
    bool is_prey; // the animals that see it may eat it
} SeenSpecies;

// What a rule sees of other animals in one step.
typedef struct {
    size_t count;
    SeenSpecies species[MAX_SEEN_SPECIES];
    size_t field_count; // 0 if none of them follows the rule
    size_t trait_count;
    size_t nearest; // how many it heeds; SIZE_MAX for all, in no order
} Sight;

// Who a neighbour is.
typedef struct {
    uint32_t species; // in the sight
    FishIndex index;  // in that species' `fish`
} Identity;

// One thread's working space. Zero-initialise; release with company_release.
typedef struct {
    LIST(Identity) identities; // by a neighbour's `index`, as are the next two
    LIST(int64_t) ids;
    LIST(float) numbers;
    const float *fields[MAX_ANIMAL_FIELDS], *traits[MAX_TRAITS];
} Company;

// Gives its neighbours to the animal in this place of the block, and returns how many it chose them
// from. `room` holds as many as are listed.
size_t see_company(BaitballAnimal *animal, Company *company, const Sight *sight,
                   const BlockView *view, size_t lane, BaitballNeighbour *room);
void company_release(Company *company);

// The list of an animal of the block, for one species of its sight.
static inline Neighbourhood list_in(const BlockView *view, size_t species, size_t lane) {
    const Neighbourhood *first = &view->lists[species];
    return (Neighbourhood){first->index + lane, first->entries + lane, first->count, first->stride,
                           first->bytes};
}
