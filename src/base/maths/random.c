#include "base/maths/random.h"

#include <Random123/philox.h>

RandomDraw random_draw(RandomKey key) {
    const philox4x64_ctr_t counter = {{(uint64_t)key.id, (uint64_t)key.step, (uint64_t)key.group}};
    const philox4x64_key_t stream = {{(uint64_t)key.seed, key.purpose}};
    const philox4x64_ctr_t bits = philox4x64(counter, stream);
    RandomDraw draw;
    for (int i = 0; i < 4; i++) {
        draw.uniform[i] = ((double)(bits.v[i] >> 12) + 0.5) * 0x1p-52;
    }
    return draw;
}

static Vec3 direction_of(RandomDraw draw, int dimensions) {
    const double bearing = 2 * M_PI * draw.uniform[0];
    const double z = dimensions == 3 ? 2 * draw.uniform[1] - 1 : 0;
    const double level = sqrt(1 - z * z);
    return vec3(level * cos(bearing), level * sin(bearing), z);
}

Vec3 random_direction(RandomKey key, int dimensions) {
    return direction_of(random_draw(key), dimensions);
}

Vec3 random_in_ball(RandomKey key, int dimensions) {
    const RandomDraw draw = random_draw(key);
    return vec3_scale(direction_of(draw, dimensions), pow(draw.uniform[2], 1.0 / dimensions));
}

// The Box-Muller transform.
Vec3 random_normal(RandomKey key, int dimensions) {
    const RandomDraw draw = random_draw(key);
    Vec3 normal = vec3_scale(direction_of(draw, 2), sqrt(-2 * log(draw.uniform[1])));
    if (dimensions == 3) {
        normal.z = sqrt(-2 * log(draw.uniform[2])) * cos(2 * M_PI * draw.uniform[3]);
    }
    return normal;
}
