#include "kinetic/keys.h"

#include "input/conditions.h"

#define ANY FROM(-1e8, 1e8)
#define POSITIVE FROM(1e-8, 1e8)

static const Key box_keys[] = {
    {KEY(BoxKeys, size, KEY_NUMBERS), "", "4 4", POSITIVE, .help = "Extent along x and y (L)."},
    {KEY(BoxKeys, boundary, KEY_CHOICE), "", "periodic", CHOICES("periodic"),
     .help = "The spectral method needs a periodic box."},
};

const SectionType box_section = {
    .name = "ocean",
    .help = "The box, from -size/2 to size/2. This model has no units of its own.",
    SECTION_KEYS(BoxKeys, box_keys),
};

static const Key kinetic_keys[] = {
    {KEY(KineticKeys, cells, KEY_NUMBERS), "", "64 64", FROM(2, MAX_GRID_CELLS),
     .help = "Grid points along x and y (N); one number serves for both."},
    {KEY(KineticKeys, headings, KEY_INTEGER), "", "32", FROM(4, MAX_HEADINGS),
     .help = "Grid points round the circle of headings (M)."},
    {KEY(KineticKeys, tolerance, KEY_REAL), "", "1e-4", FROM(1e-15, 1),
     .help = "Bounds the relative error of each time step, and of truncating the interactions."},
    {KEY(KineticKeys, adaptive, KEY_SWITCH), "", "on",
     .help = "off: every step is run.dt long, whatever its error."},
    {KEY(KineticKeys, precision, KEY_CHOICE), "", "auto", CHOICES("single", "double"),
     .help = "Of the turning term; the state is always double. auto: single if the tolerance is "
             "1e-5 or more."},
    {KEY(KineticKeys, transforms, KEY_CHOICE), "", "own", CHOICES("own", "fftw", "fftw_mpi"),
     .change = KEY_FREE,
     .help = "Our own vector kernel, which is fastest; FFTW along each line; or FFTW's distributed "
             "transform, which keeps every term of the interactions."},
    {KEY(KineticKeys, exchange_memory, KEY_REAL), "MB", "256", FROM(0, 1e7), .change = KEY_FREE,
     .help =
         "What a rank may use to send more transforms in fewer messages. It changes no result."},
    {KEY(KineticKeys, plans, KEY_CHOICE), "", "auto", CHOICES("estimated", "measured"),
     .help =
         "How FFTW plans, if it does the transforms. Measured plans are remembered, but can change "
         "the last bits, and so keep every term. auto: measured in double precision only."},
    {KEY(KineticKeys, kernel, KEY_CHOICE), "", "fastest", .choices = kernel_names,
     .change = KEY_FREE, .help = "The instruction set of the turning term."},
    {KEY(KineticKeys, group_threshold, KEY_REAL), "", "0.2", ABOVE(0, 1),
     .help =
         "A group is a connected region where rho exceeds this share of its peak, and 1.5 times "
         "its mean."},
    {KEY(KineticKeys, resolution_warning, KEY_REAL), "", "0.05", ABOVE(0, 1),
     .help = "The run warns when the highest modes hold more than this share of a density."},
};

const SectionType kinetic_section = {
    .name = "kinetic",
    .help = "The grid and the accuracy. run.dt is the longest step allowed.",
    SECTION_KEYS(KineticKeys, kinetic_keys),
};

CONDITION(needs_file, key_is(at, "start", "file"), "start from a file")
CONDITION(needs_noise, key_is(at, "start", "random"), "write start = random")
CONDITION(needs_bump, key_is(at, "start", "gaussian,ring"), "write start = gaussian, or ring")
CONDITION(needs_ring, key_is(at, "start", "ring"), "write start = ring")
CONDITION(needs_heading, key_is_given(at, "start_heading") || !needs_file(at),
          "give a start_heading")
CONDITION(needs_swimming_density, key_is(at, "motion", "dynamic"), "write motion = dynamic")
CONDITION(needs_carrying, key_is(at, "motion", "carried"), "write motion = carried")
CONDITION(needs_blind_zone, key_is_given(at, "blind_zone"), "give a blind_zone")

