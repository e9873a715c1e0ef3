#include "agents/obstacles/threat.h"

// The sine of the angle at which a bouncing animal has turned far enough from a wall.
#define LEAVING 0.5

// The push that keeps an animal off a wall that it follows, beside a unit heading along it.
#define LIFT 0.1

// The unit vector of `vector`; if that is lost in rounding, the one to the right of `course`.
static Vec3 or_right(Vec3 vector, double scale, Vec3 course) {
    if (vec3_length(vector) > 1e-6 * scale) {
        return vec3_unit(vector);
    }
    return course.x != 0 || course.y != 0 ? vec3_unit(vec3(course.y, -course.x, 0)) : vec3(1, 0, 0);
}

// The turn is sideways, so that the animal does not recoil. It grows as one over the gap, and is at
// its full 45 degrees a quarter of the range away.
void threat_of_ball(const Swimmer *swimmer, Ball ball, double weight, Threat *threat) {
    const double distance = vec3_length(ball.offset);
    const double contact = ball.radius + swimmer->body;
    const double gap = distance - contact;
    if (gap >= threat->gap) {
        return;
    }
    const Vec3 course = vec3_unit(vec3_sub(swimmer->velocity, ball.velocity));
    const double ahead = vec3_dot(ball.offset, course);
    const Vec3 aside = vec3_sub(vec3_scale(course, ahead), ball.offset);
    const double berth = swimmer->range / 4;
    if (ahead > 0 && vec3_length(aside) < contact + berth) {
        const Vec3 way = vec3_along(vec3_unit(swimmer->velocity), or_right(aside, distance, course),
                                    berth / fmax(gap, berth));
        *threat = (Threat){gap, way, weight};
    }
}

static Vec3 course_of(const Swimmer *swimmer) {
    return vec3_unit(vec3_add(swimmer->velocity, swimmer->drift));
}

static void threat_of_plane(Vec3 course, Vec3 normal, double gap, WallResponse response,
                            Threat *threat) {
    const double outward = vec3_dot(course, normal);
    if (gap < threat->gap && outward < (response == WALL_BOUNCE ? LEAVING : 0)) {
        const Vec3 along = vec3_along(course, normal, -outward);
        const Vec3 way = response == WALL_BOUNCE
                             ? vec3_add(along, normal)
                             : vec3_along(or_right(along, 1, course), normal, LIFT);
        *threat = (Threat){gap, way, 1};
    }
}

void threat_of_ocean(const Swimmer *swimmer, const Ocean *ocean, WallResponse response,
                     Threat *threat) {
    const Vec3 from_corner = vec3_sub(swimmer->place, ocean_low_corner(ocean));
    for (int axis = 0; axis < ocean->dimensions; axis++) {
        for (int far = 0; !ocean->periodic[axis] && far < 2; far++) {
            const double gap =
                fabs(far * ocean->size.at[axis] - from_corner.at[axis]) - swimmer->body;
            Vec3 normal = {0};
            normal.at[axis] = far ? -1 : 1;
            if (gap < threat->gap) {
                threat_of_plane(course_of(swimmer), normal, gap, response, threat);
            }
        }
    }
}

// From the nearest point of a face to a point in its plane, both in the face's frame.
static Vec3 beyond_face(const Piece *face, Vec3 point) {
    return vec3(point.x - clamp(point.x, 0, face->length), 0,
                point.z - clamp(point.z, face->bounds.low.z, face->bounds.high.z));
}

// A face counts if the animal is abreast of it or heading at it, but not if it will pass its end.
static void threat_of_face(const Swimmer *swimmer, const Piece *face, Threat *threat) {
    Vec3 place = in_face_frame(face, vec3_sub(swimmer->place, face->origin));
    place.z = swimmer->place.z;
    const double past_end = vec3_length(beyond_face(face, place));
    const double gap = sqrt(square(past_end) + square(place.y)) - swimmer->body;
    if (gap >= threat->gap || (face->shape->kind == OBSTACLE_POLYGON && place.y < 0)) {
        return;
    }
    const Vec3 course = course_of(swimmer);
    const Vec3 heading = in_face_frame(face, course);
    const bool aims_at_it =
        heading.y * place.y < 0 &&
        vec3_length(beyond_face(face, vec3_along(place, heading, -place.y / heading.y))) <=
            swimmer->body;
    if (past_end == 0 || aims_at_it) {
        threat_of_plane(course, face_normal(face, place.y), gap, face->shape->response, threat);
    }
}

static void threat_of_lid(const Swimmer *swimmer, const Obstacles *obstacles, const Piece *body,
                          Threat *threat) {
    const double above = swimmer->place.z - body->bounds.high.z;
    const double height = fmax(above, body->bounds.low.z - swimmer->place.z);
    const double gap = height - swimmer->body;
    if (height >= 0 && gap < threat->gap && body_covers(obstacles, body, swimmer->place)) {
        threat_of_plane(course_of(swimmer), vec3(0, 0, above >= 0 ? 1 : -1), gap,
                        body->shape->response, threat);
    }
}

void threat_of_pieces(const Swimmer *swimmer, const Obstacles *obstacles, const BoxNumbers *near,
                      Threat *threat) {
    const Bounds around =
        bounds_grown(bounds_of_point(swimmer->place), swimmer->range + swimmer->body);
    for (size_t i = 0; i < near->count; i++) {
        const Piece *piece = &obstacles->pieces.items[near->items[i]];
        if (!bounds_overlap(&piece->bounds, &around)) {
            continue;
        }
        if (piece->kind == PIECE_ROCK) {
            const Ball ball = {vec3_sub(piece->origin, swimmer->place),
                               vec3_scale(swimmer->drift, -1), piece->shape->radius};
            threat_of_ball(swimmer, ball, 1, threat);
        } else if (piece->kind == PIECE_FACE) {
            threat_of_face(swimmer, piece, threat);
        } else {
            threat_of_lid(swimmer, obstacles, piece, threat);
        }
    }
}
