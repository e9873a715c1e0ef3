// The spring network, against the damped oscillator and against a plain sum over links.
#include <string.h>

#include "body/anatomy/springs.h"
#include "support/harness.h"

enum { NODES = 53, LINKS = 170 };

// Two masses, one apart at rest, are let go from `STRETCH` further. Returns how the stretch at t =
// 2 differs from the solution of s'' + (2 mu + nu) s' + 2 k s = 0.
#define STRETCH 0.1
static double oscillator_error(BodyKeys keys, int steps) {
    const double stiffness = 9;
    const Network network = {(Vec3[]){vec3(0, 0, 0), vec3(0.6, 0, 0.8)},
                             (double[]){stiffness, stiffness}, 2, &(Link){{0, 1}}, 1};
    Springs *springs = springs_new(&network, &keys);
    NodeStates states = states_new(2);
    set_vector(states.position, 1, vec3_scale(network.places[1], 1 + STRETCH));
    for (int step = 0; step < steps; step++) {
        springs_step(springs, &states, 2.0 / steps);
    }
    const double found =
        vec3_length(vec3_sub(vector_at(states.position, 1), vector_at(states.position, 0))) - 1;
    states_release(&states);
    springs_release(springs);
    const double decay = keys.damping + keys.resistance / 2;
    const double rate = sqrt(2 * stiffness - square(decay));
    return fabs(found - STRETCH * exp(-2 * decay) * (cos(2 * rate) + decay / rate * sin(2 * rate)));
}

TEST(each_integrator_has_its_order_on_the_damped_oscillator) {
    for (Integrator integrator = 0; integrator < 2; integrator++) {
        for (int damped = 0; damped < 2; damped++) {
            const BodyKeys keys = {
                .integrator = integrator, .damping = 0.3 * damped, .resistance = 0.2 * damped};
            const double fine = oscillator_error(keys, 8000);
            const bool euler = integrator == INTEGRATOR_EULER;
            assert_near(log2(oscillator_error(keys, 4000) / fine), euler ? 1 : 2, 0.03);
            assert_near(fine, 0, euler ? 5e-4 : 1e-7);
        }
    }
}

typedef struct {
    Vec3 places[NODES];
    double stiffness[NODES];
    Link links[LINKS];
    Network network;
    NodeStates states;
} Tangle;

static void make_tangle(Tangle *tangle, double shake) {
    tangle->network = (Network){tangle->places, tangle->stiffness, NODES, tangle->links, LINKS};
    tangle->states = states_new(NODES);
    for (size_t node = 0; node < NODES; node++) {
        tangle->places[node] = uniform_vec3(1);
        tangle->stiffness[node] = uniform(1, 4);
        set_vector(tangle->states.position, node,
                   vec3_add(tangle->places[node], uniform_vec3(shake)));
        set_vector(tangle->states.velocity, node, uniform_vec3(shake));
    }
    for (uint32_t i = 0; i < LINKS; i++) { // no pair comes twice, and the last node has no spring
        const uint32_t first = i % (NODES - 1);
        tangle->links[i] = (Link){{first, (first + 1 + 5 * (i / (NODES - 1))) % (NODES - 1)}};
    }
}

static Vec3 plain_force(const Tangle *tangle, const BodyKeys *keys, size_t node) {
    const NodeStates *states = &tangle->states;
    Vec3 force = vec3_scale(vector_at(states->velocity, node), -keys->resistance);
    for (size_t i = 0; i < (size_t)2 * LINKS; i++) {
        const size_t other = tangle->links[i / 2].ends[1 - i % 2];
        if (tangle->links[i / 2].ends[i % 2] != node) {
            continue;
        }
        const Vec3 offset =
            vec3_sub(vector_at(states->position, other), vector_at(states->position, node));
        const double rest = vec3_length(vec3_sub(tangle->places[other], tangle->places[node]));
        force = vec3_along(force, vec3_unit(offset),
                           tangle->stiffness[other] * (vec3_length(offset) - rest));
        force = vec3_along(
            force, vec3_sub(vector_at(states->velocity, other), vector_at(states->velocity, node)),
            keys->damping);
    }
    return force;
}

TEST(every_kernel_gives_the_plain_force_and_the_same_bits) {
    Tangle tangle;
    make_tangle(&tangle, 0.2);
    NodeStates first = states_new(NODES);
    NodeStates next = states_new(NODES);
    for (KernelChoice kernel = KERNEL_PORTABLE; kernel > KERNEL_FASTEST; kernel--) {
        const BodyKeys keys = {.damping = 0.4, .resistance = 0.7, .kernel = kernel};
        if (!kernel_runs_here(kernel)) {
            continue;
        }
        Springs *springs = springs_new(&tangle.network, &keys);
        NodeStates *states = kernel == KERNEL_PORTABLE ? &first : &next;
        states_copy(states, &tangle.states);
        springs_step(springs, states, 1);
        for (size_t node = 0; node < NODES; node++) {
            const Vec3 gain = vec3_sub(vector_at(states->velocity, node),
                                       vector_at(tangle.states.velocity, node));
            assert_near(vec3_length(vec3_sub(gain, plain_force(&tangle, &keys, node))), 0, 1e-13);
        }
        assert_memory_equal(states->velocity.at[X], first.velocity.at[X],
                            first.size * sizeof(double[AXES]));
        springs_release(springs);
    }
    states_release(&first);
    states_release(&next);
    states_release(&tangle.states);
}

// The greatest speed after many steps of this share of the limit.
static double speed_after(Integrator integrator, double share) {
    Tangle tangle;
    make_tangle(&tangle, 1e-4);
    BodyKeys keys = {
        .integrator = integrator, .pivot_stiffness = 4, .end_stiffness = 1, .damping = (double)NAN};
    const double dt = share * longest_stable_step(&tangle.network, &keys);
    keys.damping = least_damping(&keys, dt);
    Springs *springs = springs_new(&tangle.network, &keys);
    for (int step = 0; step < 2000; step++) {
        springs_step(springs, &tangle.states, dt);
    }
    double fastest = 0;
    for (size_t node = 0; node < NODES; node++) {
        const double speed = vec3_length(vector_at(tangle.states.velocity, node));
        fastest = speed <= fastest ? fastest : isnan(speed) ? HUGE_VAL : speed;
    }
    springs_release(springs);
    states_release(&tangle.states);
    return fastest;
}

TEST(the_longest_step_is_stable_and_not_far_too_short) {
    for (Integrator integrator = 0; integrator < 2; integrator++) {
        assert_true(speed_after(integrator, 1) < 1e-2);
        assert_true(speed_after(integrator, 3) > 1);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_integrator_has_its_order_on_the_damped_oscillator),
        cmocka_unit_test(every_kernel_gives_the_plain_force_and_the_same_bits),
        cmocka_unit_test(the_longest_step_is_stable_and_not_far_too_short),
    };
    return RUN_TESTS(tests);
}
