#include "agents/species.h"

#include "agents/start_file.h"

#define REAL(field) KEY(Species, field, KEY_REAL)
#define LENGTH FROM(0, 1e8)
#define WEIGHT FROM(0, 1e6)

static const Key keys[] = {
    {KEY(Species, count, KEY_INTEGER), "", "1000", FROM(0, 5e11),
     .help = "Animals at the start. Taken from the start file, if there is one."},
    {KEY(Species, start, KEY_CHOICE), "", "auto",
     .choices = (const char *const[]){"uniform", "ball", "gaussian", "file", NULL},
     .help = "How they are placed. auto: file if start_file is set, otherwise ball."},
    {KEY(Species, start_file, KEY_PATH), "", "none",
     .help = "A CSV file with the columns x, y, z, vx, vy and vz. Its first row is id 0."},
    {KEY(Species, start_centre, KEY_NUMBERS), "m", "auto", FROM(-1e8, 1e8),
     .help =
         "Centre of the ball or Gaussian. auto: the ocean's middle, at `depth` if that is set."},
    {KEY(Species, start_radius, KEY_NUMBERS), "m", "auto", LENGTH,
     .help = "Radius of the ball or deviation of the Gaussian: one number, or one per axis. auto: "
             "from start_density, flattened where the ocean is too narrow."},
    {REAL(start_density), "1/m3", "4", FROM(1e-12, 1e12),
     .help = "Density of the ball, or at the Gaussian's peak, when start_radius is auto. Per m2 in "
             "2D."},
    {KEY(Species, start_heading, KEY_NUMBERS), "", "none", FROM(-1e8, 1e8),
     .help = "A direction that all start in. none: each takes a random one."},
    {REAL(start_speed), "m/s", "auto", FROM(0, 1e6),
     .help = "Speed at the start. auto: cruise_speed."},

    {REAL(cruise_speed), "m/s", "auto", FROM(0, 1e6),
     .help = "The speed that a calm animal steers towards. auto: max_speed."},
    {REAL(max_speed), "m/s", "1.2", ABOVE(0, 1e6),
     .help = "The limit on speed, and the speed of a burst at full alarm."},
    {REAL(max_acceleration), "m/s2", "5", ABOVE(0, 1e9),
     .help = "The limit on each rule's acceleration, before its weight."},
    {REAL(response_time), "s", "0.2", FROM(1e-9, 1e9),
     .help = "The time in which an animal means to reach the velocity that a rule asks for."},
    {REAL(cohesion_radius), "m", "0.8", LENGTH, .help = "It steers towards neighbours this near."},
    {REAL(cohesion_weight), "", "1", WEIGHT, .help = "Weight of cohesion; 0 turns it off."},
    {REAL(alignment_radius), "m", "0.8", LENGTH,
     .help = "It takes up the heading of neighbours this near."},
    {REAL(alignment_weight), "", "1", WEIGHT, .help = "Weight of alignment; 0 turns it off."},
    {REAL(separation_radius), "m", "0.4", LENGTH,
     .help = "It steers away from neighbours this near."},
    {REAL(separation_weight), "", "1.5", WEIGHT, .help = "Weight of separation; 0 turns it off."},

    {REAL(depth), "m", "none", LENGTH, .help = "The depth that a calm animal keeps (3D only)."},
    {REAL(depth_range), "m", "10", LENGTH,
     .help = "How far above or below that depth it is still content."},
    {REAL(depth_weight), "", "0.1", WEIGHT, .help = "Weight of the return to its depth."},

    {REAL(reaction_distance), "m", "4", FROM(1e-3, 1e4),
     .help = "It startles this near to a whale's skin (c_fh in the bubble-net paper)."},
    {REAL(flee_weight), "", "2.2", WEIGHT, .help = "Weight of the flight from whales."},
    {REAL(alarm_transfer), "", "0.96", FROM(0, 0.99),
     .help = "The share of its most alarmed neighbour's alarm that an animal takes on."},
    {REAL(alarm_weight), "", "2", WEIGHT,
     .help = "Weight of copying the heading of more alarmed neighbours."},
    {REAL(calming_time), "s", "2", FROM(1e-9, 1e9),
     .help = "The time in which alarm fades by a factor of e."},
    {REAL(surface_distance), "m", "3", FROM(1e-3, 1e4),
     .help = "When alarmed, it turns down this near to the surface, with flee_weight."},
    {REAL(bubble_distance), "m", "3.6", FROM(1e-3, 1e4),
     .help = "It takes fright and turns away this near to the edge of a column of bubbles."},
    {REAL(bubble_weight), "", "4.5", WEIGHT, .help = "Weight of the avoidance of bubbles."},
    {REAL(crossing_fright), "", "0.9", ABOVE(0, 1e6),
     .help = "The fright at which it ignores bubbles. Fright runs from 0 at reaction_distance to 1 "
             "at a whale's skin."},
    {REAL(crossing_density), "1/m3", "180", ABOVE(0, 1e12),
     .help = "The density of neighbours at which it ignores bubbles."},
};

const SectionType species_section = {
    .name = "species",
    .named = true,
    .help = "A kind of schooling animal. Species share the ocean and its whales, and ignore each "
            "other.",
    SECTION_KEYS(Species, keys),
};

double species_reach(const Species *species) {
    return fmax(species->cohesion_weight > 0 ? species->cohesion_radius : 0,
                fmax(species->alignment_weight > 0 ? species->alignment_radius : 0,
                     species->separation_weight > 0 ? species->separation_radius : 0));
}

double ball_volume(double radius, int dimensions) {
    return (dimensions == 3 ? 4 * M_PI / 3 : M_PI) * pow(radius, dimensions);
}

