// Starts that are read from an HDF5 file. Both calls are collective.
#include "kinetic/start/start.h"

#include "kinetic/start/mesh.h"
#include "store/hdf5/array_file.h"

static ArrayFile *open_start(const StartTerm *term, size_t shape[3], Error *error) {
    return array_file_open_density(term->keys->start_file, term->keys->start_name, shape, error);
}

// Memory must suffice for the file's whole grid, which is transformed before it is cut down to the
// run's.
static bool check_room(const StartTerm *term, const size_t shape[3], int headings, const Team *team,
                       Error *error) {
    const double bytes =
        2 * sizeof(double) * (double)(shape[0] * shape[1]) * headings / team_size(team);
    return bytes <= team_memory_per_rank(team) / 2 ||
           FAIL_INPUT(error, "%s needs %s of memory on each rank; thin it out, or use more nodes",
                      term->keys->start_file, readable_bytes(bytes).chars);
}

// Ranks take turns at the rows.
static bool check_file(const StartTerm *term, int headings, const Team *team, Error *error) {
    size_t shape[3] = {0};
    ArrayFile *file = open_start(term, shape, error);
    bool ok = file && check_room(term, shape, headings, team, error);
    SCOPED double *row = allocate(ok ? shape[1] * shape[2] : 0, sizeof *row);
    double sums[2] = {0}; // of the values, and of their magnitudes
    for (size_t y = (size_t)team_rank(team); ok && y < shape[0]; y += (size_t)team_size(team)) {
        ok = array_file_read(file, y, 1, row, error);
        for (size_t i = 0; ok && i < shape[1] * shape[2]; i++) {
            sums[0] += row[i];
            sums[1] += fabs(row[i]);
        }
    }
    array_file_close(file);
    team_reduce_reals(team, REDUCE_SUM, sums, 2);
    return ok && ((sums[0] >= sums[1] / 4 && sums[1] < 1e30) ||
                  FAIL_INPUT(error, "%s is largely negative, or beyond 1e30; a density is neither",
                             term->keys->start_file));
}

bool start_check_files(const Problem *problem, const Team *team, Error *error) {
    FOR_EACH(const StartTerm, term, problem->starts) {
        if (term->keys->start == SHAPE_FILE &&
            !team_agree(team,
                        holds_animals(term->keys, team)
                            ? check_animals(term->keys, team, error)
                            : check_file(term, problem->headings, team, error),
                        error)) {
            return section_blame(term->section, "start_file", error);
        }
    }
    return true;
}

// Trigonometric interpolation from `from` headings to `to`, as a matrix by new and old heading.
static double *heading_interpolation(size_t from, size_t to) {
    double *matrix = allocate(from * to, sizeof *matrix);
    const size_t top = (from < to ? from : to) / 2;
    for (size_t at = 0; at < from * to; at++) {
        const size_t new_heading = at / from;
        const double angle =
            2 * M_PI * ((double)new_heading / (double)to - (double)(at % from) / (double)from);
        for (size_t harmonic = 0; harmonic <= top; harmonic++) {
            const double copies = harmonic == 0 || 2 * harmonic == from ? 1 : 2;
            matrix[at] += copies * cos((double)harmonic * angle) / (double)from;
        }
    }
    return matrix;
}

static bool read_rows(ArrayFile *file, size_t file_headings, const Mesh *mesh, Error *error) {
    const size_t headings = (size_t)mesh->space->problem->headings;
    SCOPED double *matrix = heading_interpolation(file_headings, headings);
    SCOPED double *row = allocate(mesh->nx * file_headings, sizeof *row);
    bool ok = true;
    for (size_t y = 0; ok && y < mesh->rows; y++) {
        ok = array_file_read(file, mesh->first_row + y, 1, row, error);
        for (size_t at = 0; at < mesh->nx * headings; at++) {
            double sum = 0;
            for (size_t j = 0; j < file_headings; j++) {
                sum += matrix[at % headings * file_headings + j] *
                       row[at / headings * file_headings + j];
            }
            mesh->u[y * mesh->nx * headings + at] = sum;
        }
    }
    return ok;
}

static void shift(const Space *space, Vec3 by, Complex *u) {
    for (size_t at = 0; at < space->size; at++) {
        const double kx = space_kx(space, (int)(at / space->column_size));
        u[at] *= unit_phase(-kx * by.x - space_ky(space, at % space->spectrum.line) * by.y);
    }
}

static bool read_density(const Space *space, const StartTerm *term, Complex *u, Error *error) {
    size_t shape[3] = {0};
    ArrayFile *file = open_start(term, shape, error);
    bool ok = team_agree(space->team, file != NULL, error);
    if (ok) {
        Mesh mesh = mesh_new(space, (int)shape[1], (int)shape[0]);
        ok = team_agree(space->team, read_rows(file, shape[2], &mesh, error), error);
        mesh_transform(&mesh, u);
        mesh_release(&mesh);
    }
    array_file_close(file);
    return ok;
}

bool start_from_file(const Space *space, const StartTerm *term, Complex *u, Error *error) {
    const bool ok = holds_animals(term->keys, space->team)
                        ? coarse_grain(space, term->keys, u, error)
                        : read_density(space, term, u, error);
    shift(space, term->keys->start_shift.values, u);
    return ok;
}
