// A mouth's sweep is shared over a Gaussian footprint as wide as the mouth, or as the grid needs.
// The layer is taken to mix again at once from top to bottom.

#include "hunt/layer/layer.h"

// The least R of a footprint, in cells, and the most Rs at which it counts.
#define NARROWEST 1.5
#define EDGE 5

typedef struct {
    Vec3 centre;
    double radius;
    double peak; // the share of the water that is swept at its centre
} Bite;

static Bite bite_of(const Layer *layer, const Whale *whale, const PodKeys *keys) {
    const Problem *problem = &layer->kinetic->problem;
    const Vec3 swum = ocean_offset(layer->ocean, whale->previous.position, whale->pose.position);
    const Vec3 centre = vec3_along(whale->pose.position, swum, -0.5);
    const double volume = whale->mouth_area * fmax(vec3_dot(swum, whale->pose.heading), 0);
    const double level = vec3_length(vec3_horizontal(whale->pose.heading));
    const double half_height = fabs(swum.z) / 2 + level * sqrt(whale->mouth_area / M_PI) + 1e-6;
    const double swept_area =
        volume / (2 * half_height) *
        layer_share(layer->keys, centre.z - half_height, centre.z + half_height);
    const double radius =
        fmax(sqrt(keys->gape / M_PI),
             NARROWEST * fmax(problem->lx / problem->nx, problem->ly / problem->ny));
    return (Bite){centre, radius, swept_area / (M_PI * square(radius))};
}

// Adds to each whale's `taken` its share of what the point loses, as a sum over headings.
static void sweep_point(const Layer *layer, const Mesh *mesh, size_t point, const Bite *bites,
                        int count, double *taken) {
    const Vec3 place = mesh_place(mesh, point);
    double shares[MAX_WHALES];
    double total = 0;
    for (int i = 0; i < count; i++) {
        const Vec3 offset = vec3_horizontal(ocean_offset(layer->ocean, bites[i].centre, place));
        const double squared = vec3_dot(offset, offset) / square(bites[i].radius);
        shares[i] = squared < EDGE * EDGE ? bites[i].peak * exp(-squared) : 0;
        total += shares[i];
    }
    const size_t headings = (size_t)mesh->space->problem->headings;
    const double lost_share = -expm1(-total);
    double lost = 0;
    for (double *u = mesh->u + point * headings; total > 0 && u < mesh->u + (point + 1) * headings;
         u++) {
        lost += lost_share * *u;
        *u -= lost_share * *u;
    }
    for (int i = 0; total > 0 && i < count; i++) {
        taken[i] += lost * shares[i] / total;
    }
}

// The catch is summed by rows and then over them, so that its bits do not depend on the ranks.
void layer_feed(Layer *layer, const Pod *pod, Catch *catches) {
    const size_t count = (size_t)pod->keys->count;
    Bite bites[MAX_WHALES];
    for (size_t i = 0; i < count; i++) {
        bites[i] = bite_of(layer, &pod->state.whales[i], &pod->own[i]);
    }
    const Mesh *mesh = observer_field(layer->observer, layer->prey).mesh;
    SCOPED double *taken = allocate(mesh->ny * count, sizeof *taken);
#pragma omp parallel for
    for (size_t row = 0; row < mesh->rows; row++) {
        for (size_t x = 0; x < mesh->nx; x++) {
            sweep_point(layer, mesh, row * mesh->nx + x, bites, (int)count,
                        taken + (mesh->first_row + row) * count);
        }
    }
    mesh_transform(mesh, layer->kinetic->u[layer->prey]);
    team_reduce_reals(mesh->space->team, REDUCE_SUM, taken, mesh->ny * count);
    const double weight = layer_cell_area(layer) * 2 * M_PI / mesh->space->problem->headings;
    for (size_t at = 0; at < mesh->ny * count; at++) {
        catches[at % count].mass += weight * taken[at];
        catches[at % count].animals += weight * taken[at] / layer->keys->animal_mass;
        catches[at % count].energy += weight * taken[at] * layer->keys->energy_density;
    }
}
