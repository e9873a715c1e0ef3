// Whales and bubbles become a density of their own, made of small Gaussians. Their spectrum is
// summed exactly, so nothing depends on where they lie among the grid's points.
#include <string.h>

#include "hunt/layer/layer.h"

enum { POINTS_IN_BODY = 8 };

// A Gaussian's R, as a share of the reaction distance.
#define BLUR 0.5

typedef struct {
    Vec3 place;
    double weight; // m/s
} ThreatPoint;

typedef LIST(ThreatPoint) ThreatPoints;

static void add_point(ThreatPoints *sources, Vec3 place, double weight) {
    if (weight > 0) {
        LIST_PUSH(*sources, (ThreatPoint){place, weight});
    }
}

// A part of a whale threatens the share of the layer that lies within the reaction distance of it.
static ThreatPoints sources_of(const LayerKeys *keys, const Pod *pod, const Bubbles *bubbles) {
    ThreatPoints sources = {0};
    for (int i = 0; i < pod->keys->count; i++) {
        const Pose pose = pod->state.whales[i].pose;
        const double part = pod->own[i].length / POINTS_IN_BODY;
        const double reach = body_radius(&pod->own[i]) + keys->reaction_distance;
        for (int point = 0; point < POINTS_IN_BODY; point++) {
            const Vec3 place = vec3_along(pose.position, pose.heading, -(point + 0.5) * part);
            add_point(&sources, place,
                      keys->whale_rate * part *
                          layer_share(keys, place.z - reach, place.z + reach));
        }
    }
    FOR_EACH(const Column, column, bubbles->columns) {
        add_point(
            &sources, vec3(column->x, column->y, 0),
            keys->bubble_rate * bubbles->keys->spacing *
                layer_share(keys, column->bottom - column->radius, column->top + column->radius));
    }
    return sources;
}

// One axis's factor of a source's coefficient. The grid starts half a period from the origin.
static Complex factor_of(double k, double place, double period, double blur) {
    return exp(-square(k * blur) / 4) / period * unit_phase(-k * (place + period / 2));
}

void layer_sense(void *state, const Pod *pod, const Bubbles *bubbles) {
    const Layer *layer = state;
    const Space *space = &layer->kinetic->space;
    const Problem *problem = space->problem;
    const size_t line = space->spectrum.line;
    const double blur = BLUR * layer->keys->reaction_distance;
    SCOPED ThreatPoints sources = sources_of(layer->keys, pod, bubbles);
    SCOPED Complex *along_y = allocate(sources.count * line, sizeof *along_y);
#pragma omp parallel for
    for (size_t at = 0; at < sources.count * line; at++) {
        const ThreatPoint *source = &sources.items[at / line];
        const bool in_use = spectrum_ky(&space->spectrum, at % line, &(int){0});
        along_y[at] = in_use * source->weight / (2 * M_PI) *
                      factor_of(space_ky(space, at % line), source->place.y, problem->ly, blur);
    }
#pragma omp parallel for
    for (int column = 0; column < space->spectrum.columns; column++) {
        Complex *sum = layer->kinetic->u[problem->own_densities] + space_line(space, column, 0);
        memset(sum, 0, line * sizeof *sum);
        for (size_t source = 0; source < sources.count; source++) {
            const Complex along_x = factor_of(space_kx(space, column),
                                              sources.items[source].place.x, problem->lx, blur);
            for (size_t i = 0; i < line; i++) {
                sum[i] += times(along_x, along_y[source * line + i]);
            }
        }
        for (size_t heading = 1; heading < (size_t)problem->headings; heading++) {
            memcpy(sum + heading * line, sum, line * sizeof *sum);
        }
    }
}
