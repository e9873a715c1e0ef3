// What `tactic = net` adds to the paper's hunt. Each idea changes a whale's circle or its lunge,
// and has a switch among the keys.
#pragma once

#include "hunt/tactics/paper/paper.h"

typedef struct {
    bool lead, spiral, hold_floor, abreast;
    double lead_time, tracking_time;
    double net_margin, tightening, lunging_room, settling_time;
    double herder_margin, lift, floor_depth;
    double run_up, run_up_radius, lunge_spread, forming_time;
    double attack_density, driven_depth;
} NetKeys;

// What the pod remembers of this hunt.
typedef struct {
    School school;   // smoothed in time, if the pod leads it
    Vec3 velocity;   // of the school, through the water
    double closure;  // the most that the net has reached, as a share of closed_share, up to 1
    Vec3 net_centre; // about which the spiral is laid
    double floor;    // the z at which the herders hold the school
} SchoolEstimate;

// Leading: the pod follows the school's course, and lays an open net round where it is going too.
void follow_school(SchoolEstimate *estimate, const Pod *pod, const NetKeys *net);
void lead_school(Hunter *blower, const SchoolEstimate *estimate, const NetKeys *net);

// The spiral: each lap lies inside the last. Returns whether the net is as tight as the pod can
// use.
void settle_net(SchoolEstimate *estimate, const Pod *pod, const NetKeys *net);
bool spiral_inwards(Hunter *blower, const SchoolEstimate *estimate, const NetKeys *net);

// The floor: herders keep low until the net is closed, and then press the school from below.
void move_floor(SchoolEstimate *estimate, const PodKeys *keys, const NetKeys *net, bool is_driving);
double level_with_floor(const Hunter *hunter, const SchoolEstimate *estimate);

// Lunging abreast: the whales sink, form a ring, and rise through the ball side by side.
Circle run_up_circle(const Hunter *hunter, const NetKeys *net);
bool is_formed_up(const Party *party, const Hunter *hunter, const NetKeys *net);
Order lunge_abreast(const Party *party, const Hunter *hunter, const SchoolEstimate *estimate,
                    const NetKeys *net);

// The driving call: herders wait under a net above a deep school, which the last whale calls up.
void drive_up(Party *party);
bool is_time_to_call(const Hunter *caller, const SchoolEstimate *estimate);
