// Bubbles, what fish do about them, and what a mouth takes.
#include <stdlib.h>

#include "agents/step/step.h"
#include "hunt/bubbles/plume.h"
#include "hunt/fish_prey.h"
#include "support/harness.h"

static const BubbleKeys air = {
    .spacing = 0.5, .radius = 0.5, .spreading = 0.0125, .rise_speed = 0.35, .rise_variation = 0.6};

// A blower's arc of radius 10 m at a depth of 15 m, swum in an instant.
static Bubbles arc(const Ocean *ocean, Vec3 centre, double share_of_circle) {
    Bubbles bubbles = {.keys = &air, .ocean = ocean};
    Whale whale = {.blowing = true, .pose.position = vec3_add(centre, vec3(10, 0, 0))};
    for (int step = 1; step <= 100; step++) {
        const double angle = 2 * M_PI * share_of_circle * step / 100;
        whale.previous = whale.pose;
        whale.pose.position =
            ocean_confine(ocean, vec3_along(centre, vec3(cos(angle), sin(angle), 0), 10));
        bubbles_step(&bubbles, &whale, 1, 0);
    }
    return bubbles;
}

TEST(bubbles_follow_the_path_rise_spread_and_end) {
    Bubbles bubbles = arc(&walled_ocean, vec3(0, 0, -15), 1);
    assert_int_equal(bubbles.columns.count, (size_t)ceil(2 * M_PI * 10 / air.spacing));
    bubbles_step(&bubbles, NULL, 0, 20);
    for (size_t i = 0; i < bubbles.columns.count; i++) {
        const Column *column = &bubbles.columns.items[i];
        assert_near(hypot(column->x, column->y), 10, 0.01);
        assert_near(column->top, -15 + 20 * 0.56, 1.2);
        assert_near(column->bottom, -15 + 20 * 0.14, 0.3);
        assert_near(column->radius, 0.5 + 0.0125 * (column->top + 15), 1e-9);
    }
    bubbles_step(&bubbles, NULL, 0, 20);
    assert_near(bubbles.columns.items[0].top, 0, 0);
    bubbles_step(&bubbles, NULL, 0, 80);
    assert_int_equal(bubbles.columns.count, 0);
    assert_near(bubbles_net_size(&bubbles).diameter, 0, 0);
    free(bubbles.columns.items);
}

TEST(only_a_closed_ring_at_that_depth_surrounds) {
    Bubbles ring = arc(&periodic_ocean, vec3(98, -99, -15), 1);
    Bubbles open = arc(&periodic_ocean, vec3(98, -99, -15), 0.7);
    bubbles_step(&ring, NULL, 0, 20);
    bubbles_step(&open, NULL, 0, 20);
    assert_true(bubbles_surround(&ring, vec3(-97, 98, -8)));
    assert_false(bubbles_surround(&ring, vec3(85, 98, -8)));
    assert_false(bubbles_surround(&ring, vec3(98, -99, -14)));
    assert_false(bubbles_surround(&ring, vec3(98, -99, -1)));
    assert_false(bubbles_surround(&open, vec3(98, -99, -8)));
    assert_near(bubbles_net_size(&ring).diameter, 20, 0.05);
    assert_near(bubbles_net_size(&ring).depth, 15 - 20 * 0.14 * 0.9, 0.05);
    free(ring.columns.items);
    free(open.columns.items);
}

