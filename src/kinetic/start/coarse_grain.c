// Makes a density from the animals of a snapshot, each of mass 1, as they are seen from above. All
// calls are collective.
#include "kinetic/start/start.h"

#include <stdlib.h>
#include <string.h>

#include "kinetic/start/mesh.h"
#include "parallel/sparse_exchange.h"
#include "store/hdf5/array_file.h"

enum { BATCH = 1 << 15 };

// An animal's position is rounded to 1 / PARTS of a cell. Its cloud-in-cell weights are then exact,
// so their sums do not depend on the order of addition.
#define PARTS 256.0

// This rank's share of the animals, a batch at a time.
typedef struct {
    ArrayFile *files[2]; // of places and of velocities
    Portion left;
    size_t count;
    Vec3 values[2][BATCH];
} Batches;

// The part of an animal's mass that falls on one row. `x` and `heading` are in grid points.
typedef struct {
    size_t row;
    double share, x, heading; // the last is NAN for an animal at rest
} Deposit;

bool holds_animals(const StartKeys *keys, const Team *team) {
    SCOPED char *density = format_string("/density/%s/u", keys->start_name);
    SCOPED char *places = format_string("/species/%s/position", keys->start_name);
    bool holds = team_is_root(team) && !array_file_has(keys->start_file, density) &&
                 array_file_has(keys->start_file, places);
    team_broadcast(team, &holds, sizeof holds);
    return holds;
}

// Close it even after a failure.
static bool open_batches(Batches *batches, const StartKeys *keys, const Team *team, Error *error) {
    size_t counts[2] = {0};
    bool ok = true;
    for (int i = 0; ok && i < 2; i++) {
        SCOPED char *dataset =
            format_string("/species/%s/%s", keys->start_name, i ? "velocity" : "position");
        batches->files[i] = array_file_open_vectors(keys->start_file, dataset, &counts[i], error);
        ok = batches->files[i] != NULL;
    }
    ok = ok && (counts[0] == counts[1] ||
                FAIL_INPUT(error, "%s has %zu positions and %zu velocities; give one of each",
                           keys->start_file, counts[0], counts[1]));
    batches->left = team_share(team, ok ? (int64_t)counts[0] : 0);
    return ok;
}

static bool next_batch(Batches *batches, Error *error) {
    const size_t first = (size_t)batches->left.first;
    batches->count = (size_t)fmin((double)(batches->left.end - batches->left.first), BATCH);
    batches->left.first += (int64_t)batches->count;
    return batches->count == 0 || (array_file_read(batches->files[0], first, batches->count,
                                                   batches->values[0]->at, error) &&
                                   array_file_read(batches->files[1], first, batches->count,
                                                   batches->values[1]->at, error));
}

static void close_batches(Batches *batches) {
    array_file_close(batches->files[0]);
    array_file_close(batches->files[1]);
    free(batches);
}

bool check_animals(const StartKeys *keys, const Team *team, Error *error) {
    Batches *batches = allocate(1, sizeof *batches);
    bool ok = open_batches(batches, keys, team, error);
    while (ok && batches->left.first < batches->left.end) {
        ok = next_batch(batches, error);
    }
    close_batches(batches);
    return ok;
}

// Converts a coordinate on a periodic axis, centred on zero, to grid points.
static double among_points(double value, double period, size_t points) {
    const double turns = value / period + 0.5;
    return round((turns - floor(turns)) * (double)points * PARTS) / PARTS;
}

static void send_animal(const Mesh *mesh, const int64_t *owners, SparseExchange *exchange,
                        Vec3 place, Vec3 velocity) {
    const Problem *problem = mesh->space->problem;
    const double y = among_points(place.y, problem->ly, mesh->ny);
    const double heading =
        among_points(atan2(velocity.y, velocity.x), 2 * M_PI, (size_t)problem->headings);
    for (size_t side = 0; side < 2; side++) {
        const Deposit deposit = {((size_t)y + side) % mesh->ny,
                                 1 - fabs(floor(y) + (double)side - y),
                                 among_points(place.x, problem->lx, mesh->nx),
                                 velocity.x == 0 && velocity.y == 0 ? (double)NAN : heading};
        exchange_add(exchange, (int)owners[deposit.row], &deposit);
    }
}

