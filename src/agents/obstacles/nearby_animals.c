// Other animals as moving obstacles. As in the virtual-ethology paper, a tight cluster of three or
// more is avoided as one shape.
#include "agents/obstacles/threat.h"

enum { LEAST_CLUSTER = 3 };

void nearby_add(NearbyAnimals *nearby, Ball ball) {
    const double squared = vec3_dot(ball.offset, ball.offset);
    int at = nearby->count;
    for (; at > 0 && squared < nearby->squared[at - 1]; at--) {
        if (at < MAX_NEARBY) {
            nearby->balls[at] = nearby->balls[at - 1];
            nearby->squared[at] = nearby->squared[at - 1];
        }
    }
    if (at < MAX_NEARBY) {
        nearby->balls[at] = ball;
        nearby->squared[at] = squared;
    }
    nearby->count += nearby->count < MAX_NEARBY;
}

// Takes the cluster of the first unsorted animal out of `unsorted`, which has a bit for each.
// Returns its size.
static int take_cluster(const NearbyAnimals *nearby, double distance, unsigned *unsorted,
                        Ball *members) {
    int count = 0;
    members[count++] = nearby->balls[__builtin_ctz(*unsorted)];
    *unsorted &= *unsorted - 1;
    for (int member = 0; member < count; member++) {
        for (unsigned left = *unsorted; left; left &= left - 1) {
            const int other = __builtin_ctz(left);
            const Vec3 between = vec3_sub(nearby->balls[other].offset, members[member].offset);
            if (vec3_dot(between, between) < square(distance)) {
                members[count++] = nearby->balls[other];
                *unsorted &= ~(1U << other);
            }
        }
    }
    return count;
}

static Ball enclosing(const Ball *members, int count) {
    Ball whole = {0};
    for (int i = 0; i < count; i++) {
        whole.offset = vec3_along(whole.offset, members[i].offset, 1.0 / count);
        whole.velocity = vec3_along(whole.velocity, members[i].velocity, 1.0 / count);
    }
    for (int i = 0; i < count; i++) {
        const double distance = vec3_length(vec3_sub(members[i].offset, whole.offset));
        whole.radius = fmax(whole.radius, distance + members[i].radius);
    }
    return whole;
}

void threat_of_animals(const Swimmer *swimmer, const NearbyAnimals *nearby, double cluster_distance,
                       double weight, Threat *threat) {
    for (unsigned unsorted = (1U << nearby->count) - 1; unsorted;) {
        Ball members[MAX_NEARBY];
        const int count = take_cluster(nearby, cluster_distance, &unsorted, members);
        if (count >= LEAST_CLUSTER) {
            threat_of_ball(swimmer, enclosing(members, count), weight, threat);
        }
        for (int i = 0; count < LEAST_CLUSTER && i < count; i++) {
            threat_of_ball(swimmer, members[i], weight, threat);
        }
    }
}