// The share of a school that is past a curtain at x = 0, after swimming at it for 15 s. A whale's
// skin follows from behind and stops at `whale_x`.
static double share_crossing(const char *keys, double gap, double whale_x) {
    Fixture *fixture =
        fixture_new("[ocean]\nsize = 80 6 4\n[species.a]\nrules = steering\ncount = 150\n"
                    "cruise_speed = 0.8\n"
                    "start_centre = -5 0 -2\nstart_radius = 2\nstart_heading = 1 0 0\n"
                    "bubble_distance = 1\ncohesion_weight = 0\nseparation_weight = 0\n%s",
                    keys);
    Agents *agents = fixture->agents;
    Surroundings surroundings = {0};
    for (int i = -6; i <= 6; i++) {
        if (fabs(0.5 * i) >= gap / 2) {
            hazards_add(&surroundings.bubbles, &agents->grid,
                        (Capsule){vec3(0, 0.5 * i, -2), vec3(0, 0, 1), 2, 0.5});
        }
    }
    Stopwatch watch = {0};
    for (int step = 0; step < 300; step++) {
        const double skin = fmin(whale_x, -12 + 0.1 * step);
        hazards_clear(&surroundings.predators);
        hazards_add(&surroundings.predators, &agents->grid,
                    (Capsule){vec3(skin - 20, 0, -2), vec3(0, 0, 1), 2, 20});
        assert_true(agents_step(agents, &(Predators){&surroundings}, &watch, &(Error){0}));
    }
    const FishArray *fish = &agents->locals.items[0].fish;
    double share = 0;
    for (size_t i = 0; i < fish->count; i++) {
        share += (fish_position(fish, &agents->grid, i).x > 0) / (double)fish->count;
    }
    hazards_release(&surroundings.predators);
    hazards_release(&surroundings.bubbles);
    fixture_release(fixture);
    return share;
}

TEST(fish_cross_bubbles_only_through_gaps_or_under_pressure) {
    const double far = -18;
    assert_near(share_crossing("", 0, far), 0, 0);
    assert_near(share_crossing("", 0, -4.5), 0, 0); // frightened, but not enough
    // Fish that do not copy those who turn back find a gap.
    const char *loners = "alarm_weight = 0\nalignment_weight = 0.05";
    assert_near(share_crossing(loners, 0, far), 0, 0);
    assert_true(share_crossing(loners, 5, far) > 0.2);
    assert_true(share_crossing("", 0, -0.5) > 0.5);
    assert_true(share_crossing("crossing_density = 2", 0, far) > 0.2);
}

// Sweeps mouths of 4 m2 for 5 m along x, through still fish at 20 per m3. Checks each against the
// geometry, and returns the first whale's catch.
static int64_t sweep(const Vec3 *starts, int count) {
    Fixture *fixture = fixture_new("[ocean]\nsize = 12 10 8\nboundary = periodic\n[species.a]\n"
                                   "count = 19200\nstart = uniform\nstart_speed = 0");
    const Grid *grid = &fixture->agents->grid;
    LocalSpecies *local = &fixture->agents->locals.items[0];
    int64_t catches[2] = {0};
    Whale whales[2];
    for (int step = 0; step < 25; step++) {
        for (int w = 0; w < count; w++) {
            const Vec3 along = vec3(1, 0, 0);
            whales[w] = (Whale){
                .previous = {ocean_confine(&grid->ocean, vec3_along(starts[w], along, 0.2 * step)),
                             along},
                .pose = {ocean_confine(&grid->ocean,
                                       vec3_along(starts[w], along, 0.2 * (step + 1))),
                         along},
                .mouth_area = 4};
        }
        engulf(local, grid, 0.05, whales, count, catches);
    }
    int64_t swept = 0;
    for (size_t i = 0; i < local->moved.count; i++) {
        bool inside = false;
        for (int w = 0; w < count; w++) {
            const Vec3 offset = ocean_offset(&grid->ocean, vec3_add(starts[w], vec3(2.5, 0, 0)),
                                             fish_position(&local->moved, grid, i));
            inside |= fabs(offset.x) < 2.5 && M_PI * (square(offset.y) + square(offset.z)) < 4;
        }
        assert_int_equal(local->moved.id[i] == FISH_GONE, inside);
        swept += inside;
    }
    assert_int_equal(catches[0] + catches[1], swept);
    fixture_release(fixture);
    return catches[0];
}

TEST(a_mouth_takes_the_volume_that_it_sweeps_and_each_fish_once) {
    const Vec3 starts[] = {vec3(3.5, 4.8, -4), vec3(3.5, -4.8, -4)};
    const int64_t alone = sweep(starts, 1);
    assert_near((double)alone, 20 * 4 * 5, 60);
    assert_near((double)sweep(starts, 2) / (double)alone, 0.61, 0.08);
}

