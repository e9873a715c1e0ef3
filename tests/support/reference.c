#include "support/reference.h"

// A sum, with the sum of its terms' lengths, which says how much has cancelled.
typedef struct {
    Vec3 total;
    double bulk;
} Sum;

typedef struct {
    const Species *species;
    const Section *section;
    Animal self;
    double speed;
    double cohesion_radius, alignment_radius, separation_radius, reach;
    double too_close; // for single precision to tell the direction
    Vec3 acceleration;
    Outcome outcome;
} Mind;

static double key(const Mind *mind, const char *name) {
    return section_real(mind->section, name);
}

static double reach_of(const Mind *mind) {
    return fmax(key(mind, "cohesion_weight") > 0 ? key(mind, "cohesion_radius") : 0,
                fmax(key(mind, "alignment_weight") > 0 ? key(mind, "alignment_radius") : 0,
                     key(mind, "separation_weight") > 0 ? key(mind, "separation_radius") : 0));
}

static void add(Sum *sum, Vec3 term) {
    sum->total = vec3_add(sum->total, term);
    sum->bulk += vec3_length(term);
}

static Vec3 clip(Vec3 vector, double limit) {
    return vec3_scale(vector, fmin(1, limit / vec3_length(vector)));
}

static void steer(Mind *mind, Sum direction, double weight) {
    const double length = vec3_length(direction.total);
    mind->outcome.borderline |= weight > 0 && length < 0.01 * direction.bulk;
    if (length > 0) {
        const Vec3 change =
            vec3_sub(vec3_scale(direction.total, mind->speed / length), mind->self.velocity);
        const Vec3 wanted = vec3_scale(change, 1 / mind->species->response_time);
        mind->acceleration =
            vec3_along(mind->acceleration, clip(wanted, mind->species->max_acceleration), weight);
    }
}

static bool is_within(Mind *mind, double distance, double radius) {
    mind->outcome.borderline |= fabs(distance - radius) < 2e-5 * radius;
    return distance < radius;
}

typedef struct {
    Sum cohesion, alignment, separation, flight;
    double alarm;
} Neighbourhood;

static void meet(Mind *mind, Neighbourhood *near, const Animal *other, Vec3 offset) {
    const double distance = vec3_length(offset);
    if (is_within(mind, distance, mind->cohesion_radius)) {
        add(&near->cohesion, offset);
    }
    if (is_within(mind, distance, mind->alignment_radius)) {
        add(&near->alignment, other->velocity);
    }

    if (is_within(mind, distance, mind->separation_radius)) {
        add(&near->separation, vec3_scale(offset, -1 / square(distance)));
        mind->outcome.borderline |= distance < mind->too_close;
    }
    if (is_within(mind, distance, mind->reach)) {
        mind->outcome.neighbours++;
        near->alarm = fmax(near->alarm, other->alarm);
        add(&near->flight, vec3_scale(other->velocity, fmax(other->alarm - mind->self.alarm, 0)));
    }
}

// Returns the closeness of the nearest.
static double sense(const Hazards *hazards, const Ocean *ocean, Vec3 place, double range,
                    Sum *away) {
    double closest = 0;
    for (size_t i = 0; i < hazards->capsules.count; i++) {
        const Capsule *capsule = &hazards->capsules.items[i];
        const Vec3 offset = ocean_offset(ocean, capsule->centre, place);
        const double along =
            clamp(vec3_dot(offset, capsule->axis), -capsule->half_length, capsule->half_length);
        const Vec3 outward = vec3_along(offset, capsule->axis, -along);
        const double closeness = clamp(1 - (vec3_length(outward) - capsule->radius) / range, 0, 1);
        add(away, vec3_scale(vec3_unit(outward), closeness));
        closest = fmax(closest, closeness);
    }
    return closest;
}

static double urgency(double level) {
    return fmin(4 * level, 1);
}

