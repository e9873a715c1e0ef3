#include "agents/surroundings/call.h"

// Neither is even in angle, but both rise with it and need no arctangent.
static int bearing_of(double x, double y) {
    const double quarter = y / fmax(fabs(x) + fabs(y), 1e-300);
    return (int)((x < 0 ? 3 - quarter : 1 + quarter) * CALL_BEARINGS / 4) % CALL_BEARINGS;
}

static int slope_of(double level, double up) {
    const double share = (1 + up / fmax(level + fabs(up), 1e-300)) / 2;
    return (int)fmin(share * CALL_SLOPES, CALL_SLOPES - 1);
}

void call_clear_walls(Call *call) {
    for (int bearing = 0; bearing < CALL_BEARINGS; bearing++) {
        for (int slope = 0; slope < CALL_SLOPES; slope++) {
            call->wall[bearing][slope] = INFINITY;
        }
    }
}

void call_add_wall(Call *call, Vec3 offset, double radius, double half_height) {
    const double level = hypot(offset.x, offset.y);
    const double aside = radius / fmax(level, radius);
    const int first = bearing_of(offset.x + aside * offset.y, offset.y - aside * offset.x);
    const int last = bearing_of(offset.x - aside * offset.y, offset.y + aside * offset.x);
    const int lowest = slope_of(level, offset.z - half_height);
    const int highest = slope_of(level, offset.z + half_height);
    for (int i = 0; i <= (last - first + CALL_BEARINGS) % CALL_BEARINGS; i++) {
        float *walls = call->wall[(first + i) % CALL_BEARINGS];
        for (int slope = lowest; slope <= highest; slope++) {
            walls[slope] = fminf(walls[slope], (float)level);
        }
    }
}

// Its pressure falls as 1/r, by spherical spreading.
double call_level(const Call *call, Vec3 offset) {
    const double level = vec3_length(vec3_horizontal(offset));
    const float wall = call->wall[bearing_of(offset.x, offset.y)][slope_of(level, offset.z)];
    const double passed = level > (double)wall ? call->leak : 1;
    return fmin(passed * call->distance / fmax(vec3_length(offset), 1e-9), 1);
}
