// The paper's equations, messages and perception, and the limits of a whale's body.
#include "hunt/dive.h"
#include "hunt/tactics/net/course.h"
#include "hunt/tactics/paper/messages.h"
#include "hunt/tactics/paper/perception.h"
#include "support/harness.h"

static Whale whale_at(Role role, double x, double y, double z) {
    return (Whale){.role = role,
                   .activity = CIRCLING,
                   .pose = {vec3(x, y, z), vec3(1, 0, 0)},
                   .speed = 2,
                   .length = 13};
}

// Round a school that stands still, with none of the margins that the tactic adds to the equations.
static Circle circle_for(const Whale *whale, const PodKeys *keys, const Ocean *ocean,
                         const School *school) {
    const SchoolEstimate estimate = {
        .school = *school, .net_centre = school->centre, .floor = herding_level(keys, school)};
    return orbit_of(&(NetWhale){whale, keys, &(NetKeys){0}, ocean, &(Bubbles){0}, &estimate})
        .circle;
}

TEST(the_body_follows_from_the_length) {
    const PodKeys keys = default_pod();
    assert_near(keys.mass, 34000, 500);
    assert_near(keys.capacity, 29, 0.3);
    assert_near(keys.gape, 5.3, 1e-9);
}

TEST(eq_1_sums_over_the_near_whales_only) {
    PodKeys keys = default_pod();
    keys.count = 4;
    keys.separation_distance = 6;
    // The second is across a periodic face, with its tail 3 m ahead of the first one's snout.
    Whale whales[] = {whale_at(PREY_HERDER, 99, 0, -9), whale_at(PREY_HERDER, -85, 0, -9),
                      whale_at(PREY_HERDER, 94, 0, -10.5), whale_at(PREY_HERDER, 99, 20, -9)};
    const Vec3 push = separation_of(whales, 0, &keys, &periodic_ocean);
    assert_near(push.x, -0.25, 1e-12);
    assert_near(push.y, 0, 1e-12);
    assert_near(push.z, 0.5625, 1e-12);
    keys.perception_range = 2;
    assert_near(separation_of(whales, 0, &keys, &periodic_ocean).x, 0, 1e-12);
    whales[0].activity = LUNGING;
    assert_near(vec3_length(separation_of(whales, 0, &keys, &periodic_ocean)), 0, 0);
}

TEST(eq_2_makes_a_heavy_whale_hold_its_course) {
    PodKeys keys = default_pod();
    const Whale whale = whale_at(PREY_HERDER, 0, 0, -9);
    const Vec3 aside = vec3(0, 50, 0);
    const Vec3 light = preferred_way(&whale, &keys, aside, vec3(0, 0, 1));
    keys.mass *= 2;
    const Vec3 heavy = preferred_way(&whale, &keys, aside, vec3(0, 0, 1));
    assert_near(light.x, keys.momentum_weight, 0.01);
    assert_near(heavy.x, 2 * light.x, 1e-12);
    assert_near(heavy.y, keys.location_weight, 1e-12);
    assert_near(heavy.z, keys.separation_weight, 1e-12);
}

TEST(eq_3_is_a_natural_logarithm_within_limits) {
    PodKeys keys = default_pod();
    assert_near(blowing_depth(&keys, 40), 20, 0);
    assert_near(blowing_depth(&keys, 0), body_radius(&keys), 0);
    keys.max_net_depth = 30;
    assert_near(blowing_depth(&keys, 40), 20.849, 1e-3);
}