// Returns the new alarm.
static double react(Mind *mind, const Neighbourhood *near, const Ocean *ocean,
                    const Surroundings *surroundings, double dt) {
    const Species *species = mind->species;
    const Vec3 place = mind->self.position;
    Sum from_whales = {0};
    Sum from_bubbles = {0};
    const double fright =
        sense(&surroundings->predators, ocean, place, key(mind, "reaction_distance"), &from_whales);
    const double bubbles =
        sense(&surroundings->bubbles, ocean, place, key(mind, "bubble_distance"), &from_bubbles);
    const double stimulus =
        fmax(fmax(urgency(fright), urgency(bubbles)), key(mind, "alarm_transfer") * near->alarm);
    const double old = mind->self.alarm;
    double alarm = fmax(stimulus + (old - stimulus) * exp(-dt / species->response_time),
                        old * exp(-dt / key(mind, "calming_time")));
    alarm = alarm > 1e-4 ? alarm : 0;
    mind->speed += alarm * (species->max_speed - species->cruise_speed);

    steer(mind, from_whales, key(mind, "flee_weight") * urgency(fright));
    steer(mind, near->flight, key(mind, "alarm_weight") * urgency(alarm));
    const double exposure = fmax(1 + place.z / key(mind, "surface_distance"), 0);
    steer(mind, (Sum){vec3(0, 0, -1)}, key(mind, "flee_weight") * exposure * urgency(alarm));
    if (mind->outcome.neighbours == 0 && alarm > 0) {
        steer(mind, (Sum){mind->self.velocity}, 1 - urgency(fright));
    }
    const double density = mind->outcome.neighbours / ball_volume(reach_of(mind), 3);
    const double pressure =
        fmax(fright / key(mind, "crossing_fright"), density / key(mind, "crossing_density"));
    from_bubbles.total.z = 0;
    steer(mind, from_bubbles,
          key(mind, "bubble_weight") * bubbles * clamp(5 * (1 - pressure), 0, 1));
    return alarm;
}

static void move(Animal *animal, const Ocean *ocean, double dt) {
    const Vec3 low = ocean_low_corner(ocean);
    animal->position = vec3_along(animal->position, animal->velocity, dt);
    for (int axis = 0; axis < ocean->dimensions; axis++) {
        double *place = &animal->position.at[axis];
        const double high = low.at[axis] + ocean->size.at[axis];
        while (!ocean->periodic[axis] && (*place < low.at[axis] || *place > high)) {
            *place = 2 * (*place > high ? high : low.at[axis]) - *place;
            animal->velocity.at[axis] *= -1;
        }
    }
    animal->position = ocean_confine(ocean, animal->position);
}

Outcome reference_step(const Animal *animals, size_t count, size_t self, const Section *section,
                       const Ocean *ocean, const Surroundings *surroundings, double dt) {
    const Species *species = section->values;
    Mind mind = {.species = species,
                 .section = section,
                 .self = animals[self],
                 .speed = species->cruise_speed};
    mind.cohesion_radius = key(&mind, "cohesion_radius");
    mind.alignment_radius = key(&mind, "alignment_radius");
    mind.separation_radius = key(&mind, "separation_radius");
    mind.reach = reach_of(&mind);
    mind.too_close = 0.02 * fmin(mind.reach, fmax(ocean->size.x, ocean->size.y) / 4);
    Neighbourhood near = {0};
    for (size_t other = 0; other < count; other++) {
        if (other != self) {
            meet(&mind, &near, &animals[other],
                 ocean_offset(ocean, mind.self.position, animals[other].position));
        }
    }
    Animal next = mind.self;
    if (surroundings) {
        next.alarm = react(&mind, &near, ocean, surroundings, dt);
    }
    steer(&mind, near.cohesion, key(&mind, "cohesion_weight"));
    steer(&mind, near.alignment, key(&mind, "alignment_weight"));
    steer(&mind, near.separation, key(&mind, "separation_weight"));
    if (isfinite(key(&mind, "depth"))) {
        const double too_deep = -mind.self.position.z - key(&mind, "depth");
        const double urge =
            clamp(fabs(too_deep) - key(&mind, "depth_range"), 0, 1) * (1 - next.alarm);
        steer(&mind, (Sum){vec3(0, 0, too_deep)}, key(&mind, "depth_weight") * urge);
    }
    next.velocity = clip(vec3_along(next.velocity, mind.acceleration, dt), species->max_speed);
    move(&next, ocean, dt);
    mind.outcome.animal = next;
    return mind.outcome;
}
