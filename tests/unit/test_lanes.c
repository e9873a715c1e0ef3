// Every rule on every width of vector that this build can run. With BAITBALL_SIMDE, that includes
// the sixteen lanes of AVX-512 on a processor that lacks it.
#include <stdlib.h>

#include "base/containers/sort.h"
#include "support/harness.h"

#define SEA "[ocean]\nsize = 14 12 8\n"
#define STEERING "[species.a]\nrules = steering\ncount = 700\nstart = uniform\n"
#define HERRING "[species.a]\nlike = herring\ncount = 700\n"
#define PIKE "[species.b]\nrules = steering\ncount = 21\nstart = uniform\n"

static const char *const scenarios[] = {
    SEA STEERING "blind_zone = 1\nsize_variation = 0.2\nwander_weight = 1\nsafe_distance = 0.2",
    SEA "boundary = periodic\n" STEERING "combining = monte_carlo\nalignment_radius = 0.6",
    SEA "[species.a]\nrules = zonal\ncount = 700\nstart = uniform",
    SEA STEERING "containment_weight = 1\n[obstacle.o]\nshape = rock\ncentre = 0 0 -4\nradius = 2",
    SEA STEERING PIKE "[relation.r]\nkind = eat\nof = b\nto = a\nradius = 3\n"
                      "[relation.s]\nkind = avoid\nof = a\nto = b\nradius = 2\n"
                      "[relation.t]\nkind = dodge\nof = b\nto = b",
    HERRING "kick_rate = 2\n[species.b]\nlike = herring\ncount = 50\n"
            "blind_zone = 1\n[relation.r]\nkind = school\nof = b\nto = a",
    HERRING "reaction_distance = 100\nbubble_distance = 100\n"
            "[pod]\ncount = 3",
};

typedef LIST(Fish) FishList;

// The first species, in order of id.
static FishList after_steps(const char *scenario, KernelChoice kernel, int steps) {
    Fixture *fixture = fixture_new("[agents]\nkernel = %s\n%s", kernel_names[kernel], scenario);
    for (int step = 0; step < steps; step++) {
        assert_true(simulation_step(&fixture->simulation, HUGE_VAL, &(Error){0}));
    }
    simulation_measure(&fixture->simulation);
    const FishArray *fish = &fixture->agents->locals.items[0].fish;
    const FishList list = {allocate(fish->count, sizeof(Fish)), fish->count};
    for (size_t i = 0; i < list.count; i++) {
        list.items[i] = fish_get(fish, i);
    }
    qsort(list.items, list.count, sizeof(Fish), compare_integers);
    fixture_release(fixture);
    return list;
}

// The portable kernel may round twice where the others fuse, so a few sums tip the other way.
static void assert_alike(const FishList *found, const FishList *plain) {
    assert_int_equal(found->count, plain->count);
    size_t apart = 0;
    for (size_t i = 0; i < plain->count; i++) {
        apart += vec3_length(
                     vec3_sub(velocity_of(&found->items[i]), velocity_of(&plain->items[i]))) > 1e-4;
    }
    assert_in_range(apart, 0, plain->count / 100);
}

TEST(wide_kernels_agree_with_the_portable_one_and_share_their_bits) {
    for (size_t i = 0; i < COUNT_OF(scenarios); i++) {
        SCOPED const FishList plain = after_steps(scenarios[i], KERNEL_PORTABLE, 3);
        for (KernelChoice kernel = KERNEL_ON_AVX512; kernel < KERNEL_PORTABLE; kernel++) {
            if (kernel_runs_here(kernel)) {
                SCOPED const FishList wide = after_steps(scenarios[i], kernel, 3);
                assert_alike(&wide, &plain);
            }
        }
        if (kernel_runs_here(KERNEL_ON_AVX512)) {
            SCOPED const FishList sixteen = after_steps(scenarios[i], KERNEL_ON_AVX512, 20);
            SCOPED const FishList eight = after_steps(scenarios[i], KERNEL_ON_AVX2, 20);
            assert_int_equal(sixteen.count, eight.count);
            for (size_t k = 0; k < eight.count; k++) {
                assert_memory_equal(&sixteen.items[k], &eight.items[k],
                                    offsetof(Fish, alarm) + sizeof(float));
            }
        }
    }
#ifdef EMULATED_AVX512
    assert_true(kernel_runs_here(KERNEL_ON_AVX512) == kernel_runs_here(KERNEL_ON_AVX2));
#endif
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(wide_kernels_agree_with_the_portable_one_and_share_their_bits),
    };
    return RUN_TESTS(tests);
}