TEST(only_a_fish_that_enters_from_the_front_is_eaten) {
    Fixture *fixture =
        fixture_new("[species.a]\ncount = 2\nstart_centre = 0 0 -30\nstart_radius = 0");
    LocalSpecies *local = &fixture->agents->locals.items[0];
    const Grid *grid = &fixture->agents->grid;
    const Whale whale = {.previous = {vec3(-0.5, 0, -30), vec3(1, 0, 0)},
                         .pose = {vec3(0.1, 0, -30), vec3(1, 0, 0)},
                         .mouth_area = 4};
    // Both end in the swept volume, but the first came from behind the mouth.
    for (size_t i = 0; i < 2; i++) {
        local->moved.velocity[X][i] = i == 0 ? 1 : -1;
        local->moved.velocity[Y][i] = local->moved.velocity[Z][i] = 0;
    }
    int64_t eaten = 0;
    engulf(local, grid, 1, &whale, 1, &eaten);
    assert_true(eaten == 1 && local->moved.id[0] != FISH_GONE);
    fixture_release(fixture);
}

TEST(bubbles_rise_by_their_size_and_swell) {
    assert_near(bubble_speed(1e-4), 9.81 * 1e-8 / (18 * 1.3e-6), 1e-6); // Stokes
    assert_near(bubble_speed(0.1), 0.711 * sqrt(9.81 * 0.1), 0.01);     // Davies and Taylor
    assert_near(swelling(-10.08, 0), 2, 1e-12);
    const BubbleKeys keys = {.spacing = 1,
                             .radius = 0.5,
                             .rise_speed = 1,
                             .fluid = true,
                             .smallest = 0.05,
                             .largest = 0.1,
                             .air = 0.01};
    Bubbles bubbles = {.keys = &keys, .ocean = &walled_ocean};
    LIST_PUSH(bubbles.columns, (Column){0, 0, -30, -30, 0.5, 1, -30});
    double time = 0;
    while (bubbles.columns.items->top < 0) {
        bubbles_step(&bubbles, NULL, 0, 0.01);
        time += 0.01;
    }
    // The speed grows as the sixth root of the volume.
    const double pressure = 40.08;
    assert_near(time, pressure * 6 / 7 * (1 - pow(10.08 / pressure, 7.0 / 6)) / sqrt(9.81 * 0.05),
                0.1);
    assert_in_range(1000 * bubbles.columns.items->upwelling, 100, 500);
    free(bubbles.columns.items);
}

TEST(a_wall_of_bubbles_weakens_a_call_only_behind_it) {
    static Call call = {.distance = 2, .leak = 0.1};
    for (int trial = 0; trial < 200; trial++) {
        const double bearing = uniform(-M_PI, M_PI);
        const Vec3 way = vec3(cos(bearing), sin(bearing), 0);
        const Vec3 wall = vec3_along(vec3(0, 0, uniform(-5, 5)), way, uniform(4, 10));
        call_clear_walls(&call);
        call_add_wall(&call, wall, 0.6, 2);
        const Vec3 behind = vec3_scale(wall, 2);
        const Vec3 clear[] = {vec3_scale(wall, 0.9), vec3_scale(behind, -1),
                              vec3_add(behind, vec3(0, 0, 6)),
                              vec3_along(behind, vec3(-way.y, way.x, 0), 2.5)};
        assert_near(call_level(&call, behind), 0.2 / vec3_length(behind), 1e-12);
        for (size_t i = 0; i < COUNT_OF(clear); i++) {
            assert_near(call_level(&call, clear[i]), 2 / vec3_length(clear[i]), 1e-12);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bubbles_rise_by_their_size_and_swell),
        cmocka_unit_test(a_wall_of_bubbles_weakens_a_call_only_behind_it),
        cmocka_unit_test(bubbles_follow_the_path_rise_spread_and_end),
        cmocka_unit_test(only_a_closed_ring_at_that_depth_surrounds),
        cmocka_unit_test(fish_cross_bubbles_only_through_gaps_or_under_pressure),
        cmocka_unit_test(a_mouth_takes_the_volume_that_it_sweeps_and_each_fish_once),
        cmocka_unit_test(only_a_fish_that_enters_from_the_front_is_eaten),
    };
    return RUN_TESTS(tests);
}
