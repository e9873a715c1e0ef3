// The turning term, in every kernel and precision, against direct quadrature.
#include "kinetic/start/mesh.h"
#include "models/kinetic.h"
#include "support/harness.h"
#include "support/quadrature.h"

// Both are periodic in a box of 4 by 2.
static double prey(double x, double y, double heading) {
    return 0.5 + 0.2 * cos(M_PI * x / 2 + heading) + 0.1 * sin(M_PI * (x / 2 + y) - 2 * heading) +
           0.1 * cos(heading - 1);
}

static double predator(double x, double y, double heading) {
    return 0.1 + 0.05 * sin(M_PI * y) + 0.03 * cos(M_PI * x - heading);
}

static DensityFunction *const functions[] = {prey, predator};

static Kinetic *kinetic_of(const Fixture *fixture) {
    return ((KineticState *)fixture->simulation.state)->kinetic;
}

static Vec3 point_at(const Problem *problem, size_t index) {
    const size_t cell = index / (size_t)problem->headings;
    const size_t row = cell / (size_t)problem->nx;
    return vec3(problem->lx * ((double)(cell % (size_t)problem->nx) / problem->nx - 0.5),
                problem->ly * ((double)row / problem->ny - 0.5),
                problem_heading(problem, (int)(index % (size_t)problem->headings)));
}

// Leaves the prey's rate on the mesh.
static Mesh evaluate(Kinetic *kinetic) {
    const Problem *problem = &kinetic->problem;
    Mesh mesh = mesh_new(&kinetic->space, problem->nx, problem->ny);
    for (size_t density = 0; density < 2; density++) {
        for (size_t i = 0; i < mesh.nx * mesh.ny * (size_t)problem->headings; i++) {
            const Vec3 point = point_at(problem, i);
            mesh.u[i] = functions[density](point.x, point.y, point.z);
        }
        mesh_transform(&mesh, kinetic->u[density]);
    }
    turning_evaluate(kinetic->turning, kinetic->u, kinetic->rates[0]);
    assert_near(space_mass(&kinetic->space, kinetic->rates[0][0]), 0, 1e-13);
    mesh_evaluate(&mesh, kinetic->rates[0][0]);
    return mesh;
}

static double by_quadrature(const Problem *problem, size_t index) {
    const Vec3 point = point_at(problem, index);
    double sum = 0;
    for (size_t i = 0; i < problem->interactions.count; i++) {
        const Interaction *interaction = &problem->interactions.items[i];
        sum += quadrature_turning(interaction->keys, prey, functions[interaction->to], point.x,
                                  point.y, point.z);
    }
    return sum;
}

static void check(int headings, const char *interactions) {
    enum { SAMPLES = 2, CELLS = 15 * 12 };
    static const struct {
        const char *keys;
        double error;
    } accuracies[] = {{"tolerance = 1e-13", 1e-11},
                      {"tolerance = 1e-6\nprecision = single", 5e-6},
                      {"tolerance = 1e-3\nprecision = double", 2e-3}};
    size_t samples[SAMPLES];
    double expected[SAMPLES] = {0};
    for (int sample = 0; sample < SAMPLES; sample++) {
        samples[sample] = (size_t)uniform(0, CELLS * headings);
    }
    for (int trial = 0; trial < 9; trial++) {
        const KernelChoice kernel = (KernelChoice)(KERNEL_PORTABLE - trial / 3);
        if (!kernel_runs_here(kernel)) {
            continue;
        }
        Fixture *fixture =
            fixture_new("[run]\nmodel = kinetic\n[ocean]\nsize = 4 "
                        "2\n[density.prey]\n[density.predator]\n[kinetic]\n"
                        "cells = 15 12\nheadings = %d\nplans = estimated\nkernel = %s\n%s\n%s",
                        headings, kernel_names[kernel], accuracies[trial % 3].keys, interactions);
        Mesh mesh = evaluate(kinetic_of(fixture));
        for (int sample = 0; sample < SAMPLES; sample++) {
            if (trial == 0) {
                expected[sample] = by_quadrature(&kinetic_of(fixture)->problem, samples[sample]);
                assert_true(fabs(expected[sample]) > 1e-4);
            }
            assert_near(mesh.u[samples[sample]], expected[sample], accuracies[trial % 3].error);
        }
        mesh_release(&mesh);
        fixture_release(fixture);
    }
}

#define INTERACTION(name, kind, to, more)                                                          \
    "[interaction." name "]\nof = prey\nkind = " kind "\nto = " to "\nspread = 0.35\n" more "\n"
#define BLIND "blind_zone = 2\nblind_steepness = 2\n"

TEST(attraction_and_repulsion) {
    check(56, INTERACTION("a", "attraction", "prey", "turning = 0.9"));
    check(55, INTERACTION("a", "repulsion", "predator", BLIND "width = 0.4\nstrength = 5"));
    // The kernel takes three of these together, and then the other two.
    check(56, INTERACTION("a", "attraction", "prey", "") INTERACTION("b", "repulsion", "prey", "")
                  INTERACTION("c", "attraction", "predator", "strength = 7")
                      INTERACTION("d", "repulsion", "predator", "strength = 4")
                          INTERACTION("e", "attraction", "prey", "distance = 0.3"));
}

TEST(alignment_without_and_with_a_blind_zone) {
    check(16, INTERACTION("a", "alignment", "prey", "turning = 1"));
    check(48, INTERACTION("a", "alignment", "prey", BLIND));
    check(51, INTERACTION("a", "alignment", "predator", BLIND "strength = 4\ndistance = 0.1"));
}

TEST(all_kinds_at_once) {
    check(56,
          INTERACTION("a", "attraction", "prey", BLIND) INTERACTION("b", "alignment", "prey", BLIND)
              INTERACTION("c", "alignment", "predator", BLIND "turning = 0.2")
                  INTERACTION("d", "alignment", "predator", "")
                      INTERACTION("e", "repulsion", "predator", ""));
}

#define LINEAR "turning_law = linear\n"

TEST(the_linear_law) {
    check(56, INTERACTION("a", "attraction", "prey", LINEAR "turning = 0.9")
                  INTERACTION("b", "repulsion", "predator", LINEAR BLIND "strength = 5")
                      INTERACTION("c", "alignment", "predator", LINEAR "strength = 4"));
    check(55, INTERACTION("a", "alignment", "prey", LINEAR BLIND "turning = 0.7")
                  INTERACTION("b", "attraction", "prey", LINEAR BLIND)
                      INTERACTION("c", "repulsion", "prey", ""));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(attraction_and_repulsion),
        cmocka_unit_test(alignment_without_and_with_a_blind_zone),
        cmocka_unit_test(all_kinds_at_once),
        cmocka_unit_test(the_linear_law),
    };
    return RUN_TESTS(tests);
}
