// Every kernel that this processor can run, against brute force and against the others.
#include <stdlib.h>

#include "agents/step/step.h"
#include "support/harness.h"
#include "support/reference.h"

static Animal animal_at(const FishArray *fish, const Grid *grid, size_t i) {
    return (Animal){fish_position(fish, grid, i), fish_velocity(fish, i), (double)fish->alarm[i]};
}

static Outcome *brute_force(const Fixture *fixture, const Surroundings *surroundings) {
    const Agents *agents = fixture->agents;
    const LocalSpecies *local = &agents->locals.items[0];
    const size_t count = local->fish.count;
    Animal *animals = allocate(count, sizeof *animals);
    Outcome *outcomes = allocate(count, sizeof *outcomes);
    for (size_t i = 0; i < count; i++) {
        animals[i] = animal_at(&local->fish, &agents->grid, i);
    }
    for (size_t i = 0; i < count; i++) {
        outcomes[i] = reference_step(animals, count, i, local->section, &agents->grid.ocean,
                                     surroundings, agents->dt);
    }
    free(animals);
    return outcomes;
}

static void assert_outcomes(const Fixture *fixture, const Outcome *outcomes, int64_t neighbours) {
    const Grid *grid = &fixture->agents->grid;
    const LocalSpecies *local = &fixture->agents->locals.items[0];
    const double tolerance = 1e-3 * local->species->max_speed;
    size_t borderline = 0;
    for (size_t i = 0; i < local->fish.count; i++) {
        const Animal got = animal_at(&local->moved, grid, i);
        const Animal *expected = &outcomes[i].animal;
        neighbours -= outcomes[i].neighbours;
        borderline += outcomes[i].borderline;
        assert_int_equal(local->moved.id[i], local->fish.id[i]);
        if (!outcomes[i].borderline) {
            assert_near(vec3_length(vec3_sub(got.velocity, expected->velocity)), 0, tolerance);
            assert_near(vec3_length(ocean_offset(&grid->ocean, got.position, expected->position)),
                        0, tolerance * fixture->agents->dt + vec3_length(grid->tick));
            assert_near(got.alarm, expected->alarm, 1e-4);
        }
    }
    assert_true(borderline <= local->fish.count / 4);
    assert_near((double)neighbours, 0, (double)borderline);
}

static void assert_same_bits(const FishArray *a, const FishArray *b) {
    for (int axis = 0; axis < AXES; axis++) {
        assert_memory_equal(a->position[axis], b->position[axis], a->count * sizeof(uint32_t));
        assert_memory_equal(a->velocity[axis], b->velocity[axis], a->count * sizeof(float));
    }
    assert_memory_equal(a->alarm, b->alarm, a->count * sizeof(float));
}

// Returns the mean number of neighbours, and releases the fixture.
static double check_kernels(Fixture *fixture, const Surroundings *surroundings) {
    Agents *agents = fixture->agents;
    LocalSpecies *local = &agents->locals.items[0];
    Outcome *outcomes = brute_force(fixture, surroundings);
    FishArray widest = {0};
    int64_t neighbours = 0;
    for (KernelChoice kernel = KERNEL_ON_AVX512; kernel <= KERNEL_PORTABLE; kernel++) {
        if (!kernel_runs_here(kernel)) {
            continue;
        }
        prepare_species(agents, local, kernel, surroundings);
        agents_chart(agents, kernel);
        steer_species(agents, local, kernel);
        neighbours = 0;
        FOR_EACH(const Workspace, workspace, local->workspaces) {
            neighbours += workspace->neighbours;
        }
        assert_outcomes(fixture, outcomes, neighbours);
        if (kernel == KERNEL_ON_AVX512) {
            widest = local->moved;
            local->moved = (FishArray){.field_count = widest.field_count};
        } else if (kernel == KERNEL_ON_AVX2 && widest.id) {
            assert_same_bits(&widest, &local->moved);
        }
    }
    const double mean = (double)neighbours / (double)local->fish.count;
    fish_release(&widest);
    free(outcomes);
    fixture_release(fixture);
    return mean;
}

#define STEERING "[species.a]\nrules = steering\n"

static double check_box(const char *size, const char *boundary, int count, double radius) {
    return check_kernels(fixture_new("[ocean]\nsize = %s\nboundary = %s\n" STEERING "count = %d\n"
                                     "start = uniform\ncruise_speed = 0.7\ncohesion_radius = %g\n"
                                     "alignment_radius = %g\nseparation_radius = %g",
                                     size, boundary, count, radius, radius, radius / 2),
                         NULL);
}

TEST(boxes_that_the_radius_does_not_divide) {
    assert_near(check_box("105 105 105", "periodic", 1500, 10), 5.4, 0.3);
    assert_near(check_box("105 105", "periodic", 800, 10), 22.8, 0.6);
    assert_near(check_box("1 1", "periodic", 1500, 0.05), 11.8, 0.4);
    assert_true(check_box("1 1", "walls", 1500, 0.05) > 10);
}

