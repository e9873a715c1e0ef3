// The measures of a body, and the checks on its skin's distortion. Not collective.
#include "body/output.h"

enum { LOOKS_PER_QUARTER = 4 };

// The bounds within which a stroke is fit for a flow solver, and the strain that ends a run.
#define FAIR_DRIFT 0.005
#define FAIR_VOLUME_CHANGE 0.05
#define TORN 100

// A triangle has flipped if it faces away from where it did at rest.
static Distortion distortion_of(const Body *body) {
    const Surface *surface = &body->rest.surface;
    const Vec3 *rest = surface->nodes.items;
    const Vec3 *now = body->position;
    double strain = 0;
    FOR_EACH(const Edge, edge, body->edges.list) {
        const Vec3 was = vec3_sub(rest[edge->ends[0]], rest[edge->ends[1]]);
        const Vec3 is = vec3_sub(now[edge->ends[0]], now[edge->ends[1]]);
        const double own = fabs(sqrt(vec3_dot(is, is) / vec3_dot(was, was)) - 1);
        strain = own <= strain ? strain : own;
    }
    Distortion distortion = {
        strain, fabs(surface_volume(surface, now) / surface_volume(surface, rest) - 1)};
    distortion.volume_change = isfinite(distortion.volume_change) ? distortion.volume_change : 0;
    for (size_t i = 0; i < surface->triangles.count; i++) {
        distortion.flipped += vec3_dot(triangle_normal(now, surface->triangles.items[i]),
                                       triangle_normal(rest, surface->triangles.items[i])) < 0;
    }
    return distortion;
}

static Distortion worse_of(Distortion a, Distortion b) {
    return (Distortion){fmax(a.strain, b.strain), fmax(a.volume_change, b.volume_change),
                        a.flipped > b.flipped ? a.flipped : b.flipped};
}

bool body_watch(Body *body, Error *error) {
    if (body->step * LOOKS_PER_QUARTER % body->quarter >= LOOKS_PER_QUARTER) {
        return true;
    }
    body_pose(body, 0);
    const Distortion now = distortion_of(body);
    body->worst = worse_of(body->worst, now);
    return now.strain < TORN ||
           FAIL_RUN(error, "the body came apart at t = %.6g; lower run.dt or the amplitudes",
                    (double)body->step * body->dt);
}

static void warn(const Body *body, Distortion worst, Text *warnings, bool *warned) {
    const char *fault =
        worst.flipped > 0
            ? (body->cruising ? "triangles have flipped; lower fluke_amplitude or fluke_pitch, or "
                                "remesh the slivers"
                              : "triangles have flipped; lower the amplitudes or the stiffness")
        : worst.volume_change > FAIR_VOLUME_CHANGE
            ? "the volume has changed by over 5%; lower the amplitudes"
        : body->drift > FAIR_DRIFT
            ? "the body has drifted from its shape by over 0.5% of its length; use "
              "integrator = symplectic, with no damping or resistance"
            : NULL;
    if (fault && !*warned) {
        *warned = true;
        text_add(warnings, "by t = %.6g %s\n", (double)body->step * body->dt, fault);
    }
}

static const MeasureInfo info[] = {
    {"nodes", "", "The number of nodes in the mesh."},
    {"strokes", "", "The number of whole strokes so far."},
    {"volume", "m3", "The volume within the surface."},
    {"area", "m2", "The area of the surface."},
    {"strain", "",
     "The most that any edge of the mesh is stretched or squeezed, as a share of its length at "
     "rest."},
    {"largest_strain", "", "The largest strain so far."},
    {"largest_volume_change", "",
     "The largest change in the body's volume so far, as a share of its volume at rest."},
    {"flipped_triangles", "",
     "The largest number of triangles that have been turned over at any one time so far. A flow "
     "solver needs this to be 0."},
    {"drift", "lengths",
     "How far the body has drifted out of shape: the largest distance of any node from its place "
     "at rest, at the end of the last whole stroke."},
    {"*.height", "m", "The height of this landmark above its place at rest."},
    {0},
};

const MeasureTable body_measures = {"A body", .info = info};

void body_measure(Body *body, Measures *measures, Text *warnings, BodyWarned *warned) {
    const Surface *surface = &body->rest.surface;
    body_pose(body, 0);
    const Distortion now = distortion_of(body);
    const Distortion worst = worse_of(body->worst, now);
    Moving marks[LANDMARKS];
    body_landmarks(body, marks);
    measures_add_count(measures, "", "nodes", (int64_t)surface->nodes.count);
    measures_add_count(measures, "", "strokes", body->step / (4 * body->quarter));
    measures_add(measures, "", "volume", surface_volume(surface, body->position));
    measures_add(measures, "", "area", surface_area(surface, body->position));
    measures_add(measures, "", "strain", now.strain);
    measures_add(measures, "", "largest_strain", worst.strain);
    measures_add(measures, "", "largest_volume_change", worst.volume_change);
    measures_add_count(measures, "", "flipped_triangles", worst.flipped);
    measures_add(measures, "", "drift", body->drift);
    for (Landmark mark = 0; mark < landmark_count(body->keys); mark++) {
        measures_add(measures, landmark_names[mark], "height", marks[mark].place.z);
    }
    gait_measure(&body->last_gait, &body->anatomy, measures);
    performance_measure(&body->performance, body->keys, gait_travel(&body->last_gait, FLUKE_TIP),
                        measures);
    warned->of_wing = warned->of_wing || performance_warn(&body->performance, warnings);
    if (body->cruising) {
        cruising_measure(body->cruising, body_phase(body, 0), measures);
    }
    warn(body, worst, warnings, &warned->of_skin);
}
