#include "agents/core/current.h"

CONDITION(needs_shear, key_is_on(at, "deep_velocity"), "give a deep_velocity")

static const Key keys[] = {
    {KEY(Current, velocity, KEY_NUMBERS), "m/s", "0 0", FROM(-1e6, 1e6),
     .help = "The flow at the surface, along x and y."},
    {KEY(Current, deep_velocity, KEY_NUMBERS), "m/s", "none", FROM(-1e6, 1e6),
     .help =
         "The flow at `depth` and below, with a steady shear above. none: the flow is uniform."},
    {KEY(Current, depth, KEY_REAL), "m", "auto", FROM(1e-6, 1e8), .needs = needs_shear,
     .help = "Where the shear ends. auto: at the floor."},
};

const SectionType current_section = {
    .name = "current",
    .optional = true,
    .help = "A steady, horizontal flow that carries the animals. Their velocities are through the "
            "water.",
    SECTION_KEYS(Current, keys),
};

static bool check_level(const Section *section, const char *key, Numbers flow, Error *error) {
    return (flow.count != 1 && flow.values.z == 0) ||
           FAIL_KEY(error, section, key, "a current is horizontal; write two numbers, for x and y");
}

bool current_resolve(const Scenario *scenario, const Ocean *ocean, Error *error) {
    const Section *section = scenario_next(scenario, &current_section, NULL);
    if (!section) {
        return true;
    }
    Current *current = section->values;
    if (isnan(current->depth) && ocean->dimensions == 3) {
        current->depth = ocean->size.z;
    }
    return check_level(section, "velocity", current->velocity, error) &&
           check_level(section, "deep_velocity", current->deep_velocity, error) &&
           (ocean->dimensions == 3 || current->deep_velocity.count == 0 ||
            FAIL_KEY(error, section, "deep_velocity", "a 2D ocean has no depth; write none"));
}

const Current *current_of(const Scenario *scenario) {
    const Section *section = scenario_next(scenario, &current_section, NULL);
    return section ? section->values : NULL;
}

Vec3 current_at(const Current *current, double depth) {
    if (!current || current->deep_velocity.count == 0) {
        return current ? current->velocity.values : vec3(0, 0, 0);
    }
    const Vec3 change = vec3_sub(current->deep_velocity.values, current->velocity.values);
    return vec3_along(current->velocity.values, change, fmin(depth / current->depth, 1));
}

double current_top_speed(const Current *current) {
    return fmax(vec3_length(current_at(current, 0)), vec3_length(current_at(current, HUGE_VAL)));
}
