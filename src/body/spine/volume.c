// Holds the volume of a closed mesh exactly. Bending keeps the volume of the smooth body, but flat
// triangles cut its corners, and a solver for incompressible flow can take no net flux.
#include "body/spine/spine.h"

// As prisms between the triangles and the plane y = 0.
static Jet volume_of(const Surface *surface, SurfaceMotion motion) {
    Jet volume = {0};
    for (size_t i = 0; i < surface->triangles.count; i++) {
        const uint32_t *at = surface->triangles.items[i].at;
        const Jet twice_area = jet_along(
            jet_times(node_offset(motion, at[0], at[1], Z), node_offset(motion, at[0], at[2], X)),
            jet_times(node_offset(motion, at[0], at[1], X), node_offset(motion, at[0], at[2], Z)),
            -1);
        volume = jet_along(
            volume, twice_area,
            (motion.position[at[0]].y + motion.position[at[1]].y + motion.position[at[2]].y) / 6);
    }
    return volume;
}

void restore_volume(const Surface *surface, double volume, SurfaceMotion motion) {
    const Jet factor = jet_over((Jet){volume}, volume_of(surface, motion));
    for (size_t node = 0; node < surface->nodes.count; node++) {
        const Jet y = jet_scale(factor, motion.position[node].y);
        motion.position[node].y = y.value;
        motion.velocity[node].y = y.rate;
        motion.acceleration[node].y = y.acceleration;
    }
}
