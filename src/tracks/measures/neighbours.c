// The candidates are sorted along x, and scanned outwards from each animal of the sample until none
// can be near enough (the projection search of Friedman, Baskett and Shustek 1975).
#include "tracks/measures/sighting.h"

#include <stdlib.h>

#include "base/sort.h"

typedef struct {
    Vec3 position; // first, so that compare_reals sorts by x
    int64_t id;
} SortedPlace;

// Round one animal of the sample.
typedef struct {
    const NeighbourSearch *search;
    int64_t (*map)[MAP_CELLS];
    SortedPlace centre;
    bool is_mapped;
    Vec3 ahead, left;
    double nearest; // squared
} FocalAnimal;

static SortedPlace place_of(const Ocean *ocean, const Sighting *sighting) {
    return (SortedPlace){ocean_offset(ocean, vec3(0, 0, 0), sighting->position), sighting->id};
}

static size_t map_cell(double offset, double radius) {
    const double cell = (offset / radius + 1) * (MAP_CELLS / 2.0);
    return cell < 0 ? 0 : cell < MAP_CELLS ? (size_t)cell : MAP_CELLS - 1;
}

// Returns whether one that is further along x could still matter.
static bool meet(FocalAnimal *focal, const SortedPlace *other) {
    const Ocean *ocean = focal->search->ocean;
    const double radius = focal->search->map_radius;
    const Vec3 offset = ocean->periodic[X]
                            ? ocean_offset(ocean, focal->centre.position, other->position)
                            : vec3_sub(other->position, focal->centre.position);
    const double squared = other->id == focal->centre.id ? HUGE_VAL : vec3_dot(offset, offset);
    focal->nearest = squared < focal->nearest ? squared : focal->nearest;
    if (focal->is_mapped && squared < square(radius)) {
        focal->map[map_cell(vec3_dot(offset, focal->ahead), radius)]
                  [map_cell(vec3_dot(offset, focal->left), radius)]++;
    }
    return square(offset.x) < focal->nearest || fabs(offset.x) < radius;
}

static size_t first_beyond(const SortedPlace *sorted, size_t count, double x) {
    return FIRST_WHERE(i, 0, count, sorted[i].position.x >= x);
}

// The scan up x takes those that are nearer that way, and the scan down x the rest.
static void scan(FocalAnimal *focal, const SortedPlace *sorted, size_t count) {
    const Ocean *ocean = focal->search->ocean;
    const double x = focal->centre.position.x;
    const size_t start = first_beyond(sorted, count, x);
    const size_t end = !ocean->periodic[X] ? count
                       : x < 0             ? first_beyond(sorted, count, x + ocean->size.x / 2)
                               : count + first_beyond(sorted, count, x - ocean->size.x / 2);
    size_t i = start;
    while (i < end && meet(focal, &sorted[i < count ? i : i - count])) {
        i++;
    }
    i = start + count;
    while (i > end && meet(focal, &sorted[i > count ? i - 1 - count : i - 1])) {
        i--;
    }
}

double *find_neighbours(const NeighbourSearch *search, const Team *team, const Sightings *sample,
                        int64_t map[MAP_CELLS][MAP_CELLS]) {
    const size_t count = search->candidates->count;
    SCOPED SortedPlace *sorted = reallocate(NULL, count, sizeof *sorted);
    for (size_t i = 0; i < count; i++) {
        sorted[i] = place_of(search->ocean, &search->candidates->items[i]);
    }
    qsort(sorted, count, sizeof *sorted, compare_reals);
    double *nearest = reallocate(NULL, sample->count, sizeof *nearest);
    for (size_t i = 0; i < sample->count; i++) {
        const Sighting *one = &sample->items[i];
        FocalAnimal focal = {search,
                             map,
                             place_of(search->ocean, one),
                             has_bearing(one),
                             vec3_unit(one->velocity),
                             vec3_unit(vec3(-one->velocity.y, one->velocity.x, 0)),
                             HUGE_VAL};
        scan(&focal, sorted, count);
        nearest[i] = sqrt(focal.nearest);
    }
    team_reduce_reals(team, REDUCE_MIN, nearest, sample->count);
    return nearest;
}
