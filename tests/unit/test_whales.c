// The paper's equations, messages and perception, and the limits of a whale's body.
#include "hunt/pod/dive.h"
#include "hunt/tactics/paper/paper.h"
#include "support/harness.h"

static Whale whale_at(Role role, double x, double y, double z) {
    return (Whale){.role = role,
                   .activity = CIRCLING,
                   .pose = {vec3(x, y, z), vec3(1, 0, 0)},
                   .speed = 2,
                   .length = 13};
}

static Party party_of(const Whale *whales, const PodKeys *keys, const Ocean *ocean, School school) {
    static Pod pod;
    static Bubbles none;
    pod = (Pod){.keys = keys, .ocean = ocean, .bubbles = &none};
    for (int i = 0; i < keys->count; i++) {
        pod.own[i] = *keys;
        pod.state.whales[i] = whales[i];
    }
    return party_new(&pod, &school);
}

static Circle circle_for(const Whale *whale, PodKeys keys, School school) {
    keys.count = 1;
    const Hunter hunter = party_of(whale, &keys, &walled_ocean, school).items[0];
    return circle_at(&hunter, level_of(&hunter));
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
    const Vec3 push = party_of(whales, &keys, &periodic_ocean, (School){0}).items->separation;
    assert_near(push.x, -0.25, 1e-12);
    assert_near(push.y, 0, 1e-12);
    assert_near(push.z, 0.5625, 1e-12);
    keys.perception_range = 2;
    assert_near(party_of(whales, &keys, &periodic_ocean, (School){0}).items->separation.x, 0,
                1e-12);
}

TEST(eq_2_makes_a_heavy_whale_hold_its_course) {
    PodKeys keys = default_pod();
    const Whale whale = whale_at(PREY_HERDER, 0, 0, -9);
    const Vec3 aside = vec3(0, 50, 0);
    const Hunter hunter = {&whale, &keys, .separation = vec3(0, 0, 1)};
    const Vec3 light = preferred_way(&hunter, aside);
    keys.mass *= 2;
    const Vec3 heavy = preferred_way(&hunter, aside);
    assert_near(light.x, keys.momentum_weight, 0.01);
    assert_near(heavy.x, 2 * light.x, 1e-12);
    assert_near(heavy.y, keys.location_weight, 1e-12);
    assert_near(heavy.z, keys.separation_weight, 1e-12);
}

TEST(eq_3_is_a_natural_logarithm_within_limits) {
    PodKeys keys = default_pod();
    assert_near(blowing_level(&keys, &(School){.centre.z = -40}), -20, 0);
    assert_near(blowing_level(&keys, &(School){0}), -body_radius(&keys), 0);
    keys.max_net_depth = 30;
    assert_near(blowing_level(&keys, &(School){.centre.z = -40}), -20.849, 1e-3);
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
    assert_near(circle_for(&low_herder, keys, school).z, -10 - 5 - 3, 1e-12);
    assert_near(circle_for(&low_herder, keys, school).radius, 0.5 * 12, 1e-12);
    assert_near(circle_for(&high_herder, keys, school).radius, 12, 1e-12);
    school.centre.z = -5;
    const Circle net = circle_for(&blower, keys, school);
    assert_near(net.z, -7.582, 1e-3); // Eq. 3
    assert_near(net.radius, (1 + 0.1 * 7.582 / 20) * 12, 1e-3);
    school.centre.z = -45;
    assert_near(circle_for(&blower, keys, school).radius, 1.3 * 12, 1e-12);
    school.centre.z = -58;
    school.height = 10;
    assert_true(circle_for(&low_herder, keys, school).z > -60);
}

TEST(eqs_7_and_8_lead_clockwise_across_a_periodic_face) {
    PodKeys keys = default_pod();
    keys.count = 1;
    keys.look_ahead = 5;
    const Whale whale = whale_at(BUBBLE_BLOWER, -90, 0, -10);
    Hunter hunter =
        party_of(&whale, &keys, &periodic_ocean, (School){.centre = vec3(95, 0, -20)}).items[0];
    hunter.circle = (Circle){.z = -16, .radius = 12};
    assert_near(vec3_length(vec3_sub(circling_order(&hunter).way, vec3(-3, -5, -6))), 0, 1e-12);
}

