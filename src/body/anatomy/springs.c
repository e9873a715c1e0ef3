#include "body/anatomy/springs.h"

#include <stdlib.h>
#include <string.h>

// With fewer nodes, waking the threads costs more than they save.
enum { NODES_FOR_THREADS = 2048 };

struct Springs {
    const BodyKeys *keys;
    size_t slices;
    size_t *first_row;
    SpringRow *rows;
    NodeStates scratch; // the forces, and velocities at mid-step
};

NodeStates states_new(size_t nodes) {
    NodeStates motion = {(nodes + SLICE - 1) / SLICE * SLICE};
    double *block = allocate_aligned(motion.size, sizeof(double[2][AXES]));
    for (size_t axis = 0; axis < AXES; axis++) {
        motion.position.at[axis] = block + axis * motion.size;
        motion.velocity.at[axis] = block + (AXES + axis) * motion.size;
    }
    return motion;
}

void states_copy(NodeStates *to, const NodeStates *from) {
    memcpy(to->position.at[X], from->position.at[X], from->size * sizeof(double[2][AXES]));
}

void states_release(NodeStates *motion) {
    free(motion->position.at[X]);
}

// The number of springs at each node. The caller frees it.
static uint32_t *count_springs(const Network *network, size_t size) {
    uint32_t *counts = allocate(size, sizeof *counts);
    for (size_t i = 0; i < 2 * network->link_count; i++) {
        counts[network->links[i / 2].ends[i % 2]]++;
    }
    return counts;
}

static void make_rows(Springs *springs, const uint32_t *counts) {
    springs->first_row = allocate(springs->slices + 1, sizeof *springs->first_row);
    for (size_t slice = 0; slice < springs->slices; slice++) {
        uint32_t most = 0;
        for (size_t node = slice * SLICE; node < (slice + 1) * SLICE; node++) {
            most = counts[node] > most ? counts[node] : most;
        }
        springs->first_row[slice + 1] = springs->first_row[slice] + most;
    }
    springs->rows = allocate_aligned(springs->first_row[springs->slices], sizeof *springs->rows);
    for (size_t node = 0; node < springs->slices * SLICE; node++) {
        for (size_t row = springs->first_row[node / SLICE];
             row < springs->first_row[node / SLICE + 1]; row++) {
            springs->rows[row].other[node % SLICE] = (int32_t)node;
        }
    }
}

Springs *springs_new(const Network *network, const BodyKeys *keys) {
    Springs *springs = allocate(1, sizeof *springs);
    *springs = (Springs){keys, .scratch = states_new(network->node_count)};
    springs->slices = springs->scratch.size / SLICE;
    SCOPED uint32_t *counts = count_springs(network, springs->scratch.size);
    make_rows(springs, counts);
    for (size_t i = 0; i < 2 * network->link_count; i++) {
        const uint32_t node = network->links[i / 2].ends[i % 2];
        const uint32_t other = network->links[i / 2].ends[1 - i % 2];
        SpringRow *row = &springs->rows[springs->first_row[node / SLICE] + --counts[node]];
        row->other[node % SLICE] = (int32_t)other;
        row->stiffness[node % SLICE] = network->stiffness[other];
        row->rest_length[node % SLICE] =
            vec3_length(vec3_sub(network->places[other], network->places[node]));
    }
    return springs;
}

void springs_release(Springs *springs) {
    states_release(&springs->scratch);
    free(springs->first_row);
    free(springs->rows);
    free(springs);
}

// This and `advance` share their work among the threads of the region that they are called in.
static void find_forces(const Springs *springs, Vectors3 position, Vectors3 velocity) {
    const ForceJob job = {
        springs->rows, springs->first_row, springs->keys->damping,   springs->keys->resistance,
        position,      velocity,           springs->scratch.position};
    SliceForces *slice_forces = CHOSEN_KERNEL(slice_forces, springs->keys->kernel);
#pragma omp for schedule(static)
    for (size_t slice = 0; slice < springs->slices; slice++) {
        slice_forces(&job, slice);
    }
}

// to = from + time * rate
static void advance(const Springs *springs, Vectors3 to, Vectors3 from, double time,
                    Vectors3 rate) {
    for (int axis = 0; axis < AXES; axis++) {
#pragma omp for simd schedule(static) nowait
        for (size_t node = 0; node < springs->scratch.size; node++) {
            to.at[axis][node] = from.at[axis][node] + time * rate.at[axis][node];
        }
    }
#pragma omp barrier
}

// The position Verlet method. A force that depends on the velocity is evaluated again at mid-step,
// to keep second order.
static void step_symplectically(const Springs *springs, const NodeStates *motion, double dt) {
    const Vectors3 force = springs->scratch.position;
    advance(springs, motion->position, motion->position, dt / 2, motion->velocity);
    find_forces(springs, motion->position, motion->velocity);
    if (springs->keys->damping > 0 || springs->keys->resistance > 0) {
        advance(springs, springs->scratch.velocity, motion->velocity, dt / 2, force);
        find_forces(springs, motion->position, springs->scratch.velocity);
    }
    advance(springs, motion->velocity, motion->velocity, dt, force);
    advance(springs, motion->position, motion->position, dt / 2, motion->velocity);
}

void springs_step(Springs *springs, NodeStates *motion, double dt) {
#pragma omp parallel if (motion->size >= NODES_FOR_THREADS)
    if (springs->keys->integrator == INTEGRATOR_SYMPLECTIC) {
        step_symplectically(springs, motion, dt);
    } else {
        find_forces(springs, motion->position, motion->velocity);
        advance(springs, motion->position, motion->position, dt, motion->velocity);
        advance(springs, motion->velocity, motion->velocity, dt, springs->scratch.position);
    }
}

static double stiffest(const BodyKeys *keys) {
    return fmax(keys->pivot_stiffness, keys->end_stiffness);
}

// Forward Euler amplifies a vibration of squared frequency w at the rate w dt, and damping must
// cancel that.
double least_damping(const BodyKeys *keys, double dt) {
    return keys->integrator == INTEGRATOR_EULER ? stiffest(keys) * dt : 0;
}

// Anderson and Morley's bound on the eigenvalues of the graph's Laplacian.
static double roughest_mode(const Network *network) {
    SCOPED uint32_t *counts = count_springs(network, network->node_count);
    double most = 1;
    for (const Link *link = network->links; link < network->links + network->link_count; link++) {
        most = fmax(most, counts[link->ends[0]] + counts[link->ends[1]]);
    }
    return most;
}

double longest_stable_step(const Network *network, const BodyKeys *keys) {
    const double mode = roughest_mode(network);
    const double stiffness = stiffest(keys) * mode;
    const double damping = (isnan(keys->damping) ? 0 : keys->damping * mode) + keys->resistance;
    if (keys->integrator == INTEGRATOR_SYMPLECTIC) { // stiffness dt^2 + 2 damping dt < 4
        return 4 / (damping + sqrt(square(damping) + 4 * stiffness));
    }
    if (isnan(keys->damping)) { // (stiffness dt + damping) dt < 2
        return 4 / (damping + sqrt(square(damping) + 8 * stiffness));
    }
    return fmin(damping / stiffness, 2 / damping);
}
