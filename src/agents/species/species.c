#include "agents/species/species.h"

#include <string.h>

#include "base/maths/quick_random.h"

bool species_follows(const Species *species, const char *rule_set) {
    return strcmp(rule_set_names[species->rules], rule_set) == 0;
}

double species_top_speed(const Species *species) {
    const double fastest_size = 1 + copysign(species->size_variation, species->speed_exponent);
    return (1 + species->speed_variation) * pow(fastest_size, species->speed_exponent) *
           species->max_speed;
}

Traits species_traits(const Species *species, RandomKey key) {
    if (!species_varies(species)) {
        return (Traits){1, 1};
    }
    const QuickDraw draw = quick_draw((RandomKey){key.seed, RANDOM_TRAITS, key.group, key.id});
    const double size = 1 + species->size_variation * (2 * (double)draw.uniform[0] - 1);
    const double pace = 1 + species->speed_variation * (2 * (double)draw.uniform[1] - 1);
    return (Traits){size, pace * pow(size, species->speed_exponent)};
}

double ball_volume(double radius, int dimensions) {
    return (dimensions == 3 ? 4 * M_PI / 3 : M_PI) * pow(radius, dimensions);
}

bool species_resolve_speeds(const Section *section, Error *error) {
    Species *species = section->values;
    resolve_auto(&species->cruise_speed, species->max_speed);
    resolve_auto(&species->start_speed, species->cruise_speed);
    const char *too_fast = species->cruise_speed > species->max_speed  ? "cruise_speed"
                           : species->start_speed > species->max_speed ? "start_speed"
                                                                       : NULL;
    return !too_fast ||
           FAIL_KEY(error, section, too_fast, "it is above max_speed (%g); lower it, or raise that",
                    species->max_speed);
}

bool check_resolution(const Section *section, const char *key, double radius, const Ocean *ocean,
                      Error *error) {
    const double longest = fmax(ocean->size.x, fmax(ocean->size.y, ocean->size.z));
    const double least = 256 * longest / 0x1p31;
    return !(radius > 0 && radius < least) ||
           FAIL_KEY(error, section, key,
                    "an ocean of %g m resolves no radius below %.3g m; raise it, or shrink "
                    "ocean.size",
                    longest, least);
}