#define START(field, type) KEY(StartKeys, field, type)
#define START_KEYS                                                                                 \
    {START(start, KEY_CHOICE), "", "auto", CHOICES("random", "gaussian", "ring", "file"),          \
     .help = "The shape at the start. auto: file if start_file is set, otherwise random."},        \
        {START(mass, KEY_REAL), "", "auto", FROM(0, 1e15),                                         \
         .help =                                                                                   \
             "Its integral; every rate is proportional to it. auto: a mean u of 2 if random, the " \
             "file's own mass, otherwise 1."},                                                     \
        {START(start_noise, KEY_REAL),                                                             \
         "",                                                                                       \
         "0.15",                                                                                   \
         FROM(0, 0.3),                                                                             \
         .needs = needs_noise,                                                                     \
         .help = "Random: the deviation of u over its mean. 0 gives the uniform state."},          \
        {START(start_grain, KEY_REAL),                                                             \
         "",                                                                                       \
         "auto",                                                                                   \
         POSITIVE,                                                                                 \
         .needs = needs_noise,                                                                     \
         .help =                                                                                   \
             "Random: the shortest wavelength in the noise. auto: an eighth of the box, or four "  \
             "cells if that is more."},                                                            \
        {START(start_centre, KEY_NUMBERS),        "", "0 0", ANY, .needs = needs_bump,             \
         .help = "Gaussian and ring: the centre."},                                                \
        {START(start_radius, KEY_REAL),                                                            \
         "",                                                                                       \
         "0.3",                                                                                    \
         POSITIVE,                                                                                 \
         .needs = needs_bump,                                                                      \
         .help = "Gaussian: R in exp(-r^2/R^2). Ring: the radius of its crest."},                  \
        {START(start_thickness, KEY_REAL),                                                         \
         "",                                                                                       \
         "0.2",                                                                                    \
         POSITIVE,                                                                                 \
         .needs = needs_ring,                                                                      \
         .help = "Ring: W in exp(-(r - radius)^2/W^2)."},                                          \
        {START(start_heading, KEY_REAL),                                                           \
         "rad",                                                                                    \
         "none",                                                                                   \
         ANY,                                                                                      \
         .needs = needs_bump,                                                                      \
         .help =                                                                                   \
             "Gaussian: the mean heading. Ring: its angle from outwards, so 1.5708 circulates "    \
             "anticlockwise. none: all headings alike."},                                          \
        {START(start_spread, KEY_REAL),                                                            \
         "rad",                                                                                    \
         "0.5",                                                                                    \
         FROM(1e-3, 100),                                                                          \
         .needs = needs_heading,                                                                   \
         .help = "S in exp(-a^2/S^2), at an angle a from that heading."},                          \
        {START(start_file, KEY_PATH), "", "none", .needs = needs_file,                             \
         .help = "A snapshot, or any HDF5 file with /density/NAME/u on any grid, or with the "     \
                 "animals of /species/NAME."},                                                     \
        {START(start_blur, KEY_REAL),                                                              \
         "",                                                                                       \
         "auto",                                                                                   \
         FROM(0, 1e8),                                                                             \
         .needs = needs_file,                                                                      \
         .help = "Animals from a file: each becomes exp(-r^2/R^2) with this R, and spreads by "    \
                 "start_spread. auto: two cells."},                                                \
        {START(start_name, KEY_WORD), "", "auto", .needs = needs_file,                             \
         .help = "The NAME to read from that file. auto: the density's own."},                     \
    {                                                                                              \
        START(start_shift, KEY_NUMBERS), "", "0 0", ANY, .needs = needs_file,                      \
                                                         .help = "File: moves it by this much."    \
    }

static const Key density_keys[] = {
    {KEY(DensityKeys, motion, KEY_CHOICE), "", "auto", CHOICES("dynamic", "carried", "stationary"),
     .help =
         "dynamic: it swims and turns. carried: it moves unchanged at `velocity`. auto: carried "
         "if a velocity is set, otherwise dynamic."},
    {KEY(DensityKeys, speed, KEY_REAL), "", "1", FROM(0, 1e8), .needs = needs_swimming_density,
     .help = "Dynamic: the swimming speed (gamma)."},
    {KEY(DensityKeys, velocity, KEY_NUMBERS), "", "none", ANY, .needs = needs_carrying,
     .help = "Carried: its velocity."},
    START_KEYS,
};

const SectionType density_section = {
    .name = "density",
    .named = true,
    .help = "A density u(x, y, heading) of prey, predators, food or obstacles.",
    SECTION_KEYS(DensityKeys, density_keys),
};

static const Key group_keys[] = {
    {KEY(GroupKeys, of, KEY_WORD), "", "auto",
     .help = "The density that it is added to. auto: the only one."},
    START_KEYS,
};

const SectionType group_section = {
    .name = "group",
    .named = true,
    .help = "A further shape, added to a density's own start.",
    SECTION_KEYS(GroupKeys, group_keys),
};

#define REAL(field) KEY(InteractionKeys, field, KEY_REAL)

static const Key interaction_keys[] = {
    {KEY(InteractionKeys, kind, KEY_CHOICE), "", "none",
     CHOICES("attraction", "repulsion", "alignment"), .help = "What it does. It must be given."},
    {KEY(InteractionKeys, of, KEY_WORD), "", "auto",
     .help = "The dynamic density that turns. auto: the only density."},
    {KEY(InteractionKeys, to, KEY_WORD), "", "auto",
     .help = "The density that it senses. auto: its own."},
    {REAL(strength), "", "1", FROM(0, 1e8), .help = "Scales the rate of turning (q)."},
    {REAL(turning), "rad", "auto", FROM(-1, 1),
     .help = "The size of a turn (k): 0 to 1, but -1 to 0 for repulsion. auto: 0.5 or -0.5."},
    {KEY(InteractionKeys, turning_law, KEY_CHOICE), "", "sine", CHOICES("sine", "linear"),
     .help = "A turn is k times the sine of the angle to the neighbour, or to its heading; or k "
             "times that angle itself, from -pi to pi."},
    {REAL(distance), "", "auto", FROM(0, 1e8),
     .help =
         "Radius of the zone of influence (d). auto: 0.8 for attraction, 0 for repulsion and 0.4 "
         "for alignment."},
    {REAL(width), "", "0.2", POSITIVE, .help = "Width of that zone (m)."},
    {REAL(spread), "rad", "0.2", FROM(0, 100), .help = "Uncertainty of a turn (sigma)."},
    {REAL(blind_zone), "rad", "none", FROM(-6.2832, 6.2832),
     .help = "Width of the blind zone (b)."},
    {REAL(blind_steepness), "", "10", ABOVE(0, 200), .needs = needs_blind_zone,
     .help = "Sharpness of its edge (c)."},
};

const SectionType interaction_section = {
    .name = "interaction",
    .named = true,
    .help = "One way in which a density turns in answer to another, or to itself. The symbols are "
            "the thesis's.",
    SECTION_KEYS(InteractionKeys, interaction_keys),
};