TEST(a_radius_above_half_the_box_counts_each_neighbour_once) {
    assert_near(check_box("4 4 4", "periodic", 60, 3.5), 59, 0);
    assert_near(check_box("4 3", "periodic", 60, 100), 59, 0);
    assert_near(check_box("4 4 4", "walls", 60, 7), 59, 0);
    assert_true(check_box("4 4 4", "periodic", 200, 2.2) < 199);
}

TEST(any_shape_of_ocean_and_any_radii) {
    for (int trial = 0; trial < 120; trial++) {
        const Vec3 exponent = uniform_vec3(1);
        const Vec3 size =
            vec3(4 * pow(5, exponent.x), 4 * pow(5, exponent.y), 3 * pow(4, exponent.z));
        const Vec3 radii = vec3_add(uniform_vec3(0.35), vec3(0.7, 0.7, 0.7));
        const bool flat = trial % 3 == 0;
        const double count = size.x * size.y * (flat ? 1 : size.z) * uniform(0.2, 12);
        char *sizes =
            format_string("%g %g %s", size.x, size.y, flat ? "" : exact_number(size.z).chars);
        check_kernels(
            fixture_new("[run]\nseed = %d\n[ocean]\nsize = %s\nboundary = %s\n" STEERING
                        "count = %d\nstart = uniform\ncohesion_radius = %g\nalignment_radius = %g\n"
                        "separation_radius = %g\ncohesion_weight = %d\nalignment_weight = %d\n"
                        "separation_weight = %d",
                        trial, sizes, trial % 2 ? "walls" : "periodic", (int)clamp(count, 20, 500),
                        radii.x, radii.y, radii.z, trial % 5 > 0, trial % 7 > 0,
                        2 * (trial % 4 > 0)),
            NULL);
        free(sizes);
    }
}

TEST(a_small_school_in_a_huge_ocean) {
    assert_true(check_kernels(fixture_new("[ocean]\nsize = 1e5 1e5 4000\n" STEERING "count = 1000\n"
                                          "start_centre = 41000 -37000 -3000"),
                              NULL) > 5);
}

TEST(a_school_on_a_periodic_corner) {
    assert_true(check_kernels(fixture_new("[ocean]\nsize = 30 40 20\nboundary = periodic\n" STEERING
                                          "count = 1000\nstart_centre = 15 -20 0"),
                              NULL) > 5);
}

TEST(a_step_longer_than_the_ocean) {
    static const char *const boundaries[] = {"walls", "periodic"};
    for (size_t i = 0; i < COUNT_OF(boundaries); i++) {
        check_kernels(fixture_new("[run]\ndt = 20\n[ocean]\nsize = 7 6 5\nboundary = %s\n" STEERING
                                  "count = 400\nstart = uniform\nresponse_time = 40",
                                  boundaries[i]),
                      NULL);
    }
}

static void scatter_hazards(Hazards *hazards, const Grid *grid, int count, double half_length) {
    for (int i = 0; i < count; i++) {
        Vec3 centre = uniform_vec3(0.55);
        for (int axis = 0; axis < AXES; axis++) {
            centre.at[axis] *= grid->ocean.size.at[axis];
        }
        hazards_add(hazards, grid,
                    (Capsule){vec3_add(centre, ocean_centre(&grid->ocean)),
                              vec3_unit(uniform_vec3(1)), half_length, uniform(0.2, 1)});
    }
}

TEST(fright_bubbles_and_depth) {
    static const char *const oceans[] = {"30 24 12", "30 24 12\nboundary = periodic",
                                         "40 5 5\nboundary = periodic", "9 8 7"};
    for (int trial = 0; trial < 8; trial++) {
        Fixture *fixture = fixture_new(
            "[ocean]\nsize = %s\n" STEERING "count = 1200\nstart = uniform\ncruise_speed = 0.3\n"
            "cohesion_radius = 1.2\nalignment_radius = %g\ndepth = 3\ndepth_range = 1\n"
            "depth_weight = 1\ncrossing_density = 2.5\nreaction_distance = 2",
            oceans[trial % 4], trial < 4 ? 1.2 : 0.9);
        FishArray *fish = &fixture->agents->locals.items[0].fish;
        for (size_t i = 0; i < fish->count; i++) {
            fish->alarm[i] = (float)fmax(uniform(-0.5, 1), 0);
        }
        Surroundings surroundings = {0};
        scatter_hazards(&surroundings.predators, &fixture->agents->grid, 3, 2);
        scatter_hazards(&surroundings.bubbles, &fixture->agents->grid, 37, 0.5);
        check_kernels(fixture, &surroundings);
        hazards_release(&surroundings.predators);
        hazards_release(&surroundings.bubbles);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(boxes_that_the_radius_does_not_divide),
        cmocka_unit_test(a_radius_above_half_the_box_counts_each_neighbour_once),
        cmocka_unit_test(any_shape_of_ocean_and_any_radii),
        cmocka_unit_test(a_small_school_in_a_huge_ocean),
        cmocka_unit_test(a_school_on_a_periodic_corner),
        cmocka_unit_test(a_step_longer_than_the_ocean),
        cmocka_unit_test(fright_bubbles_and_depth),
    };
    return RUN_TESTS(tests);
}
