#include "plugins/animals/company.h"

#include <stdlib.h>

// Ties go by the order of the charts, which is the same on any ranks.
static bool is_nearer(const BaitballNeighbour *a, const BaitballNeighbour *b) {
    return a->distance_squared != b->distance_squared ? a->distance_squared < b->distance_squared
                                                      : a->index < b->index;
}

// Fills a hole in a heap that has the furthest on top.
static void sink(BaitballNeighbour *heap, size_t count, size_t hole, BaitballNeighbour newcomer) {
    for (size_t child = 2 * hole + 1; child < count; child = 2 * hole + 1) {
        child += child + 1 < count && is_nearer(&heap[child], &heap[child + 1]);
        if (!is_nearer(&newcomer, &heap[child])) {
            break;
        }
        heap[hole] = heap[child];
        hole = child;
    }
    heap[hole] = newcomer;
}

// Brings the nearest to the front, in order, and returns how many those are.
static size_t keep_nearest(BaitballNeighbour *all, size_t count, size_t wanted) {
    const size_t kept = wanted < count ? wanted : count;
    for (size_t i = kept / 2; i-- > 0;) {
        sink(all, kept, i, all[i]);
    }
    for (size_t i = kept; kept > 0 && i < count; i++) {
        if (is_nearer(&all[i], all)) {
            sink(all, kept, 0, all[i]);
        }
    }
    for (size_t end = kept; end-- > 1;) {
        const BaitballNeighbour last = all[end];
        all[end] = all[0];
        sink(all, end, 0, last);
    }
    return kept;
}

// Each neighbour's `index` becomes its place in the list.
static size_t list_all(Company *company, const Sight *sight, const BlockView *view, size_t lane,
                       BaitballNeighbour *room) {
    size_t count = 0;
    for (uint32_t species = 0; species < sight->count; species++) {
        const Neighbourhood near = list_in(view, species, lane);
        const size_t end =
            count + list_neighbours(&sight->species[species].outlook, &near, room + count);
        Identity *identities = LIST_RESERVE(company->identities, end);
        for (; count < end; count++) {
            identities[count] = (Identity){species, room[count].index};
            room[count].index = (uint32_t)count;
        }
    }
    return count;
}

// A neighbour's alarm, fields and traits lie `stride` apart.
static void describe(const Sight *sight, Identity who, int64_t *id, float *numbers, size_t stride) {
    const SeenSpecies *seen = &sight->species[who.species];
    *id = seen->local->fish.id[who.index];
    *numbers = seen->local->fish.alarm[who.index];
    for (size_t k = 0; k < sight->field_count; k++) {
        numbers += stride;
        *numbers = seen->theirs ? rule_field(seen->theirs, k)[who.index].real : NAN;
    }
    for (size_t k = 0; k < sight->trait_count; k++) {
        numbers += stride;
        *numbers = trait_read(&seen->traits[k], seen->local, who.index);
    }
}

size_t see_company(BaitballAnimal *animal, Company *company, const Sight *sight,
                   const BlockView *view, size_t lane, BaitballNeighbour *room) {
    const size_t count = list_all(company, sight, view, lane, room);
    animal->neighbours = room;
    animal->neighbour_count =
        sight->nearest == SIZE_MAX ? count : keep_nearest(room, count, sight->nearest);

    int64_t *ids = LIST_RESERVE(company->ids, count);
    float *numbers =
        LIST_RESERVE(company->numbers, count * (1 + sight->field_count + sight->trait_count));
    for (size_t i = 0; i < animal->neighbour_count; i++) {
        const uint32_t index = room[i].index;
        describe(sight, company->identities.items[index], ids + index, numbers + index, count);
    }
    for (size_t k = 0; k < sight->field_count; k++) {
        company->fields[k] = numbers + (1 + k) * count;
    }
    for (size_t k = 0; k < sight->trait_count; k++) {
        company->traits[k] = numbers + (1 + sight->field_count + k) * count;
    }
    animal->others.id = ids;
    animal->others.alarm = numbers;
    animal->others.fields = sight->field_count > 0 ? company->fields : NULL;
    animal->others.traits = company->traits;
    return count;
}

void company_release(Company *company) {
    free(company->identities.items);
    free(company->ids.items);
    free(company->numbers.items);
}