TEST(the_cue_to_lunge_comes_from_neighbours_alone) {
    PodKeys keys = default_pod();
    keys.count = 2;
    School school = {.centre = vec3(0, 0, -20)};
    Whale whales[] = {whale_at(PREY_HERDER, 0, 0, -30), whale_at(BUBBLE_BLOWER, 0, 10, -15)};
    assert_false(party_of(whales, &keys, &walled_ocean, school).items[0].sees_cue);
    whales[1].pose.position.y = keys.perception_range;
    assert_true(party_of(whales, &keys, &walled_ocean, school).items[0].sees_cue);
    assert_false(party_of(whales, &keys, &walled_ocean, school).items[1].sees_cue);
    whales[1].pose.position.z = -1;
    school.centre.z = 0.1 - keys.lunge_depth;
    assert_true(party_of(whales, &keys, &walled_ocean, school).items[1].sees_cue);
}

TEST(places_are_even_within_each_role) {
    static const double bearings[] = {1, 0.2, -0.2, 0, 3};
    PodKeys keys = default_pod();
    keys.count = COUNT_OF(bearings);
    Whale whales[COUNT_OF(bearings)];
    for (int i = 0; i < keys.count; i++) {
        whales[i] =
            whale_at(i == 0 ? BUBBLE_BLOWER : PREY_HERDER, cos(bearings[i]), sin(bearings[i]), -9);
    }
    whales[4].activity = FILTERING;
    Party party = party_of(whales, &keys, &walled_ocean, (School){0});
    arrange_by_role(&party);
    assert_near(party.items[0].lag, 0, 0);
    assert_near(bearings[1] - party.items[1].lag, 2 * M_PI / 3, 1e-12);
    assert_near(bearings[2] - party.items[2].lag, -2 * M_PI / 3, 1e-12);
    assert_near(party.items[3].lag, 0, 1e-12);
    assert_near(party.items[4].lag, 0, 0);
}

TEST(blowers_wait_for_each_other) {
    PodKeys keys = default_pod();
    keys.count = 3;
    keys.blowers = 2;
    const Whale whales[] = {whale_at(BUBBLE_BLOWER, 10, 0, -9), whale_at(BUBBLE_BLOWER, -40, 0, -9),
                            whale_at(PREY_HERDER, 90, 0, -9)};
    EventLog log = event_log_new(false);
    Pod pod = {.keys = &keys, .log = &log, .state.stage = STAGE_APPROACH};
    Party party = party_of(whales, &keys, &walled_ocean, (School){0});
    party.items[0].circle = (Circle){.z = -9, .radius = 10};
    static const struct {
        double radius;
        HuntStage stage;
    } nearing[] = {{10, STAGE_APPROACH}, {32, STAGE_CURTAIN}, {39, STAGE_NET}};
    for (size_t i = 0; i < COUNT_OF(nearing); i++) {
        party.items[1].circle = (Circle){.z = -9, .radius = nearing[i].radius};
        agree_on_net(&pod, &party, 0);
        assert_int_equal(pod.state.stage, nearing[i].stage);
    }
    event_log_release(&log);
}

static int whose_turn(const Whale *whales, const PodKeys *keys) {
    const Party party = party_of(whales, keys, &walled_ocean, (School){0});
    int turn = NOBODY;
    for (int i = 0; i < keys->count; i++) {
        if (is_its_turn(&party, &party.items[i])) {
            assert_int_equal(turn, NOBODY);
            turn = i;
        }
    }
    return turn;
}

TEST(turns_go_by_hunger_and_then_by_rank) {
    static const double fullness[] = {0.6, 0.15, 0.12, 0};
    static const int order[] = {3, 1, 2, 0};
    PodKeys keys = default_pod();
    keys.count = 4;
    keys.lunge = LUNGE_IN_TURNS;
    Whale whales[4];
    for (int i = 0; i < 4; i++) {
        whales[i] = whale_at(PREY_HERDER, 0, 9 * i, -9);
        whales[i].stomach = fullness[i] * keys.appetite;
    }
    for (int turn = 0; turn < 4; turn++) {
        assert_int_equal(whose_turn(whales, &keys), order[turn]);
        whales[order[turn]].activity = ENGULFING;
        assert_int_equal(whose_turn(whales, &keys), NOBODY);
        whales[order[turn]].activity = FILTERING;
    }
    assert_int_equal(whose_turn(whales, &keys), NOBODY);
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
