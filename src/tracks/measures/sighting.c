#include "tracks/measures/sighting.h"

Sighting sighting_from(const Ocean *ocean, int64_t id, const Vec3 places[3], double lag) {
    const Vec3 in = ocean_offset(ocean, places[0], places[1]);
    const Vec3 out = ocean_offset(ocean, places[1], places[2]);
    const double before = vec3_length(in);
    const double after = vec3_length(out);
    // Single precision is far finer than the histograms, and much quicker. At rest this is 0 / 0.
    const double ahead = vec3_dot(in, out);
    const double turn = (double)atanf((float)(vec3_length(vec3_cross(in, out)) / ahead)) +
                        (signbit(ahead) ? M_PI : 0);
    return (Sighting){places[1], vec3_scale(vec3_add(in, out), 0.5 / lag), turn / lag,
                      fabs(after - before) / (lag * lag), id};
}
