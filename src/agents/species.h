// A [species.NAME] section. The key table in species.c gives each field's unit and meaning.
#pragma once

#include "input/ocean.h"

typedef enum { START_UNIFORM, START_BALL, START_GAUSSIAN, START_FILE } StartShape;

typedef struct {
    int64_t count;
    StartShape start;
    char *start_file;
    Numbers start_centre, start_radius, start_heading;
    double start_density, start_speed;

    double cruise_speed, max_speed, max_acceleration, response_time;
    double cohesion_radius, cohesion_weight;
    double alignment_radius, alignment_weight;
    double separation_radius, separation_weight;

    double depth, depth_range, depth_weight;
    double reaction_distance, flee_weight, alarm_transfer, alarm_weight, calming_time,
        surface_distance;
    double bubble_distance, bubble_weight, crossing_fright, crossing_density;
} Species;

extern const SectionType species_section;

// Collective. Checks the keys against each other and the ocean, reads through a start file, and
// works out the values left to `auto`.
bool species_resolve(const Section *section, const Ocean *ocean, const Team *team, Error *error);

// The largest radius among the rules that have weight.
double species_reach(const Species *species);

// The volume within `radius`, or the area in two dimensions.
double ball_volume(double radius, int dimensions);
