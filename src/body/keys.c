#include "body/keys.h"

#include "body/wing/planform.h"
#include "input/conditions.h"

#define REAL(field) KEY(BodyKeys, field, KEY_REAL)
#define CHOICE(field) KEY(BodyKeys, field, KEY_CHOICE)

static const char *const directions[] = {"+x", "-x", "+y", "-y", "+z", "-z", NULL};

CONDITION(needs_no_mesh, !key_is_on(at, "mesh"), "remove the mesh")
CONDITION(needs_mesh, key_is_on(at, "mesh"), "give a mesh")
CONDITION(needs_own_length, key_is_on(at, "mesh") && !key_is_given(at, "length"),
          "give a mesh, with length = auto")
CONDITION(needs_springs, key_is(at, "stroke", "springs"), "write stroke = springs")
CONDITION(needs_cruising, key_is(at, "stroke", "cruising"), "write stroke = cruising")
CONDITION(needs_own_drag, !key_is_given(at, "drag_coefficient"), "write drag_coefficient = auto")

static const Key keys[] = {
    {CHOICE(whale), "", "right", .choices = (const char *const[]){"right", "humpback", NULL},
     .needs = needs_no_mesh, .help = "The whale to generate, unless a mesh is given."},
    {KEY(BodyKeys, nodes, KEY_INTEGER), "", "11000", FROM(FEWEST_NODES, MAX_NODES),
     .needs = needs_no_mesh, .help = "About how many nodes it gets."},
    {REAL(length), "m", "auto", FROM(1e-3, 1e3),
     .help = "From the snout to the tips of the flukes; a mesh is scaled to it. auto: 15 for a "
             "right whale, 13 for a humpback, and a mesh's own."},
    {KEY(BodyKeys, mesh, KEY_PATH), "", "none", .help = "An OBJ, STL or PLY file to use instead."},
    {REAL(mesh_unit), "m", "1", FROM(1e-9, 1e9), .needs = needs_own_length,
     .help = "One unit of that file, if length is auto: 0.001 for millimetres."},
    {CHOICE(mesh_forward), "", "auto", .choices = directions, .needs = needs_mesh,
     .help = "Where its head points. auto: along its longest side, towards the bulkier end."},
    {CHOICE(mesh_up), "", "auto", .choices = directions, .needs = needs_mesh,
     .help = "Where its back faces. auto: the positive way along the less symmetric of the other "
             "two axes."},

    {CHOICE(stroke), "", "springs", CHOICES("springs", "cruising"),
     .help =
         "springs: the paper's scheme. cruising: a smooth wave with recoil and flexible flukes, "
         "for flow solvers."},
    {REAL(frequency), "1/s", "0.2", FROM(1e-3, 100), .help = "Strokes per second."},
    {REAL(snout_amplitude), "lengths", "0.04", FROM(0, 0.2), .needs = needs_springs,
     .help = "The snout's vertical travel, from peak to peak."},
    {REAL(flipper_amplitude), "lengths", "0.03", FROM(0, 0.2), .needs = needs_springs,
     .help = "That of the flippers' tips, which move the other way."},
    {REAL(fluke_amplitude), "lengths", "0.2", ABOVE(0, 0.5), .help = "That of the flukes' tips."},
    {REAL(pivot), "lengths", "0.4", FROM(0.1, 0.6),
     .help = "From the snout: where a body of springs stays still, and where a cruising one begins "
             "to bend."},
    {REAL(tail_base), "lengths", "0.87", FROM(0.7, 0.98),
     .help = "Where the flukes are hinged, from the snout."},
    {REAL(flipper_root), "lengths", "auto", FROM(0, 100), .needs = needs_springs,
     .help = "What lies further than this from the midline is flipper. auto: 0.55 of the body's "
             "greatest depth."},
    {KEY(BodyKeys, fluke_angles, KEY_PATH), "", "none", .needs = needs_springs,
     .help = "A CSV file of the flukes' angle through a stroke. none: a wave that suits "
             "fluke_amplitude."},

    {REAL(fluke_pitch), "rad", "0.5", FROM(0, 1), .needs = needs_cruising,
     .help = "The largest angle of a cruising body's flukes to the horizontal, at their root."},
    {REAL(fluke_lag), "rad", "1", FROM(0, 2), .needs = needs_cruising,
     .help = "How far that angle lags behind the height of the tail's end, as a phase."},
    {REAL(span_flexibility), "", "0.2", FROM(0, 100), .needs = needs_cruising,
     .help = "How far the flukes' tips bend, over half of the span, for a mean pressure of "
             "water_density (frequency length)^2. 0 is rigid."},
    {REAL(chord_flexibility), "", "0.8", FROM(0, 100), .needs = needs_cruising,
     .help = "Likewise for their end, over their length."},

    {REAL(pivot_stiffness), "1/s2", "auto", ABOVE(0, 1e12), .needs = needs_springs,
     .help = "The spring constant of a node at the pivot (k). auto: from the frequency and the "
             "mesh, as stiff as leaves the skin smooth."},
    {REAL(end_stiffness), "1/s2", "auto", ABOVE(0, 1e12), .needs = needs_springs,
     .help = "That at the head and the tail. auto: a quarter of the pivot's."},
    {REAL(damping), "1/s", "auto", FROM(0, 1e9), .needs = needs_springs,
     .help = "Between connected nodes (mu). auto: the least that keeps the integrator stable."},
    {REAL(resistance), "1/s", "0", FROM(0, 1e9), .needs = needs_springs,
     .help = "Of the fluid, on each node (nu)."},
    {CHOICE(integrator), "", "symplectic",
     .choices = (const char *const[]){"euler", "symplectic", NULL}, .needs = needs_springs,
     .help = "euler: the paper's forward steps. symplectic: second order, and free of drift if "
             "nothing is damped."},

    {CHOICE(propulsion), "", "auto", CHOICES("wing"),
     .help = "The theory for thrust and power, which is always that of a wing of finite span."},
    {REAL(swim_speed), "m/s", "auto", FROM(1e-3, 100),
     .help = "The speed for which thrust, power and recoil are worked out. auto: that which the "
             "stroke sustains."},
    {REAL(water_density), "kg/m3", "1025", FROM(1e-3, 1e5), .help = "The body's is the same."},
    {REAL(viscosity), "m2/s", "1.3e-6", FROM(1e-9, 1), .needs = needs_own_drag,
     .help = "The water's, kinematic."},
    {REAL(drag_coefficient), "", "auto", ABOVE(0, 10),
     .help = "On the area of the skin. auto: that of a smooth, rigid, streamlined body."},
    {KEY(BodyKeys, wing_panels, KEY_INTEGER), "", "8", FROM(2, MOST_STRIPS / 2.0),
     .help = "Along the flukes' chord. Each lobe has twice as many along its span."},
    {CHOICE(export), "", "off", .choices = mesh_formats, .change = KEY_FREE,
     .help = "Also writes each snapshot as a mesh file of this kind."},
    {CHOICE(kernel), "", "fastest", .choices = kernel_names, .change = KEY_FREE,
     .needs = needs_springs,
     .help = "The instruction set of the force loop. All give the same bits."},
};

const SectionType body_section = {
    .name = "body",
    .help = "The surface of a swimming whale. Its head points along +x. run.dt is the longest step "
            "allowed.",
    SECTION_KEYS(BodyKeys, keys),
};
