// What each key of a scenario needs of the others, to have any effect. The first condition that a
// key fails gives its warning.
#include "run/model.h"

#define FROM_FILE "start = file or start = auto and start_file"
#define RANDOM_DENSITY "start = random or start = auto and no start_file"
#define WHALES "[pod] or run.model = coupled"

// A [density.NAME] and a [group.NAME] start alike.
#define DENSITY_STARTS(type)                                                                       \
    {type, "start_file,start_name,start_shift,start_blur", FROM_FILE, "start from a file"},        \
        {type, "start_noise,start_grain", RANDOM_DENSITY, "write start = random"},                 \
        {type, "start_centre,start_radius,start_heading", "start = gaussian/ring",                 \
         "write start = gaussian, or ring"},                                                       \
        {type, "start_thickness", "start = ring", "write start = ring"}, {                         \
        type, "start_spread", "start_heading or start_heading = 0 or " FROM_FILE,                  \
            "give a start_heading"                                                                 \
    }

const KeyCondition key_conditions[] = {
    {"species", "start_file,start_frame,start_name", FROM_FILE, "start from a file"},
    // A density from a file gets its depths from the ball.
    {"species", "start_centre,start_radius,start_density",
     "start = ball/gaussian or start = auto and no start_file or "
     "no start = uniform and ocean.size has 3 or " WHALES,
     "write start = ball, or gaussian"},
    {"species", "start_density", "no start_radius", "remove start_radius"},
    {"species", "start_heading", "start = uniform/ball/gaussian or start = auto and no start_file",
     "do not start from a file"},
    {"species", "speed_exponent,turning_exponent", "size_variation", "give a size_variation"},
    {"species", "cohesion_weight,alignment_weight,separation_weight", "no rules = kinetic/none",
     "choose other rules"},
    {"species", "cohesion_radius,alignment_radius", "no rules = swimming",
     "write sensing_radius, which rules = swimming takes"},
    {"species", "combining_time", "no combining = weighted_sum",
     "write combining = direct_alternate, or monte_carlo"},
    {"species", "safe_distance", "rules = steering", "write rules = steering"},
    {"species", "turning_rate+", "rules = zonal", "write rules = zonal"},
    {"species", "sensing_radius+,kick_rate+,looming_threshold+", "rules = swimming",
     "write rules = swimming"},
    {"species", "kick_speed,kick_turn", "kick_rate", "give a kick_rate"},
    {"species", "recovery_time", "burst_time", "give a burst_time"},
    {"species", "seek_radius,seek_weight", "seek_target", "give a seek_target"},
    {"species", "flee_radius", "flee_target", "give a flee_target"},
    {"species", "wander_distance,wander_radius,wander_time", "wander_weight",
     "give a wander_weight"},
    {"species", "containment+", "no ocean.boundary = periodic or " WHALES,
     "write ocean.boundary = walls"},
    {"species", "containment,containment_radius", "containment_weight",
     "give a containment_weight"},
    {"species", "avoidance_weight+", "[obstacle] or relation.kind = dodge",
     "add an [obstacle.NAME]"},
    {"species", "upstream_weight", "[current]", "add a [current]"},
    {"species", "depth+", "ocean.size has 3", "give ocean.size three numbers"},
    {"species", "depth_range,depth_weight", "depth or depth = 0", "give a depth"},
    {"species",
     "reaction_distance,surface_distance,bubble_distance,bubble_weight,crossing_fright,"
     "crossing_density,looming_threshold+",
     WHALES, "add a [pod]"},
    {"species", "alarm_transfer,alarm_weight,calming_time", WHALES " or [relation]", "add a [pod]"},
    {"species", "flee_weight", WHALES " or flee_target", "add a [pod] or a flee_target"},
    {"species", "escapist_fraction+", "escapist_fraction or escapist_time",
     "give an escapist_fraction"},

    {"relation", "radius,speed", "kind = avoid/chase/eat", "write kind = avoid, chase or eat"},
    {"relation", "weight", "no kind = ignore", "choose another kind"},
    {"relation", "catch_distance,handling_time", "kind = eat", "write kind = eat"},
    {"relation", "cluster_distance", "kind = dodge", "write kind = dodge"},
    {"obstacle", "radius", "shape = rock", "write shape = rock"},
    {"obstacle", "response", "no shape = rock", "write shape = wall, or polygon"},
    {"current", "depth", "deep_velocity", "give a deep_velocity"},

    {"pod", "call_leak", "call_distance or tactic = net and driving_call", "give a call_distance"},
    {"pod", "driving_call", "tactic = net", "write tactic = net"},
    {"bubbles", "spacing+", WHALES, "add a [pod]"},
    {"bubbles", "smallest,largest,air", "fluid", "write fluid = on"},
    {"bubbles", "rise_variation", "no fluid", "write fluid = off"},

    DENSITY_STARTS("density"),
    DENSITY_STARTS("group"),
    {"density", "speed", "motion = dynamic or motion = auto and no velocity",
     "write motion = dynamic"},
    {"density", "velocity", "motion = carried/auto", "write motion = carried"},
    {"interaction", "blind_steepness", "blind_zone or blind_zone = 0", "give a blind_zone"},

    {"body", "whale,nodes", "no mesh", "remove the mesh"},
    {"body", "mesh_unit,mesh_forward,mesh_up", "mesh", "give a mesh"},
    {"body", "mesh_unit", "no length", "write length = auto"},
    {"body",
     "snout_amplitude,flipper_amplitude,flipper_root,fluke_angles,pivot_stiffness,"
     "end_stiffness,damping,resistance,integrator,kernel",
     "stroke = springs", "write stroke = springs"},
    {"body", "fluke_pitch,fluke_lag,span_flexibility,chord_flexibility", "stroke = cruising",
     "write stroke = cruising"},
    {"body", "viscosity", "no drag_coefficient", "write drag_coefficient = auto"},
    {0},
};
