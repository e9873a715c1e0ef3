// What fish do about other species, and what those do to them.
#pragma once

#include "agents/kernel/gather.h"
#include "agents/kernel/intent.h"
#include "agents/kernel/sums.h"

SELDOM const Candidates *gather_tie(const SteeringJob *job, const Tie *tie, Workspace *workspace,
                                    const Block *block) {
    Scan *scan = &workspace->ties[tie - job->ties];
    gather(scan, &tie->others, &job->geometry, block);
    return &scan->list;
}

INLINE Mask sees(const SteeringJob *job, const Block *block, Vectors offset, Floats limit_squared) {
    const Floats squared = dot(offset, offset);
    return both(below(squared, limit_squared),
                in_sight(offset, squared, block->velocity, job->rules.blind_edge));
}

INLINE void add_schoolmates(Sums *sums, const Sums *mates, float weight) {
    sums->cohesion = plus_scaled(sums->cohesion, mates->cohesion, all(weight));
    sums->alignment = plus_scaled(sums->alignment, mates->alignment, all(weight));
    sums->separation = plus_scaled(sums->separation, mates->separation, all(weight));
    sums->flight = plus_scaled(sums->flight, mates->flight, all(weight));
    sums->neighbours += mates->neighbours;
    sums->alarm = greater(sums->alarm, mates->alarm);
}

SELDOM void join_schoolmates(Sums *sums, const SteeringJob *job, Workspace *workspace,
                             const Block *block) {
    for (size_t i = 0; i < job->tie_count; i++) {
        const Tie *tie = &job->ties[i];
        if (tie->relation->kind == RELATION_SCHOOL) {
            const Sums mates = sum_any(job, block, gather_tie(job, tie, workspace, block));
            add_schoolmates(sums, &mates, (float)tie->relation->weight);
        }
    }
}

// The sum of -h / |h|^2, as in separation.
INLINE Vectors away_from(const Candidates *list, const SteeringJob *job, const Block *block,
                         float reach) {
    Vectors away = {0};
    for (size_t j = 0; j < list->count; j++) {
        const Vectors offset = offset_to(list, j, block, &job->geometry, job->geometry.folds);
        const Floats squared = greater(dot(offset, offset), all(1e-12F * reach * reach));
        away = plus_scaled(away, offset,
                           only(sees(job, block, offset, all(reach * reach)), -1 / squared));
    }
    return away;
}

INLINE Vectors towards_nearest(const Candidates *list, const SteeringJob *job, const Block *block,
                               float reach) {
    Vectors way = {0};
    Floats least = all(reach * reach);
    for (size_t j = 0; j < list->count; j++) {
        const Vectors offset = offset_to(list, j, block, &job->geometry, job->geometry.folds);
        const Mask nearer = sees(job, block, offset, least);
        least = choose(nearer, dot(offset, offset), least);
        way = choose_vectors(nearer, offset, way);
    }
    return way;
}

SELDOM void avoid_and_chase(Intent *intent, const SteeringJob *job, Workspace *workspace,
                            const Block *block) {
    const Floats usual_speed = intent->speed;
    for (size_t i = 0; i < job->tie_count; i++) {
        const Tie *tie = &job->ties[i];
        if (tie->share.strength == 0) {
            continue;
        }
        const Relation *relation = tie->relation;
        const Candidates *list = gather_tie(job, tie, workspace, block);
        const float reach = tie->others.reach;
        const bool avoids = relation->kind == RELATION_AVOID;
        intent->speed =
            block->pace * (isnan(relation->speed) ? job->rules.max_speed : (float)relation->speed);
        steer(intent, block, &job->rules,
              avoids ? away_from(list, job, block, reach)
                     : towards_nearest(list, job, block, reach),
              avoids ? 1e-4F / reach : 0, weight_of(tie->share, block));
    }
    intent->speed = usual_speed;
}

// The fish that a predator came within the catch distance of, at any moment of the last step.
INLINE unsigned caught_by(const Tie *tie, const Candidates *list, const SteeringJob *job,
                          const Block *block) {
    const Floats last_step = all(job->key.step > 0 ? job->rules.dt : 0);
    const float distance = (float)tie->relation->catch_distance;
    unsigned caught = 0;
    for (size_t j = 0; j < list->count; j++) {
        const Vectors offset = offset_to(list, j, block, &job->geometry, job->geometry.folds);
        const Vectors parting = minus(candidate_velocity(list, j), block->velocity);
        const Floats ago = within(
            dot(offset, parting) / greater(dot(parting, parting), all(1e-30F)), all(0), last_step);
        const Vectors nearest = plus_scaled(offset, parting, -ago);
        caught |=
            mask_bits(both(below(dot(nearest, nearest), all(distance * distance)),
                           below(dot(offset, offset), all(tie->others.reach * tie->others.reach))));
    }
    return caught & mask_bits(block->present);
}

// A fish within reach of several species goes to the first relation.
SELDOM void remove_eaten(const SteeringJob *job, Workspace *workspace, const Block *block) {
    unsigned gone = 0;
    for (size_t i = 0; i < job->tie_count; i++) {
        const Tie *tie = &job->ties[i];
        const unsigned caught =
            tie->eaten ? caught_by(tie, gather_tie(job, tie, workspace, block), job, block) & ~gone
                       : 0;
        if (caught) {
#pragma omp atomic
            *tie->eaten += __builtin_popcount(caught);
            gone |= caught;
        }
    }
    FOR_LANES(lane, mask_of_bits(gone)) {
        job->moved->id[block->first - job->first_owned + lane] = FISH_GONE;
    }
}
