// Two real headings are transformed at once, as the real and imaginary parts of one complex field.
#include "kinetic/start/mesh.h"

#include <stdlib.h>

typedef struct {
    const Mesh *mesh;
    const Complex *from;
    Complex *to;
} Passage;

static int pairs_of(const Space *space) {
    return (space->problem->headings + 1) / 2;
}

Mesh mesh_new(const Space *space, int nx, int ny) {
    const KineticKeys *keys = space->problem->keys;
    PlaneFft *fft = plane_fft_new(
        space->team, &space->spectrum,
        (FftShape){
            nx, ny, pairs_of(space), {.transforms = keys->transforms, .kernel = keys->kernel}});
    const Tile slab = plane_fft_slab(fft);
    Mesh mesh = {space, fft, (size_t)nx, (size_t)ny, (size_t)slab.first_row, (size_t)slab.rows};
    mesh.u = allocate(mesh.rows * mesh.nx * (size_t)space->problem->headings, sizeof *mesh.u);
    return mesh;
}

void mesh_release(Mesh *mesh) {
    plane_fft_release(mesh->fft);
    free(mesh->u);
}

static void join_headings(const void *context, int column, void *lines) {
    const Passage *passage = context;
    const Space *space = passage->mesh->space;
    const size_t line = space->spectrum.line;
    for (int heading = 0; heading < space->problem->headings; heading += 2) {
        const Complex *from = passage->from + space_line(space, column, heading);
        Complex *to = (Complex *)lines + (size_t)heading * line;
        for (size_t i = 0; i < line; i++) {
            const Complex second =
                heading + 1 < space->problem->headings ? times(CMPLX(0, 1), from[line + i]) : 0;
            to[i] = from[i] + second;
            to[line + i] = from[i] - second;
        }
    }
}

static void part_headings(const void *context, int column, void *lines) {
    const Passage *passage = context;
    const Space *space = passage->mesh->space;
    const size_t line = space->spectrum.line;
    const double half = 0.5 / (double)(passage->mesh->nx * passage->mesh->ny);
    for (int heading = 0; heading < space->problem->headings; heading++) {
        const Complex *from = (const Complex *)lines + (size_t)(heading - heading % 2) * line;
        Complex *to = passage->to + space_line(space, column, heading);
        for (size_t i = 0; i < line; i++) {
            to[i] = heading % 2 ? times(CMPLX(0, -half), from[i] - from[line + i])
                                : half * (from[i] + from[line + i]);
        }
    }
}

static void copy_tile(const Mesh *mesh, const Tile *tile, bool to_mesh) {
    const size_t headings = (size_t)mesh->space->problem->headings;
    double *u = mesh->u + ((size_t)tile->first_row - mesh->first_row) * mesh->nx * headings;
    for (size_t row = 0; row < (size_t)tile->rows; row++) {
        for (size_t x = 0; x < mesh->nx; x++, u += headings) {
            for (size_t heading = 0; heading < headings + headings % 2; heading++) {
                const size_t at = tile_index(tile, heading / 2, row, x);
                double *part = (double *)tile->values + 2 * at + heading % 2;
                if (!to_mesh) {
                    *part = heading < headings ? u[heading] : 0;
                } else if (heading < headings) {
                    u[heading] = *part;
                }
            }
        }
    }
}

static void store_tile(const void *context, const Tile *tile) {
    copy_tile(((const Passage *)context)->mesh, tile, true);
}

static void load_tile(const void *context, const Tile *tile) {
    copy_tile(((const Passage *)context)->mesh, tile, false);
}

void mesh_evaluate(Mesh *mesh, const Complex *spectrum) {
    const Passage passage = {mesh, .from = spectrum};
    plane_fft_to_grid(mesh->fft,
                      &(FftPass){pairs_of(mesh->space), join_headings, store_tile, &passage}, 1);
}

void mesh_transform(const Mesh *mesh, Complex *spectrum) {
    Passage passage = {.mesh = mesh};
    passage.to = spectrum;
    plane_fft_to_spectrum(mesh->fft,
                          &(FftPass){pairs_of(mesh->space), part_headings, load_tile, &passage}, 1);
}
