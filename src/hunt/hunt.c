#include "hunt/hunt.h"

#include <stdlib.h>

#include "hunt/engulf.h"

static bool coordinates(const Hunt *hunt) {
    return team_is_root(hunt->agents->team);
}

static void share_pod(Hunt *hunt) {
    team_broadcast(hunt->agents->team, &hunt->pod.state, sizeof hunt->pod.state);
}

School hunt_observe_school(Hunt *hunt, bool *is_new) {
    const Threshold threshold = {hunt->pod.keys->school_density, hunt->pod.keys->school_edge};
    const School *target = pod_target(&hunt->pod);
    survey_take(&hunt->survey);
    const School followed = target ? school_find(&hunt->survey, threshold, target) : (School){0};
    *is_new = !pod_keeps_target(&hunt->pod, &followed);
    return *is_new ? school_find(&hunt->survey, threshold, NULL) : followed;
}

static void look_at_school(Hunt *hunt) {
    bool is_new = false;
    const School school = hunt_observe_school(hunt, &is_new);
    if (coordinates(hunt)) {
        pod_see(&hunt->pod, &school, is_new);
    }
}

Hunt *hunt_new(const Scenario *scenario, Agents *agents) {
    const PodKeys *keys = scenario_next(scenario, &pod_section, NULL)->values;
    const Ocean *ocean = &agents->grid.ocean;
    Hunt *hunt = allocate(1, sizeof *hunt);
    *hunt = (Hunt){
        .agents = agents,
        .pod = {.keys = keys, .ocean = ocean, .dt = agents->dt, .journal = &hunt->journal},
        .journal = journal_new(),
        .bubbles = {.keys = scenario_next(scenario, &bubbles_section, NULL)->values,
                    .ocean = ocean,
                    .seed = agents->seed},
        .survey = survey_new(agents, keys->survey_cell),
        .survey_steps = llround(fmax(keys->survey_every / agents->dt, 1)),
    };
    pod_place(&hunt->pod, agents->seed);
    return hunt;
}

void hunt_release(Hunt *hunt) {
    survey_release(&hunt->survey);
    hazards_release(&hunt->surroundings.predators);
    hazards_release(&hunt->surroundings.bubbles);
    free(hunt->bubbles.columns.items);
    journal_release(&hunt->journal);
    free(hunt);
}

static void show_to_fish(Hunt *hunt) {
    const Grid *grid = &hunt->agents->grid;
    Surroundings *surroundings = &hunt->surroundings;
    hazards_clear(&surroundings->predators);
    for (int i = 0; i < hunt->pod.keys->count; i++) {
        hazards_add(&surroundings->predators, grid,
                    whale_body(&hunt->pod.state.whales[i], hunt->pod.keys));
    }
    hazards_clear(&surroundings->bubbles);
    for (size_t i = 0; i < hunt->bubbles.columns.count; i++) {
        hazards_add(&surroundings->bubbles, grid, column_capsule(&hunt->bubbles.columns.items[i]));
    }
}

// Every rank books the catch, so that its copy of the pod stays true without another broadcast.
static void feed(Hunt *hunt) {
    Agents *agents = hunt->agents;
    const Whale *whales = hunt->pod.state.whales;
    const int count = (int)hunt->pod.keys->count;
    bool any_open = false;
    for (int i = 0; i < count; i++) {
        any_open = any_open || whales[i].mouth_area > 0;
    }
    int64_t catches[MAX_WHALES] = {0};
    if (any_open) {
        for (size_t i = 0; i < agents->shoals.count; i++) {
            engulf(&agents->shoals.items[i], &agents->grid, agents->dt, whales, count, catches);
        }
        team_reduce(agents->team, REDUCE_SUM, catches, (size_t)count);
    }
    pod_swallow(&hunt->pod, catches);
}

void hunt_step(Hunt *hunt, Stopwatch *watch) {
    Agents *agents = hunt->agents;
    Pod *pod = &hunt->pod;
    pod->time = (double)agents->step * agents->dt;
    if (agents->step % hunt->survey_steps == 0) {
        look_at_school(hunt);
        stopwatch_lap(watch, "school");
    }

    // Fish and whales each react to where the other was.
    show_to_fish(hunt);
    if (coordinates(hunt)) {
        pod_step(pod);
    }
    share_pod(hunt);
    bubbles_step(&hunt->bubbles, pod->state.whales, (int)pod->keys->count, agents->dt);
    stopwatch_lap(watch, "whales");
    agents_steer(agents, &hunt->surroundings);
    stopwatch_lap(watch, "steer");

    pod->time = (double)(agents->step + 1) * agents->dt;
    feed(hunt);
    stopwatch_lap(watch, "whales");
    agents_regroup(agents, watch);
}
