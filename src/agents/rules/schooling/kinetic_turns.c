// `rules = kinetic`: animals that turn as the kinetic equation supposes, at random times and at a
// rate that sums over their neighbours. Their density tends to its solution as their number grows.
//
// Summing the rate would cost every animal a visit to every neighbour. Turns are proposed instead,
// at a rate that nothing can exceed, each with one neighbour drawn at random, and accepted in
// proportion (the thinning of a Poisson process).
#include <stdlib.h>
#include <strings.h>

#include "agents/core/agents.h"
#include "kinetic/problem/coupling.h"

// Nothing can stop a run within a step, so there is a limit to an animal's proposals in one.
enum { MOST_IMAGES = 8, MOST_PROPOSALS = 10000 };

typedef struct {
    const InteractionKeys *keys;
    LocalSpecies *own;
    LocalSpecies *others;
    RandomKey key;
    int images[2];    // of a neighbour on each side, along x and y
    double clearest;  // the blind zone's greatest factor
    double proposals; // expected in a step, for each candidate
} Turns;

typedef struct {
    LIST(Span) spans;
    size_t count;
} Partners;

// The kernel is below 1e-7 of its peak beyond this.
static double reach_of(const InteractionKeys *keys) {
    return keys->distance + 4 * keys->width;
}

static bool applies(const RuleContext *context) {
    return species_follows(context->species, "kinetic");
}

static int images_along(const InteractionKeys *keys, const Ocean *ocean, int axis) {
    return ocean->periodic[axis] ? (int)ceil(reach_of(keys) / ocean->size.at[axis] - 0.5) : 0;
}

// Expected in a step, for each candidate.
static double proposals_of(const InteractionKeys *keys, const Species *sensed, const Ocean *ocean,
                           double dt) {
    return dt * keys->strength * sensed->mass / fmax((double)sensed->count, 1) / kernel_area(keys) /
           M_PI * blind_factor(keys, 1) / blind_mean(keys) *
           (2 * images_along(keys, ocean, X) + 1) * (2 * images_along(keys, ocean, Y) + 1);
}

static bool check_effort(const Habitat *habitat, const Section *section, Error *error) {
    const InteractionKeys *keys = section->values;
    const Species *sensed =
        scenario_named(habitat->scenario, &species_section, keys->to, section, "to", error)->values;
    const double longest = MOST_IMAGES * fmin(habitat->ocean.size.x, habitat->ocean.size.y);
    if (reach_of(keys) > longest) {
        return FAIL_KEY(error, section, "width",
                        "distance + 4 width is beyond the limit of %d oceans (%g); lower it",
                        MOST_IMAGES, longest);
    }
    // Among animals that are spread evenly. An animal's candidates fill about nine squares.
    const double share =
        fmin(9 * square(reach_of(keys)) / (habitat->ocean.size.x * habitat->ocean.size.y), 1);
    const double proposals =
        proposals_of(keys, sensed, &habitat->ocean, habitat->dt) * (double)sensed->count * share;
    return proposals <= MOST_PROPOSALS ||
           FAIL_KEY(error, section, "strength",
                    "an animal would weigh %.3g turns in a step, beyond the limit of %d; lower it, "
                    "the mass or run.dt, or raise width",
                    proposals, MOST_PROPOSALS);
}

static bool resolve_one(const Habitat *habitat, const Section *section, Error *error) {
    const Scenario *scenario = habitat->scenario;
    InteractionKeys *keys = section->values;
    const Section *first = scenario_next(scenario, &species_section, NULL);
    if (!keys->of && !scenario_next(scenario, &species_section, first)) {
        keys->of = copy_string(first->name);
    }
    if (!keys->to && keys->of) {
        keys->to = copy_string(keys->of);
    }
    if (!interaction_resolve(section, error)) {
        return false;
    }
    const Section *of = scenario_named(scenario, &species_section, keys->of, section, "of", error);
    const Section *to =
        of ? scenario_named(scenario, &species_section, keys->to, section, "to", error) : NULL;
    if (!to) {
        return false;
    }
    return species_follows(of->values, "kinetic") ||
           FAIL_KEY(
               error, section, "of",
               "%s does not turn at random; give it rules = kinetic, or write run.model = kinetic",
               keys->of);
}

