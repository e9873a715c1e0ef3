// The public interface: agents, by species.
#include <string.h>

#include "agents/access/access.h"
#include "agents/access/list.h"
#include "api/arrays.h"
#include "api/guard.h"
#include "input/text/nearest.h"

static LocalSpecies *species_named(const Agents *agents, const char *name, Error *error) {
    Nearest nearest = {.typed = name};
    for (size_t i = 0; agents && i < agents->locals.count; i++) {
        if (strcmp(agents->locals.items[i].name, name) == 0) {
            return &agents->locals.items[i];
        }
        nearest_offer(&nearest, agents->locals.items[i].name);
    }
    if (agents) {
        error_set(error, STATUS_BAD_INPUT, "there is no [species.%.80s]; did you mean %s?", name,
                  nearest.best);
    } else {
        error_set(error, STATUS_BAD_INPUT, "the scenario has no species, and so no agents");
    }
    return NULL;
}

int64_t baitball_read_agents(const BaitballSimulation *simulation, const char *species,
                             BaitballAgent *agents, size_t capacity) {
    const LocalSpecies *local =
        simulation->is_broken
            ? NULL
            : species_named(handle_agents(&simulation->inner), species, &(Error){0});
    for (size_t i = 0; local && i < local->fish.count && i < capacity; i++) {
        agents[i].id = local->fish.id[i];
        memcpy(agents[i].position, fish_position(&local->fish, &local->grid, i).at,
               sizeof agents->position);
        memcpy(agents[i].velocity, fish_velocity(&local->fish, i).at, sizeof agents->velocity);
    }
    return local ? (int64_t)local->fish.count : -1;
}

size_t baitball_longest_list(const BaitballSimulation *simulation) {
    return list_limit(simulation->inner.team);
}

typedef enum { EDIT_SET, EDIT_ADD, EDIT_REMOVE } EditKind;

static bool edit(Simulation *simulation, EditKind kind, const char *species,
                 const BaitballAgentList *list, int64_t *first_id, Error *error) {
    Agents *agents = handle_agents(simulation);
    LocalSpecies *local = species_named(agents, species, error);
    if (!local) {
        return false;
    }
    const bool ok = kind == EDIT_SET   ? agents_set(agents, local, list, error)
                    : kind == EDIT_ADD ? agents_add(agents, local, list, first_id, error)
                                       : agents_remove(agents, local, list, error);
    simulation->measured_step = ok ? -1 : simulation->measured_step;
    return ok || FAIL_WITHIN(error, "%s: ", species);
}

bool baitball_set_agents(BaitballSimulation *simulation, const char *species,
                         const BaitballAgentList *list, BaitballError *error) {
    return GUARDED(simulation, CHANGES_STATE, error,
                   edit(&simulation->inner, EDIT_SET, species, list, NULL, &guard.error));
}

bool baitball_add_agents(BaitballSimulation *simulation, const char *species,
                         const BaitballAgentList *list, int64_t *first_id, BaitballError *error) {
    return GUARDED(simulation, CHANGES_STATE, error,
                   edit(&simulation->inner, EDIT_ADD, species, list,
                        first_id ? first_id : &(int64_t){0}, &guard.error));
}

bool baitball_remove_agents(BaitballSimulation *simulation, const char *species,
                            const BaitballAgentList *list, BaitballError *error) {
    return GUARDED(simulation, CHANGES_STATE, error,
                   edit(&simulation->inner, EDIT_REMOVE, species, list, NULL, &guard.error));
}

FIELD_READER(read_id, NeighbourPair, int64_t, it->id)
FIELD_READER(read_other, NeighbourPair, int64_t, it->other)
FIELD_READER(read_offset, NeighbourPair, Vec3, it->offset)

static void read_velocity(const void *pairs, size_t row, void *values) {
    const NeighbourPair *pair = (const NeighbourPair *)pairs + row;
    memcpy(values, pair->velocity, sizeof pair->velocity);
}

static const Field pair_fields[] = {
    {"id", "1", FIELD_INT64, 1, read_id},
    {"other", "1", FIELD_INT64, 1, read_other},
    {"offset", "m", FIELD_FLOAT64, AXES, read_offset},
    {"velocity", "m/s", FIELD_FLOAT32, AXES, read_velocity},
};

static bool find_neighbours(const Simulation *simulation, const char *const names[2], double radius,
                            BaitballScope scope, BaitballArray **arrays, Error *error) {
    Agents *agents = handle_agents(simulation);
    const LocalSpecies *local = species_named(agents, names[0], error);
    LocalSpecies *seen = local ? species_named(agents, names[1], error) : NULL;
    SCOPED NeighbourPairs pairs = {0};
    const bool ok = seen && agents_find_pairs(agents, local, seen, radius, &pairs, error);
    ArrayCollector collector = {simulation->team, scope, "neighbours"};
    const Points points = {collector.group, .source = pairs.items, .local_count = pairs.count};
    for (size_t i = 0; ok && i < COUNT_OF(pair_fields); i++) {
        const Rows rows = rows_of_field(&points, &pair_fields[i]);
        collector_take(&collector, &rows);
    }
    return ok && collector_finish(&collector, arrays, error);
}

BaitballArray *baitball_neighbours(BaitballSimulation *simulation, const char *species,
                                   const char *seen, double radius, BaitballScope scope,
                                   BaitballError *error) {
    const char *const names[] = {species, seen};
    BaitballArray *arrays = NULL;
    GUARDED(simulation, ONLY_READS, error,
            find_neighbours(&simulation->inner, names, radius, scope, &arrays, &guard.error));
    return arrays;
}
