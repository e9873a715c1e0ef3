#include "agents/steering.h"

#include <stdlib.h>

#include "agents/escapists.h"
#include "agents/kernel/kernel.h"
#include "agents/obstacles/collision.h"
#include "agents/row_queue.h"

typedef LIST(Tie) Ties;

static bool takes_a_share(const Tie *tie) {
    const RelationKind kind = tie->relation->kind;
    return !tie->eaten && kind != RELATION_DODGE && kind != RELATION_SCHOOL;
}

static Tie tie_to(const Agents *agents, const Relation *relation, const Species *other,
                  double reach) {
    const Shoal *shoal = agents_shoal(agents, other);
    return (Tie){relation, shoal_crowd(shoal, reach), agents_key(agents, shoal)};
}

static Ties ties_of(Agents *agents, const Species *species) {
    Ties ties = {0};
    for (size_t i = 0; i < agents->relations.count; i++) {
        const Relation *relation = agents->relations.items[i].keys;
        if (relation->actor == species && relation_reach(relation) > 0) {
            LIST_PUSH(ties, tie_to(agents, relation, relation->object, relation_reach(relation)));
        }
        if (relation->object == species && relation->kind == RELATION_EAT) {
            LIST_PUSH(ties, tie_to(agents, relation, relation->actor,
                                   relation_catch_reach(relation, agents->dt)));
            ties.items[ties.count - 1].eaten = &agents->relations.items[i].eaten;
        }
    }
    return ties;
}

static Rules rules_with_ties(const Agents *agents, const Shoal *shoal, Ties *ties) {
    Circumstances circumstances = {.current = agents->current,
                                   .has_obstacles = agents->obstacles.layout.shapes.count > 0,
                                   .escapes = escapists_are_off(agents, shoal)};
    for (size_t i = 0; i < ties->count; i++) {
        const Relation *relation = ties->items[i].relation;
        circumstances.has_obstacles |= relation->kind == RELATION_DODGE;
        circumstances.relation_weights += takes_a_share(&ties->items[i]) ? relation->weight : 0;
    }
    Lottery lottery;
    const Rules rules =
        rules_new(shoal->species, &shoal->grid, agents->dt, circumstances, &lottery);
    for (size_t i = 0; i < ties->count; i++) {
        if (takes_a_share(&ties->items[i])) {
            ties->items[i].share = lottery_deal(&lottery, ties->items[i].relation->weight);
        }
    }
    return rules;
}

static int64_t steer_rows(const SteeringJob *job, SteerRow *steer_row, Shoal *shoal) {
    RowQueue queue =
        row_queue_new(&shoal->hash, shoal->owned_rows, threads_for(shoal->moved.count));
    int64_t neighbours = 0;
#pragma omp parallel reduction(+ : neighbours) if (worth_threads(shoal->moved.count))
    {
        Workspace workspace = {.ties = allocate(job->tie_count, sizeof(Scan))};
        FOR_QUEUED_ROWS(row, &queue) {
            neighbours += steer_row(job, &shoal->hash.rows.items[row], &workspace);
        }
        for (size_t i = 0; i < job->tie_count; i++) {
            scan_release(&workspace.ties[i]);
        }
        scan_release(&workspace.own);
        free(workspace.ties);
        free(workspace.pieces.items);
    }
    free(queue.queues);
    return neighbours;
}

int64_t steer_shoal(Agents *agents, Shoal *shoal, KernelChoice kernel,
                    const Surroundings *surroundings) {
    fish_resize(&shoal->moved, shoal_count(shoal));
    Ties ties = ties_of(agents, shoal->species);
    double farthest = species_reach(shoal->species);
    for (size_t i = 0; i < ties.count; i++) {
        farthest = fmax(farthest, (double)ties.items[i].others.reach);
    }
    const SteeringJob job = {
        .own = shoal_crowd(shoal, species_reach(shoal->species)),
        .geometry = geometry_new(&shoal->grid, farthest),
        .rules = rules_with_ties(agents, shoal, &ties),
        .species = shoal->species,
        .moved = &shoal->moved,
        .first_owned = shoal->owned.first,
        .key = agents_key(agents, shoal),
        .surroundings = surroundings,
        .obstacles = agents->obstacles.pieces.count > 0 ? &agents->obstacles : NULL,
        .ties = ties.items,
        .tie_count = ties.count,
        .top_speed =
            (float)(species_top_speed(shoal->species) + current_top_speed(agents->current)),
        .collision_range = collision_range(
            &agents->grid, longest_step(shoal->species, agents->current, agents->dt)),
        .obstacle_range =
            habitat_obstacle_range(shoal->species, agents->current, &agents->grid, agents->dt),
    };
    const int64_t neighbours = steer_rows(&job, CHOSEN_KERNEL(steer_row, kernel), shoal);
    free(ties.items);
    return neighbours;
}