static bool resolve(const RuleContext *context, Error *error) {
    return !applies(context) || context->habitat->ocean.dimensions == 2 ||
           FAIL_KEY(error, context->section, "rules",
                    "the kinetic model is 2D; write two numbers for ocean.size");
}

// Where there are densities, the interactions are theirs.
static bool all_interactions(const Habitat *habitat,
                             bool (*pass)(const Habitat *, const Section *, Error *),
                             Error *error) {
    if (scenario_next(habitat->scenario, &density_section, NULL)) {
        return true;
    }
    FOR_SECTIONS(section, habitat->scenario, &interaction_section) {
        if (!pass(habitat, section, error)) {
            return false;
        }
    }
    return true;
}

static bool resolve_sections(const Habitat *habitat, Error *error) {
    return all_interactions(habitat, resolve_one, error);
}

static bool check_sections(const Habitat *habitat, Error *error) {
    return all_interactions(habitat, check_effort, error);
}

static LocalSpecies *local_named(Agents *agents, const char *name) {
    LocalSpecies *local = agents->locals.items;
    while (strcasecmp(local->name, name) != 0) {
        local++;
    }
    return local;
}

static Turns turns_new(Agents *agents, const InteractionKeys *keys, int64_t number) {
    Turns turns = {keys,
                   local_named(agents, keys->of),
                   local_named(agents, keys->to),
                   {agents->seed, RANDOM_TURN, number, .step = agents->step},
                   .clearest = blind_factor(keys, 1)};
    const Ocean *ocean = &agents->grid.ocean;
    turns.proposals = proposals_of(keys, turns.others->species, ocean, agents->dt);
    turns.images[X] = images_along(keys, ocean, X);
    turns.images[Y] = images_along(keys, ocean, Y);
    return turns;
}

static size_t candidate_at(const Turns *turns, const Partners *candidates, double uniform) {
    size_t number =
        (size_t)fmin(uniform * (double)candidates->count, (double)candidates->count - 1);
    const Span *span = candidates->spans.items;
    for (size_t left = candidates->spans.count; left > 1 && number >= span->end - span->first;
         left--, span++) {
        number -= span->end - span->first;
    }
    return chart_index(&turns->others->chart, span->first + number);
}

static Vec3 offset_to_image(const Turns *turns, size_t self, size_t other, double uniform) {
    const Grid *grid = &turns->own->grid;
    const int across = 2 * turns->images[X] + 1;
    const int image = (int)(uniform * across * (2 * turns->images[Y] + 1));
    const int image_y = image / across;
    const Vec3 shift = vec3((image % across - turns->images[X]) * grid->ocean.size.x,
                            (image_y - turns->images[Y]) * grid->ocean.size.y, 0);
    return vec3_add(offset_in(turns->others->fish.position, grid, other,
                              fish_get(&turns->own->fish, self).position),
                    shift);
}

// Returns the velocity after one proposal.
static Vec3 consider(const Turns *turns, size_t self, size_t other, Vec3 velocity, RandomDraw draw,
                     RandomKey key) {
    const InteractionKeys *keys = turns->keys;
    const Vec3 offset = offset_to_image(turns, self, other, draw.uniform[2]);
    const double distance = vec3_length(offset);
    if (distance == 0 || fabs(distance - keys->distance) > 4 * keys->width) {
        return velocity;
    }
    const Vec3 heading = vec3_unit(velocity);
    const Vec3 bearing = vec3_scale(offset, 1 / distance);
    const Vec3 guide =
        keys->kind == ALIGNMENT ? vec3_unit(fish_velocity(&turns->others->fish, other)) : bearing;
    const double chance = exp(-square((distance - keys->distance) / keys->width)) *
                          (1 + (keys->kind == REPULSION ? 1 : -1) * vec3_dot(heading, guide)) / 2 *
                          blind_factor(keys, vec3_dot(heading, bearing)) / turns->clearest;
    if (draw.uniform[3] >= chance) {
        return velocity;
    }
    key.purpose = RANDOM_TURN_ERROR;
    const double sine = vec3_cross(heading, guide).z;
    const double lever =
        keys->turning_law == LAW_LINEAR ? atan2(sine, vec3_dot(heading, guide)) : sine;
    const double turn = keys->turning * lever + keys->spread * M_SQRT1_2 * random_normal(key, 2).x;
    return vec3_along(vec3_scale(velocity, cos(turn)), vec3(-velocity.y, velocity.x, 0), sin(turn));
}

