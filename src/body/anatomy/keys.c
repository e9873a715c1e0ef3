#include "body/anatomy/keys.h"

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
     .needs = needs_no_mesh,
     .help = "The kind of whale whose surface is generated, unless you give a mesh."},
    {KEY(BodyKeys, nodes, KEY_INTEGER), "", "11000", FROM(FEWEST_NODES, MAX_NODES),
     .needs = needs_no_mesh,
     .help =
         "About how many nodes the generated surface has. A node is a corner of its triangles."},
    {REAL(length), "m", "auto", FROM(1e-3, 1e3),
     .help = "The length from the snout to the tips of the flukes. A mesh is scaled to it. auto: "
             "15 m for a right whale, 13 m for a humpback, and its own length for a mesh."},
    {KEY(BodyKeys, mesh, KEY_PATH), "", "none",
     .help = "An OBJ, STL or PLY file of your own, to use instead of a generated whale."},
    {REAL(mesh_unit), "m", "1", FROM(1e-9, 1e9), .needs = needs_own_length,
     .help = "The length of one unit in the mesh file, such as 0.001 for millimetres. It is used "
             "when `length` is auto."},
    {CHOICE(mesh_forward), "", "auto", .choices = directions, .needs = needs_mesh,
     .help = "The axis of the mesh file along which the head points. auto: along the longest side, "
             "towards the bulkier end."},
    {CHOICE(mesh_up), "", "auto", .choices = directions, .needs = needs_mesh,
     .help = "The axis of the mesh file towards which the animal's back faces. auto: the positive "
             "direction of whichever other axis the mesh is less symmetric along."},

    {CHOICE(stroke), "", "springs", CHOICES("springs", "cruising"),
     .help = "How the body swims. springs: as a skin of springs, by the scheme of the right-whale "
             "paper. cruising: in a smooth wave, with recoil and flexible flukes, which suits a "
             "flow solver."},
    {REAL(frequency), "1/s", "0.2", FROM(1e-3, 100),
     .help = "The number of strokes in a second. One stroke takes the flukes up and down again."},
    {REAL(snout_amplitude), "lengths", "0.04", FROM(0, 0.2), .needs = needs_springs,
     .help = "With stroke = springs, how far the snout moves from its lowest point to its highest, "
             "in body lengths."},
    {REAL(flipper_amplitude), "lengths", "0.03", FROM(0, 0.2), .needs = needs_springs,
     .help = "With stroke = springs, how far the tips of the flippers move from their lowest point "
             "to their highest, in body lengths. They move against the snout and the flukes."},
    {REAL(fluke_amplitude), "lengths", "0.2", ABOVE(0, 0.5),
     .help = "How far the tips of the flukes move from their lowest point to their highest, in "
             "body lengths."},
    {REAL(pivot), "lengths", "0.4", FROM(0.1, 0.6),
     .help = "The point at which a body of springs stays still, and behind which a cruising body "
             "bends. It is measured from the snout, in body lengths."},
    {REAL(tail_base), "lengths", "0.87", FROM(0.7, 0.98),
     .help = "The point at which the flukes are hinged. It is measured from the snout, in body "
             "lengths."},
    {REAL(flipper_root), "lengths", "auto", FROM(0, 100), .needs = needs_springs,
     .help = "With stroke = springs, any part that is further than this from the midline moves as "
             "a flipper. auto: 0.55 times the body's greatest depth."},
    {KEY(BodyKeys, fluke_angles, KEY_PATH), "", "none", .needs = needs_springs,
     .help = "With stroke = springs, a CSV file of the flukes' angle through one stroke. It has "
             "the column angle, in radians and positive with the tips up, and may have the column "
             "phase, from 0 to 1. none: a sine wave that suits fluke_amplitude."},

    {REAL(fluke_pitch), "rad", "0.5", FROM(0, 1), .needs = needs_cruising,
     .help = "With stroke = cruising, the largest angle that the root of the flukes makes with the "
             "horizontal."},
    {REAL(fluke_lag), "rad", "1", FROM(0, 2), .needs = needs_cruising,
     .help = "With stroke = cruising, how far the angle of the flukes lags behind the height of "
             "the tail's end. A whole stroke is 2 pi."},
    {REAL(span_flexibility), "", "0.2", FROM(0, 100), .needs = needs_cruising,
     .help = "With stroke = cruising, how easily the flukes bend from tip to tip; 0 is rigid. "
             "Under a mean pressure of water_density * (frequency * length)^2, their tips bend by "
             "this share of half their span."},
    {REAL(chord_flexibility), "", "0.8", FROM(0, 100), .needs = needs_cruising,
     .help = "With stroke = cruising, how easily the flukes bend from front to back; 0 is rigid. "
             "Under the same pressure as for span_flexibility, their end bends by this share of "
             "their length."},

    {REAL(pivot_stiffness), "1/s2", "auto", ABOVE(0, 1e12), .needs = needs_springs,
     .help = "With stroke = springs, the stiffness of the springs at the pivot. The paper calls it "
             "k. auto: as stiff as the frequency and the mesh allow without wrinkling the skin."},
    {REAL(end_stiffness), "1/s2", "auto", ABOVE(0, 1e12), .needs = needs_springs,
     .help = "With stroke = springs, the stiffness of the springs at the head and at the tail. "
             "auto: a quarter of pivot_stiffness."},
    {REAL(damping), "1/s", "auto", FROM(0, 1e9), .needs = needs_springs,
     .help = "With stroke = springs, how strongly two joined nodes resist moving relative to each "
             "other. The paper calls it mu. auto: the least that keeps the integrator stable."},
    {REAL(resistance), "1/s", "0", FROM(0, 1e9), .needs = needs_springs,
     .help = "With stroke = springs, how strongly the water resists the motion of each node. The "
             "paper calls it nu."},
    {CHOICE(integrator), "", "symplectic",
     .choices = (const char *const[]){"euler", "symplectic", NULL}, .needs = needs_springs,
     .help = "How the springs are stepped through time. euler: by the paper's forward steps, which "
             "drift a little. symplectic: by a second-order method, which does not drift if "
             "nothing is damped."},

    {CHOICE(propulsion), "", "auto", CHOICES("wing"),
     .help = "The theory that gives thrust and power. The only one treats the flukes as a wing of "
             "finite span."},
    {REAL(swim_speed), "m/s", "auto", FROM(1e-3, 100),
     .help = "The swimming speed for which thrust, power and recoil are worked out. auto: the "
             "speed at which the stroke's thrust equals the body's drag."},
    {REAL(water_density), "kg/m3", "1025", FROM(1e-3, 1e5),
     .help = "The density of the water. The body is taken to be as dense."},
    {REAL(viscosity), "m2/s", "1.3e-6", FROM(1e-9, 1), .needs = needs_own_drag,
     .help = "The kinematic viscosity of the water, from which drag_coefficient is worked out if "
             "you do not give it."},
    {REAL(drag_coefficient), "", "auto", ABOVE(0, 10),
     .help = "The body's drag coefficient, based on the area of its skin. auto: that of a smooth, "
             "rigid, streamlined body, which is a lower bound."},
    {KEY(BodyKeys, wing_panels, KEY_INTEGER), "", "8", FROM(2, MOST_STRIPS / 2.0),
     .help =
         "The number of panels from the front of the flukes to the back, for working out their "
         "thrust. Each lobe has twice as many along its span. More are slower and more accurate."},
    {CHOICE(export), "", "off", .choices = mesh_formats, .change = KEY_FREE,
     .help = "Whether each snapshot is also written as a mesh file, and in which format."},
    {CHOICE(kernel), "", "fastest", .choices = kernel_names, .change = KEY_FREE,
     .needs = needs_springs,
     .help = "Which of the processor's vector instructions work out the springs' forces. Every "
             "choice gives the same results."},
};

const SectionType body_section = {
    .name = "body",
    .help = "The surface of a swimming whale, with its head pointing along +x. The run chooses its "
            "own step, up to run.dt.",
    SECTION_KEYS(BodyKeys, keys),
};