// `resting` has a value for each point.
static void add_deposit(const Mesh *mesh, const Deposit *deposit, double *resting) {
    const size_t headings = (size_t)mesh->space->problem->headings;
    for (size_t side = 0; side < 2; side++) {
        const size_t point =
            (deposit->row - mesh->first_row) * mesh->nx + ((size_t)deposit->x + side) % mesh->nx;
        const double share =
            deposit->share * (1 - fabs(floor(deposit->x) + (double)side - deposit->x));
        if (isnan(deposit->heading)) {
            resting[point] += share;
            continue;
        }
        const double beyond = deposit->heading - floor(deposit->heading);
        mesh->u[point * headings + (size_t)deposit->heading % headings] += share * (1 - beyond);
        mesh->u[point * headings + ((size_t)deposit->heading + 1) % headings] += share * beyond;
    }
}

static bool deposit_all(const Mesh *mesh, const StartKeys *keys, double *resting, Error *error) {
    const Team *team = mesh->space->team;
    SCOPED int64_t *owners = allocate(mesh->ny, sizeof *owners);
    for (size_t row = 0; row < mesh->rows; row++) {
        owners[mesh->first_row + row] = team_rank(team);
    }
    team_reduce(team, REDUCE_SUM, owners, mesh->ny);
    SparseExchange *exchange = exchange_new(team, sizeof(Deposit));
    Batches *batches = allocate(1, sizeof *batches);
    bool ok = team_agree(team, open_batches(batches, keys, team, error), error);
    while (ok && team_reduce_one(team, REDUCE_MAX, batches->left.end - batches->left.first) > 0) {
        ok = team_agree(team, next_batch(batches, error), error);
        for (size_t i = 0; ok && i < batches->count; i++) {
            send_animal(mesh, owners, exchange, batches->values[0][i], batches->values[1][i]);
        }
        size_t count = 0;
        const Deposit *deposits = exchange_deliver(exchange, &count);
        for (size_t i = 0; i < count; i++) {
            add_deposit(mesh, &deposits[i], resting);
        }
    }
    close_batches(batches);
    exchange_release(exchange);
    return ok;
}

// Spreads each point's counts over the headings, and scales them into a density.
static void spread_headings(const Mesh *mesh, double spread, const double *resting) {
    const Problem *problem = mesh->space->problem;
    const size_t headings = (size_t)problem->headings;
    const double scale =
        (double)(mesh->nx * mesh->ny * headings) / (2 * M_PI * problem->lx * problem->ly);
    double profile[MAX_HEADINGS] = {0};
    problem_add_headings(problem, problem_heading(problem, 0), spread, scale, profile);
#pragma omp parallel for
    for (size_t point = 0; point < mesh->rows * mesh->nx; point++) {
        double counts[MAX_HEADINGS];
        double *u = mesh->u + point * headings;
        memcpy(counts, u, headings * sizeof *u);
        for (size_t to = 0; to < headings; to++) {
            u[to] = resting[point] * scale / (double)headings;
            for (size_t from = 0; from < headings; from++) {
                u[to] += counts[from] * profile[(to + headings - from) % headings];
            }
        }
    }
}

bool coarse_grain(const Space *space, const StartKeys *keys, Complex *u, Error *error) {
    Mesh mesh = mesh_new(space, space->problem->nx, space->problem->ny);
    SCOPED double *resting = allocate(mesh.rows * mesh.nx, sizeof *resting);
    const bool ok = deposit_all(&mesh, keys, resting, error);
    spread_headings(&mesh, keys->start_spread, resting);
    mesh_transform(&mesh, u);
    for (size_t at = 0; at < space->size; at++) {
        const double k = hypot(space_kx(space, (int)(at / space->column_size)),
                               space_ky(space, at % space->spectrum.line));
        u[at] *= exp(-square(k * keys->start_blur) / 4);
    }
    mesh_release(&mesh);
    return ok;
}