TEST(eqs_4_to_6_give_each_role_its_circle) {
    PodKeys keys = default_pod();
    keys.height_fraction = 0.75;
    keys.width_fraction = 0.5;
    keys.net_widening = 0.1;
    keys.net_funnel = 0.2;
    keys.herder_radius = 0.5;
    School school = {.centre = vec3(5, 5, -10), .width = 20, .height = 10};
    const Whale blower = whale_at(BUBBLE_BLOWER, 0, 0, -2);
    const Whale high_herder = whale_at(PREY_HERDER, 0, 0, -2);
    const Whale low_herder = whale_at(PREY_HERDER, 0, 0, -18);
    assert_near(circle_for(&low_herder, &keys, &walled_ocean, &school).z, -10 - 5 - 3, 1e-12);
    assert_near(circle_for(&low_herder, &keys, &walled_ocean, &school).radius, 0.5 * 12, 1e-12);
    assert_true(circle_for(&high_herder, &keys, &walled_ocean, &school).radius > 12);
    // The net reaches past the herders, as far as max_net_depth allows.
    assert_near(circle_for(&blower, &keys, &walled_ocean, &school).z, -20, 1e-12);
    school.height = keys.height_fraction = 0;
    school.centre.z = -5;
    keys.length = 8;
    const Circle net = circle_for(&blower, &keys, &walled_ocean, &school);
    assert_near(net.z, -7.582, 1e-3); // Eq. 3
    assert_near(net.radius, (1 + 0.1 * 7.582 / 20) * 12, 1e-3);
    school.centre.z = -45;
    assert_near(circle_for(&blower, &keys, &walled_ocean, &school).radius, 1.3 * 12, 1e-12);
    school.centre.z = -58;
    school.height = 10;
    assert_true(circle_for(&low_herder, &keys, &walled_ocean, &school).z > -60);
}

TEST(eqs_7_and_8_lead_clockwise_across_a_periodic_face) {
    const School school = {.centre = vec3(95, 0, -20)};
    const Whale whale = whale_at(BUBBLE_BLOWER, -90, 0, -10);
    const Vec3 outward = outward_offset(&whale, &periodic_ocean, &school);
    const Vec3 way = way_to_circle(&whale, outward, (Circle){.z = -16, .radius = 12}, 5);
    assert_near(vec3_length(vec3_sub(way, vec3(-3, -5, -6))), 0, 1e-12);
}

TEST(the_cue_to_lunge_comes_from_neighbours_alone) {
    PodKeys keys = default_pod();
    keys.count = 2;
    School school = {.centre = vec3(0, 0, -20)};
    Whale whales[] = {whale_at(PREY_HERDER, 0, 0, -30), whale_at(BUBBLE_BLOWER, 10, 0, -15)};
    assert_false(sees_time_to_lunge(whales, 0, &keys, &walled_ocean, &school));
    whales[1].pose.position.x = keys.perception_range;
    assert_true(sees_time_to_lunge(whales, 0, &keys, &walled_ocean, &school));
    assert_false(sees_time_to_lunge(whales, 1, &keys, &walled_ocean, &school));
    whales[1].pose.position.z = -1;
    school.centre.z = 0.1 - keys.lunge_depth;
    assert_true(sees_time_to_lunge(whales, 1, &keys, &walled_ocean, &school));
}

TEST(places_are_even_within_each_role) {
    const Report reports[] = {{BUBBLE_BLOWER, .circling = true, .bearing = 1},
                              {PREY_HERDER, .circling = true, .bearing = 0.2},
                              {PREY_HERDER, .circling = true, .bearing = -0.2},
                              {PREY_HERDER, .circling = true, .bearing = 0},
                              {PREY_HERDER, .circling = false, .bearing = 3}};
    const Agreement agreed = confer(reports, 5);
    assert_near(agreed.lag[0], 0, 0);
    assert_near(reports[1].bearing - agreed.lag[1], 2 * M_PI / 3, 1e-12);
    assert_near(reports[2].bearing - agreed.lag[2], -2 * M_PI / 3, 1e-12);
    assert_near(agreed.lag[3], 0, 1e-12);
    assert_near(agreed.lag[4], 0, 0);
}

