// The pod and its bubbles in a checkpoint.
#include "hunt/hunt.h"

static const Member whale_members[] = {
    MEMBER(Whale, role, ENUM, "1"),
    MEMBER(Whale, activity, ENUM, "1"),
    MEMBER(Whale, activity_time, REAL, "s"),
    MEMBER(Whale, pose.position, VECTOR, "m"),
    MEMBER(Whale, pose.heading, VECTOR, "1"),
    MEMBER(Whale, previous.position, VECTOR, "m"),
    MEMBER(Whale, previous.heading, VECTOR, "1"),
    MEMBER(Whale, speed, REAL, "m/s"),
    MEMBER(Whale, blowing, BOOL, "1"),
    MEMBER(Whale, breath_used, REAL, "s"),
    MEMBER(Whale, mouth_area, REAL, "m2"),
    MEMBER(Whale, call, REAL, "m"),
    MEMBER(Whale, detour, REAL, "rad"),
    MEMBER(Whale, to_open_water, VECTOR, "m"),
    MEMBER(Whale, lunge.time, REAL, "s"),
    MEMBER(Whale, lunge.speed, REAL, "m/s"),
    MEMBER(Whale, lunge.place, VECTOR, "m"),
    MEMBER(Whale, lunge.volume, REAL, "m3"),
    MEMBER(Whale, lunge.fish, INTEGER, "1"),
    MEMBER(Whale, lunge.mass, REAL, "kg"),
    MEMBER(Whale, lunge.animals, REAL, "1"),
    MEMBER(Whale, lunge.density, REAL, "1/m3"),
    MEMBER(Whale, fish_eaten, INTEGER, "1"),
    MEMBER(Whale, mass_eaten, REAL, "kg"),
    MEMBER(Whale, stomach, REAL, "1"),
    MEMBER(Whale, strokes, REAL, "1"),
    MEMBER(Whale, energy_spent, REAL, "J"),
    MEMBER(Whale, energy_gained, REAL, "J"),
};

static const Member pod_members[] = {
    MEMBER(PodState, stage, ENUM, "1"),
    MEMBER(PodState, hunts, INTEGER, "1"),
    MEMBER(PodState, attacks, INTEGER, "1"),
    MEMBER(PodState, lunges, INTEGER, "1"),
    MEMBER(PodState, target.count, INTEGER, "1"),
    MEMBER(PodState, target.centre, VECTOR, "m"),
    MEMBER(PodState, target.width, REAL, "m"),
    MEMBER(PodState, target.height, REAL, "m"),
    MEMBER(PodState, target.density, REAL, "1/m3"),
    MEMBER(PodState, target.polarisation, REAL, "1"),
    MEMBER(PodState, target.rotation, REAL, "1"),
    MEMBER(PodState, first_count, INTEGER, "1"),
    MEMBER(PodState, totals.attack_time, REAL, "s"),
    MEMBER(PodState, totals.ball_density, REAL, "1/m3"),
    MEMBER(PodState, totals.lunge_speed, REAL, "m/s"),
    MEMBER(PodState, totals.prey_in_path, REAL, "1"),
    MEMBER(PodState, totals.prey_engulfed, REAL, "1"),
    MEMBER(PodState, least_distance, REAL, "1"),
};

static const Member survey_members[] = {
    MEMBER(School, count, INTEGER, "1"),   MEMBER(School, centre, VECTOR, "m"),
    MEMBER(School, width, REAL, "m"),      MEMBER(School, height, REAL, "m"),
    MEMBER(School, density, REAL, "1/m3"), MEMBER(School, polarisation, REAL, "1"),
};

static const Member column_members[] = {
    MEMBER(Column, x, REAL, "m"),      MEMBER(Column, y, REAL, "m"),
    MEMBER(Column, bottom, REAL, "m"), MEMBER(Column, top, REAL, "m"),
    MEMBER(Column, radius, REAL, "m"), MEMBER(Column, rise_speed, REAL, "m/s"),
    MEMBER(Column, origin, REAL, "m"), MEMBER(Column, upwelling, REAL, "m/s"),
};

static const Member release_members[] = {{"until_release", 0, MEMBER_REAL, "m"}};

void hunt_serialise(Hunt *hunt, const Checkpoint *checkpoint) {
    const size_t whales = (size_t)hunt->pod.keys->count;
    Bubbles *bubbles = &hunt->bubbles;
    serialise_records(checkpoint, RECORD_TYPE("pod", PodState, pod_members), &hunt->pod.state, 1);
    serialise_records(checkpoint, RECORD_TYPE("whales", Whale, whale_members),
                      hunt->pod.state.whales, whales);
    serialise_records(checkpoint, RECORD_TYPE("whales", double, release_members),
                      bubbles->until_release, whales);
    SERIALISE_LIST(checkpoint, RECORD_TYPE("surveys", School, survey_members), hunt->pod.surveys);
    if (hunt->pod.tactic->serialise) {
        hunt->pod.tactic->serialise(&hunt->pod, checkpoint);
    }
    serialise_integer(checkpoint, "pod", "step", &hunt->step);
    serialise_integer(checkpoint, "bubbles", "released", &bubbles->released);
    SERIALISE_LIST(checkpoint, RECORD_TYPE("bubbles", Column, column_members), bubbles->columns);
}
