// The copies of other ranks' fish that a rank needs. Which they are is planned when the fish are
// sorted, and in the steps after that only their new states are sent. The copies lie in the same
// arrays as the rank's own fish, beyond their count.
#pragma once

#include "agents/neighbours/migration.h"
#include "agents/neighbours/spatial_hash.h"

// Zero-initialise; release with halo_release.
typedef struct {
    LIST(uint64_t) sent; // a rank, above the index of a fish that goes to it
    LIST(Errand) copies;
    Parcels to, from;
    size_t withheld; // the last fields, which the copies do without
    LIST(FieldValue) outgoing, incoming;
} Halo;

// A plan begins with this. It adds each fish for the ranks that own anything within `range` metres
// of its place.
void halo_offer(Halo *halo, const Migration *migration, uint32_t *const places[AXES], size_t count,
                double range);

// Collective. Some fish look further than was offered, and each of those asks for what lies within
// its own reach. The hash holds the fish by their anchors.
void halo_ask(Halo *halo, const Migration *migration, const FishArray *fish,
              const SpatialHash *hash, const Grid *grid, const float *reaches, double offered);

// Collective. Ends the plan, and puts the copies' ids and places beyond the fish. `places` is the
// fish's own `anchor` or `position`.
void halo_settle(Halo *halo, const Migration *migration, FishArray *fish,
                 uint32_t *const places[AXES]);

// Puts the copies beyond the fish, in their present state. The other ranks must do so too.
void halo_update(Halo *halo, const Team *team, FishArray *fish);

void halo_release(Halo *halo);