TEST(blowers_wait_for_each_other) {
    Report reports[] = {{BUBBLE_BLOWER, .in_position = true}, {BUBBLE_BLOWER}, {PREY_HERDER}};
    assert_false(confer(reports, 3).blowers_ready);
    reports[1].in_position = true;
    assert_true(confer(reports, 3).blowers_ready);
}

TEST(turns_go_by_hunger_and_then_by_rank) {
    Report reports[] = {{.hunger = 4}, {.hunger = 9}, {.hunger = 9}, {.hunger = 10}};
    static const int order[] = {3, 1, 2, 0};
    for (int turn = 0; turn < 4; turn++) {
        Report *chosen = &reports[order[turn]];
        assert_int_equal(confer(reports, 4).turn, order[turn]);
        chosen->has_lunged = chosen->mid_lunge = true;
        assert_int_equal(confer(reports, 4).turn, NOBODY);
        chosen->mid_lunge = false;
    }
    assert_int_equal(confer(reports, 4).turn, NOBODY);
}

TEST(no_command_breaks_the_limits_of_the_body) {
    const PodKeys keys = default_pod();
    const double dt = 0.05;
    Whale whale = whale_at(PREY_HERDER, 0, 0, -30);
    Vec3 way = vec3(-1, 0, 0);
    double speed = 2;
    double hardest = 0;
    for (int step = 1; step < 5000; step++) {
        const Whale before = whale;
        whale_swim(&whale, &keys, &walled_ocean, way, speed, dt);
        const double turn = vec3_length(vec3_sub(whale.pose.heading, before.pose.heading)) / dt;
        hardest = fmax(hardest, turn * whale.speed);
        assert_near(whale.speed, before.speed, keys.max_acceleration * dt + 1e-12);
        assert_near(vec3_length(whale.pose.heading), 1, 1e-12);
        assert_int_equal(ocean_axis_outside(&walled_ocean, whale.pose.position), AXES);
        if (step % 100 == 0) {
            way = uniform_vec3(1);
            speed = uniform(0.3, 4);
        }
    }
    assert_near(hardest, keys.turning_acceleration, 1e-4);
}

TEST(a_gulp_fills_the_pouch_exactly_and_shares_momentum) {
    const PodKeys keys = default_pod();
    Whale whale = whale_at(PREY_HERDER, 0, 0, -30);
    whale.speed = 3.5;
    whale_begin(&whale, ENGULFING);
    double swept = 0;
    while (!whale.lunge.is_over) {
        whale_swim(&whale, &keys, &walled_ocean, whale.pose.heading, whale.speed, 0.05);
        whale_gulp(&whale, &keys, &walled_ocean, 0.05);
        swept += whale.mouth_area * (whale.pose.position.x - whale.previous.position.x);
    }
    assert_near(swept, keys.capacity, 1e-9);
    assert_near(whale.speed, 3.5 * keys.mass / (keys.mass + 1025 * keys.capacity), 1e-9);
    assert_near(whale.activity_time, 3, 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_body_follows_from_the_length),
        cmocka_unit_test(eq_1_sums_over_the_near_whales_only),
        cmocka_unit_test(eq_2_makes_a_heavy_whale_hold_its_course),
        cmocka_unit_test(eq_3_is_a_natural_logarithm_within_limits),
        cmocka_unit_test(eqs_4_to_6_give_each_role_its_circle),
        cmocka_unit_test(eqs_7_and_8_lead_clockwise_across_a_periodic_face),
        cmocka_unit_test(the_cue_to_lunge_comes_from_neighbours_alone),
        cmocka_unit_test(places_are_even_within_each_role),
        cmocka_unit_test(blowers_wait_for_each_other),
        cmocka_unit_test(turns_go_by_hunger_and_then_by_rank),
        cmocka_unit_test(no_command_breaks_the_limits_of_the_body),
        cmocka_unit_test(a_gulp_fills_the_pouch_exactly_and_shares_momentum),
    };
    return RUN_TESTS(tests);
}