static bool resolve_speeds(const Section *section, Error *error) {
    Species *species = section->values;
    if (isnan(species->cruise_speed)) {
        species->cruise_speed = species->max_speed;
    }
    if (isnan(species->start_speed)) {
        species->start_speed = species->cruise_speed;
    }
    const char *too_fast = species->cruise_speed > species->max_speed  ? "cruise_speed"
                           : species->start_speed > species->max_speed ? "start_speed"
                                                                       : NULL;
    return !too_fast ||
           FAIL_KEY(error, section, too_fast, "it is above max_speed (%g); lower it, or raise that",
                    species->max_speed);
}

static bool check_depth(const Section *section, const Ocean *ocean, Error *error) {
    const Species *species = section->values;
    if (!isnan(species->depth) && ocean->dimensions == 2) {
        return FAIL_KEY(error, section, "depth", "a 2D ocean has no depth; write none");
    }
    return !(species->depth > ocean->size.z) ||
           FAIL_KEY(error, section, "depth",
                    "it is below the floor; write at most %g, or deepen "
                    "ocean.size",
                    ocean->size.z);
}

// A radius must span enough ticks for the offsets within it to mean something.
static bool check_resolution(const Section *section, const Ocean *ocean, Error *error) {
    const Species *species = section->values;
    const double longest = fmax(ocean->size.x, fmax(ocean->size.y, ocean->size.z));
    const double least = 256 * longest / 0x1p31;
    const struct {
        const char *key;
        double radius;
    } rules[] = {{"cohesion_radius", species->cohesion_radius},
                 {"alignment_radius", species->alignment_radius},
                 {"separation_radius", species->separation_radius}};
    for (size_t i = 0; i < COUNT_OF(rules); i++) {
        if (rules[i].radius > 0 && rules[i].radius < least) {
            return FAIL_KEY(error, section, rules[i].key,
                            "an ocean of %g m resolves no radius below %.3g m; raise it, or shrink "
                            "ocean.size",
                            longest, least);
        }
    }
    return true;
}

// The semi-axes of the roundest ellipsoid of the wanted density that fits the ocean.
static Numbers fitting_radii(const Species *species, const Ocean *ocean) {
    const int dimensions = ocean->dimensions;
    const bool gaussian = species->start == START_GAUSSIAN;
    const double unit_volume =
        gaussian ? pow(2 * M_PI, dimensions / 2.0) : ball_volume(1, dimensions);
    const double wanted = (double)species->count / species->start_density / unit_volume;
    const Vec3 off_centre = vec3_sub(species->start_centre.values, ocean_centre(ocean));
    Numbers radii = {.count = dimensions};
    double radius = pow(wanted, 1.0 / dimensions);
    for (int pass = 0; pass < dimensions; pass++) {
        double fitted = 1;
        int free_axes = 0;
        for (int axis = 0; axis < dimensions; axis++) {
            const double half = ocean->size.at[axis] / 2;
            const double room = half - (ocean->periodic[axis] ? 0 : fabs(off_centre.at[axis]));
            radii.values.at[axis] = fmin(radius, fmax(room, half / 10) / (gaussian ? 3 : 1));
            free_axes += radii.values.at[axis] == radius;
            fitted *= radii.values.at[axis];
        }
        if (free_axes == 0 || free_axes == dimensions) {
            break;
        }
        radius *= pow(wanted / fitted, 1.0 / free_axes);
    }
    return radii;
}

static bool resolve_shape(const Section *section, const Ocean *ocean, Error *error) {
    Species *species = section->values;
    if (!ocean_check_place(ocean, section, "start_centre", species->start_centre, error) ||
        !ocean_check_vector(ocean, section, "start_heading", species->start_heading, error)) {
        return false;
    }
    if (species->start_heading.count > 0 && vec3_length(species->start_heading.values) == 0) {
        return FAIL_KEY(error, section, "start_heading",
                        "zero is no direction; write one, or none for random headings");
    }
    if (species->start_centre.count == 0) {
        species->start_centre = (Numbers){ocean->dimensions, ocean_centre(ocean)};
        if (!isnan(species->depth)) {
            species->start_centre.values.z = 0 - species->depth;
        }
    }
    Numbers *radii = &species->start_radius;
    if (radii->count == 0) {
        *radii = fitting_radii(species, ocean);
    }
    for (const bool one = radii->count == 1; one && radii->count < ocean->dimensions;) {
        radii->values.at[radii->count++] = radii->values.x;
    }
    return ocean_check_vector(ocean, section, "start_radius", *radii, error);
}

static bool resolve_file(const Section *section, const Ocean *ocean, const Team *team,
                         Error *error) {
    Species *species = section->values;
    if ((int)species->start == UNSET) {
        species->start = species->start_file ? START_FILE : START_BALL;
    }
    if (species->start != START_FILE) {
        return true;
    }
    if (!species->start_file) {
        return FAIL_KEY(error, section, "start", "no file is named; add start_file = PATH");
    }
    const bool ok = !team_is_root(team) ||
                    start_file_count(species->start_file, ocean, &species->count, error) ||
                    section_blame(section, "start_file", error);
    team_broadcast(team, &species->count, sizeof species->count);
    return team_agree(team, ok, error);
}

bool species_resolve(const Section *section, const Ocean *ocean, const Team *team, Error *error) {
    return resolve_speeds(section, error) && check_depth(section, ocean, error) &&
           check_resolution(section, ocean, error) && resolve_file(section, ocean, team, error) &&
           resolve_shape(section, ocean, error);
}
