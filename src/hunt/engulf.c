// Which fish the open mouths have taken.
#include "agents/step/fates.h"
#include "hunt/fish_prey.h"

// The squared distance from the mouth's axis at which a fish crossed the mouth's plane from the
// front, or infinity if it did not. Both were moving, so this works in the whale's frame.
static double crossing(const Whale *whale, const Ocean *ocean, Vec3 place, Vec3 travel) {
    const Vec3 after = ocean_offset(ocean, whale->pose.position, place);
    const double ahead_after = vec3_dot(after, whale->pose.heading);
    if (ahead_after > 0) {
        return HUGE_VAL;
    }
    const Vec3 swum = ocean_offset(ocean, whale->previous.position, whale->pose.position);
    const Vec3 before = vec3_add(vec3_sub(after, travel), swum);
    const double ahead_before = vec3_dot(before, whale->previous.heading);
    if (ahead_before <= 0) {
        return HUGE_VAL;
    }
    const Vec3 at_plane =
        vec3_along(before, vec3_sub(after, before), ahead_before / (ahead_before - ahead_after));
    return vec3_dot(at_plane, at_plane);
}

// A quick test in ticks that spares nearly all fish the exact one.
typedef struct {
    uint32_t centre[AXES], half_width[AXES];
} Vicinity;

static Vicinity vicinity_of(const Whale *whale, const Grid *grid, double fish_travel) {
    const Vec3 swum = ocean_offset(&grid->ocean, whale->previous.position, whale->pose.position);
    const double range = sqrt(whale->mouth_area / M_PI) + vec3_length(swum) + fish_travel;
    Vicinity vicinity;
    grid_to_ticks(grid, whale->pose.position, vicinity.centre);
    for (int axis = 0; axis < AXES; axis++) {
        vicinity.half_width[axis] = (uint32_t)fmin(range / grid->tick.at[axis] + 2, INT32_MAX);
    }
    return vicinity;
}

static bool in_vicinity(const Vicinity *vicinity, const FishArray *fish, size_t i) {
    bool inside = true;
    for (int axis = 0; axis < AXES; axis++) {
        const uint32_t half_width = vicinity->half_width[axis];
        inside &= fish->position[axis][i] - vicinity->centre[axis] + half_width <= 2 * half_width;
    }
    return inside;
}

void engulf(LocalSpecies *local, const Grid *grid, double dt, const Whale *whales, int count,
            int64_t *catches) {
    FishArray *fish = &local->moved;
    Vicinity vicinities[MAX_WHALES];
    for (int w = 0; w < count; w++) {
        vicinities[w] = vicinity_of(&whales[w], grid, species_top_speed(local->species) * dt);
    }
#pragma omp parallel for reduction(+ : catches[:count]) if (worth_threads(fish->count))
    for (size_t i = 0; i < fish->count; i++) {
        int eater = -1;
        double nearest = HUGE_VAL;
        for (int w = 0; w < count; w++) {
            if (whales[w].mouth_area > 0 && in_vicinity(&vicinities[w], fish, i)) {
                const double squared =
                    crossing(&whales[w], &grid->ocean, fish_position(fish, grid, i),
                             vec3_scale(fish_velocity(fish, i), dt));
                if (M_PI * squared < whales[w].mouth_area && squared < nearest) {
                    nearest = squared;
                    eater = w;
                }
            }
        }
        if (eater >= 0 && fish->id[i] != FISH_GONE) {
            fates_kill(local, i, (Eater){.id = eater});
            catches[eater]++;
        }
    }
}
