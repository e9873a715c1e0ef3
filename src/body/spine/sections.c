#include "body/spine/sections.h"

// Integrals over a section, and its bounds.
typedef struct {
    double area;
    Vec3 first, second; // moments in y and z
    Vec3 low, high;
} SectionSums;

// By Green's theorem, as integrals along y, which Simpson's rule gives exactly. Upright pieces add
// nothing, so a half body need not be closed along its midline.
static void add_cut(SectionSums *sums, PlaneCut cut) {
    for (int i = 0; i < 3; i++) {
        const Vec3 point = vec3_along(cut.from, vec3_sub(cut.to, cut.from), i / 2.0);
        const double area = (cut.from.y - cut.to.y) * point.z * (i == 1 ? 4 : 1) / 6;
        sums->area += area;
        sums->first = vec3_along(sums->first, vec3(0, point.y, point.z / 2), area);
        sums->second =
            vec3_along(sums->second, vec3(0, square(point.y), square(point.z) / 3), area);
        for (int axis = Y; axis <= Z; axis++) {
            sums->low.at[axis] = fmin(sums->low.at[axis], point.at[axis]);
            sums->high.at[axis] = fmax(sums->high.at[axis], point.at[axis]);
        }
    }
}

static void add_triangle(SectionSums *sums, const CrossSections *sections, const Vec3 *nodes,
                         Triangle triangle) {
    int first = STATIONS;
    int last = 0;
    for (int corner = 0; corner < 3; corner++) {
        double share = 0;
        const int station =
            station_before(sections, sections->length / 2 - nodes[triangle.at[corner]].x, &share);
        first = station < first ? station : first;
        last = station < last ? last : station + 1;
    }
    for (int station = first; station <= last; station++) {
        PlaneCut cut;
        if (triangle_cut(nodes, triangle, X,
                         sections->length / 2 - station_distance(sections, station), &cut)) {
            add_cut(&sums[station], cut);
        }
    }
}

// The added area is that of an ellipse with the same moments: a circle on its width. The outline of
// a mesh with holes need not close, so each figure is held within the bounds.
static SectionShape section_from(const SectionSums *sums) {
    if (!(sums->area > 0)) {
        return (SectionShape){0};
    }
    const Vec3 centroid = vec3_scale(sums->first, 1 / sums->area);
    const double middle = clamp(centroid.z, sums->low.z, sums->high.z);
    const double across = fmax(sums->second.y - sums->area * square(centroid.y), 0);
    const double inertia = fmax(sums->second.z - sums->area * square(centroid.z), 0);
    return (SectionShape){
        sums->area, middle, inertia, fmax(sums->high.z - middle, middle - sums->low.z),
        fmin(sums->area * sqrt(across / inertia), M_PI / 4 * square(sums->high.y - sums->low.y))};
}

void cross_sections_find(CrossSections *sections, const Surface *surface, double length) {
    *sections = (CrossSections){length, length / STATIONS};
    SCOPED SectionSums *sums = allocate(STATIONS, sizeof *sums);
    for (int station = 0; station < STATIONS; station++) {
        sums[station].low = vec3(0, HUGE_VAL, HUGE_VAL);
        sums[station].high = vec3(0, -HUGE_VAL, -HUGE_VAL);
    }
    for (size_t i = 0; i < surface->triangles.count; i++) {
        add_triangle(sums, sections, surface->nodes.items, surface->triangles.items[i]);
    }
    for (int station = 0; station < STATIONS; station++) {
        sections->at[station] = section_from(&sums[station]);
        const double volume = sections->at[station].area * sections->spacing;
        sections->volume += volume;
        sections->centre += volume * station_distance(sections, station);
    }
    sections->centre /= sections->volume;
}
