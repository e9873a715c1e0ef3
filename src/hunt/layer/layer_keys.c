#include "hunt/layer/layer_keys.h"

#include "agents/surroundings/current.h"

#define REAL(field) KEY(LayerKeys, field, KEY_REAL)

static const Key keys[] = {
    {KEY(LayerKeys, prey, KEY_WORD), "", "auto",
     .help = "The density that is hunted. auto: the first."},
    {REAL(depth), "m", "8", FROM(0, 1e8), .help = "Of the layer's middle."},
    {REAL(thickness), "m", "8", FROM(0.1, 1e8),
     .help = "The prey is spread evenly over this height."},
    {REAL(animal_mass), "kg", "0.0005", FROM(1e-9, 1e4),
     .help = "Of one animal, by which pod.school_density and the school's measures count them."},
    {REAL(energy_density), "J/kg", "4e6", FROM(0, 1e9), .help = "What a whale gains from it."},
    {REAL(reaction_distance), "m", "3", FROM(0.01, 1e4),
     .help = "The width (m) of its repulsion from whales and bubbles."},
    {REAL(whale_rate), "1/s", "0.5", FROM(0, 1e3),
     .help = "About how often an animal turns when it faces a whale's flank from close by."},
    {REAL(bubble_rate), "1/s", "2", FROM(0, 1e3),
     .help = "The same for a straight wall of bubbles that spans the layer."},
    {REAL(turning), "rad", "-0.9", FROM(-1, 0), .help = "The largest of those turns (k)."},
    {REAL(spread), "rad", "0.5", FROM(0, 100), .help = "Their uncertainty (sigma)."},
};

const SectionType layer_section = {
    .name = "layer",
    .help = "The level layer in which the densities live. Here they are in metres, seconds and "
            "kilograms: rho is kg/m2.",
    SECTION_KEYS(LayerKeys, keys),
};

static const Section *section_in(const Scenario *scenario) {
    return scenario_next(scenario, &layer_section, NULL);
}

static bool check_depth(const Section *section, const Ocean *ocean, Error *error) {
    const LayerKeys *layer = section->values;
    const double half = layer->thickness / 2;
    if (layer->thickness > ocean->size.z) {
        return FAIL_KEY(error, section, "thickness",
                        "the ocean is only %g m deep; write at most that, or deepen ocean.size",
                        ocean->size.z);
    }
    return (layer->depth >= half && layer->depth + half <= ocean->size.z) ||
           FAIL_KEY(error, section, "depth",
                    "the layer would reach %s; write %g to %g, or make it thinner",
                    layer->depth < half ? "above the surface" : "below the floor", half,
                    ocean->size.z - half);
}

bool layer_resolve(const Scenario *scenario, const Ocean *ocean, Error *error) {
    const Section *section = section_in(scenario);
    const Section *first = scenario_next(scenario, &density_section, NULL);
    LayerKeys *layer = section->values;
    if (!first) {
        return FAIL_INPUT(error, "%s: there is no density; add a section such as [density.krill]",
                          section->path);
    }
    if (ocean->dimensions != 3) {
        return FAIL_KEY(error, scenario_next(scenario, &ocean_section, NULL), "size",
                        "whales need depth to hunt; write three numbers");
    }
    layer->prey = layer->prey ? layer->prey : copy_string(first->name);
    const Section *prey =
        scenario_named(scenario, &density_section, layer->prey, section, "prey", error);
    if (!prey || !check_depth(section, ocean, error)) {
        return false;
    }
    if (layer->reaction_distance > fmin(ocean->size.x, ocean->size.y)) {
        return FAIL_KEY(error, section, "reaction_distance",
                        "it is wider than the ocean; write at most %g, or widen ocean.size",
                        fmin(ocean->size.x, ocean->size.y));
    }
    // At this strength, a straight line of threat turns an animal on it as often as its weight per
    // metre.
    layer->threat = (InteractionKeys){REPULSION,
                                      layer->prey,
                                      .strength = M_PI * sqrt(M_PI) * layer->reaction_distance,
                                      .turning = layer->turning,
                                      .width = layer->reaction_distance,
                                      .spread = layer->spread,
                                      .blind_zone = (double)NAN};
    const DensityKeys *density = prey->values;
    return density->motion == MOTION_DYNAMIC ||
           ((int)density->motion == UNSET && density->velocity.count == 0) ||
           FAIL_KEY(error, section, "prey",
                    "%s cannot turn from whales; give it motion = dynamic, or name another",
                    layer->prey);
}

Host layer_host(const Scenario *scenario, const Ocean *ocean) {
    const LayerKeys *layer = section_in(scenario)->values;
    return (Host){ocean->size.x, ocean->size.y, current_at(current_of(scenario), layer->depth),
                  &layer->threat};
}

PreyStart layer_prey_start(const Scenario *scenario) {
    const LayerKeys *layer = section_in(scenario)->values;
    const StartKeys *start = scenario_named(scenario, &density_section, layer->prey,
                                            section_in(scenario), "prey", &(Error){0})
                                 ->values;
    return (PreyStart){start->start_centre.values, layer->reaction_distance, HUGE_VAL,
                       .keeps_depth = true};
}