static void turn_animal(const Turns *turns, const Partners *candidates, size_t self) {
    FishArray *moved = &turns->own->moved;
    RandomKey key = turns->key;
    key.id = turns->own->fish.id[self];
    Vec3 velocity = fish_velocity(moved, self);
    for (double left = turns->proposals * (double)candidates->count; left > 0;
         key.group += MAX_SECTIONS) {
        const RandomDraw draw = random_draw(key);
        left += log(draw.uniform[0]);
        if (left > 0) {
            velocity = consider(turns, self, candidate_at(turns, candidates, draw.uniform[1]),
                                velocity, draw, key);
        }
    }
    moved->velocity[X][self] = (float)velocity.x;
    moved->velocity[Y][self] = (float)velocity.y;
}

// The row is cut into lengths of one reach, and the animals of each share their candidates.
static void turn_row(const Turns *turns, const Row *row, RowNumbers *near, Partners *candidates) {
    const Grid *grid = &turns->own->grid;
    const Chart *others = &turns->others->chart;
    const uint32_t *along = turns->own->fish.position[grid->along];
    const int64_t reach = grid_ticks_in(grid, grid->along, reach_of(turns->keys));
    rows_near_row(others->hash, &others->grid, row, grid, reach_of(turns->keys), near);
    for (size_t self = row->first; self < row->end;) {
        const int64_t low = along[self] / reach * reach;
        candidates->spans.count = candidates->count = 0;
        for (size_t i = 0; i < near->count; i++) {
            const Row *other = &others->hash->rows.items[near->items[i]];
            Span found[2];
            spans_along(others->places[grid->along], grid, other, low - reach, low + 2 * reach,
                        found);
            for (int part = 0; part < 2; part++) {
                LIST_PUSH(candidates->spans, found[part]);
                candidates->count += found[part].end - found[part].first;
            }
        }
        for (; self < row->end && along[self] < low + reach; self++) {
            turn_animal(turns, candidates, self);
        }
    }
}

static void turn_species(const Turns *turns) {
    const LocalSpecies *own = turns->own;
#pragma omp parallel if (worth_threads(own->moved.count))
    {
        SCOPED RowNumbers near = {0};
        Partners candidates = {0};
        LIST_RESERVE(candidates.spans, 1);
#pragma omp for schedule(dynamic)
        for (size_t row = 0; row < own->hash.rows.count; row++) {
            turn_row(turns, &own->hash.rows.items[row], &near, &candidates);
        }
        free(candidates.spans.items);
    }
}

static bool prepare(const RuleContext *context, SteeringJob *job) {
    FOR_SECTIONS(section, context->habitat->scenario, &interaction_section) {
        const InteractionKeys *keys = section->values;
        if (local_named(context->agents, keys->of) == context->local) {
            job_watch(job, (Watch){local_named(context->agents, keys->to), reach_of(keys),
                                   WATCH_BY_SEARCH});
        }
    }
    return false;
}

static bool take_turns(const RuleContext *context, Error *error) {
    (void)error;
    int64_t number = 0;
    FOR_SECTIONS(section, context->habitat->scenario, &interaction_section) {
        const Turns turns = turns_new(context->agents, section->values, number++);
        if (turns.own == context->local) {
            turn_species(&turns);
        }
    }
    return true;
}

RULE(kinetic_turns) = {
    .resolve = resolve,
    .resolve_sections = resolve_sections,
    .check_sections = check_sections,
    .applies = applies,
    .prepare = prepare,
    .finish = take_turns,
};
