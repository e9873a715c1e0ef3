// Lists of neighbours against brute force, in every step of runs that strain them.
#include <stdlib.h>

#include "agents/access/access.h"
#include "agents/core/leeway.h"
#include "support/harness.h"

typedef struct {
    Fish fish;
    float radius;
} Seen;

typedef LIST(Seen) Everybody;

// From all ranks. `radius` is for a species that has no radii of its own.
static Everybody gather(const LocalSpecies *local, double radius) {
    SCOPED Seen *own = allocate(local->fish.count, sizeof *own);
    for (size_t i = 0; i < local->fish.count; i++) {
        own[i] = (Seen){fish_get(&local->fish, i),
                        local->radii ? (*local->radii)[i].real : (float)radius};
    }
    const size_t count = (size_t)team_reduce_one(world(), REDUCE_SUM, (int64_t)local->fish.count);
    const Everybody all = {allocate(count, sizeof(Seen)), count};
    team_gather_rows(world(), own, local->fish.count, sizeof *own, all.items);
    return all;
}

typedef struct {
    int64_t sure, borderline;
} PairCount;

// The ranks share the lookers.
static PairCount count_pairs(const Everybody *all, const Grid *grid) {
    int64_t counts[2] = {0};
    const Portion share = team_share(world(), (int64_t)all->count);
    for (const Seen *one = all->items + share.first; one < all->items + share.end; one++) {
        FOR_EACH(const Seen, other, *all) {
            double squared = 0;
            for (int axis = 0; axis < AXES; axis++) {
                const uint32_t ticks = other->fish.position[axis] - one->fish.position[axis];
                squared += square((int32_t)ticks * grid->tick.at[axis]);
            }
            const double ratio = squared / square((double)one->radius);
            counts[fabs(ratio - 1) < 1e-6] += other != one && ratio < 1 + 1e-6;
        }
    }
    team_reduce(world(), REDUCE_SUM, counts, COUNT_OF(counts));
    return (PairCount){counts[0], counts[1]};
}

static void take_step(Fixture *fixture) {
    assert_true(simulation_step(&fixture->simulation, HUGE_VAL, &(Error){0}));
}

// A fish counts only those that are truly within its radius, so the totals are equal only if no
// list lacks one. Returns the share of the steps that used lists of an earlier step.
static double check_steps(Fixture *fixture, int steps, double radius) {
    Agents *agents = fixture->agents;
    int reused = 0;
    for (int step = 0; step < steps; step++) {
        SCOPED Everybody all = gather(agents->locals.items, radius);
        const PairCount expected = count_pairs(&all, &agents->grid);
        const int64_t before = agents->neighbours;
        reused += agents->charted != KERNEL_FASTEST;
        take_step(fixture);
        const int64_t found = team_reduce_one(world(), REDUCE_SUM, agents->neighbours - before);
        assert_in_range(found, expected.sure, expected.sure + expected.borderline);
    }
    return (double)reused / steps;
}

TEST(steering_fish_miss_nobody_in_any_ocean) {
    static const char *const oceans[] = {
        "9 8 7\nboundary = periodic", "9 8 7",  "40 3 3\nboundary = periodic",
        "20 20\nboundary = periodic", "2.5 30", "2 1.5"};
    for (size_t i = 0; i < COUNT_OF(oceans); i++) {
        Fixture *fixture =
            fixture_new("[run]\ndt = 0.02\n[ocean]\nsize = %s\n[species.a]\nrules = steering\n"
                        "count = 500\nstart = uniform\ncohesion_radius = 1\nalignment_radius = 1",
                        oceans[i]);
        assert_true(check_steps(fixture, 40, 1) > 0.3);
        fixture_release(fixture);
    }
}

// Each school alone would let its lists last for long, and the stragglers' radii grow fast.
TEST(swimming_fish_miss_nobody_when_schools_meet_head_on) {
    enum { COUNT = 600 };
    static int64_t ids[COUNT];
    static Vec3 places[COUNT];
    static Vec3 velocities[COUNT];
    for (int i = 0; i < COUNT; i++) {
        const double side = i % 2 ? 1 : -1;
        ids[i] = i;
        places[i] = vec3_add(uniform_vec3(i < 40 ? 6 : 1.7), vec3(3 * side, 0, -20));
        velocities[i] = vec3(-0.35 * side, 0, 0);
    }
    Fixture *fixture = fixture_new("[species.herring]\ncount = %d", COUNT);
    const BaitballAgentList list = {COUNT, ids, (const double *)places, (const double *)velocities};
    assert_true(agents_set(fixture->agents, fixture->agents->locals.items, &list, &(Error){0}));
    assert_true(check_steps(fixture, 150, 0) > 0.5);
    fixture_release(fixture);
}

TEST(nor_in_a_net_or_a_lunge) {
    Fixture *fixture = fixture_new("[species.herring]\ncount = 800\n[pod]\ncount = 3");
    while (!pod_is_feeding(&fixture->hunt->pod)) {
        assert_false(simulation_finished(&fixture->simulation));
        check_steps(fixture, 3, 0);
        for (int i = 0; i < 40 && !pod_is_feeding(&fixture->hunt->pod); i++) {
            take_step(fixture);
        }
    }
    const int64_t before =
        team_reduce_one(world(), REDUCE_SUM, (int64_t)fixture->agents->locals.items->fish.count);
    assert_true(check_steps(fixture, 120, 0) > 0);
    assert_true(team_reduce_one(world(), REDUCE_SUM,
                                (int64_t)fixture->agents->locals.items->fish.count) < before);
    fixture_release(fixture);
}

TEST(a_few_animals_stop_listing_everybody_when_many_join_them) {
    enum { COUNT = 300 };
    static Vec3 places[COUNT];
    for (int i = 0; i < COUNT; i++) {
        places[i] = vec3_add(uniform_vec3(3), vec3(0, 0, -20));
    }
    Fixture *fixture = fixture_new("[species.herring]\ncount = 20");
    Agents *agents = fixture->agents;
    assert_true(check_steps(fixture, 30, 0) > 0.9 && lists_everybody(agents, agents->locals.items));
    const BaitballAgentList list = {COUNT, .position = (const double *)places};
    assert_true(agents_add(agents, agents->locals.items, &list, &(int64_t){0}, &(Error){0}));
    check_steps(fixture, 10, 0);
    assert_false(lists_everybody(agents, agents->locals.items));
    fixture_release(fixture);
}

static Everybody after_steps(double list_bytes) {
    Fixture *fixture =
        fixture_new("[species.herring]\ncount = 1500\n[species.b]\nlike = herring\n"
                    "count = 200\n[relation.r]\nof = herring\nto = b\nkind = school");
    fixture->agents->list_bytes = list_bytes;
    for (int step = 0; step < 40; step++) {
        take_step(fixture);
    }
    const LocalSpecies *local = fixture->agents->locals.items;
    double bytes = 0;
    FOR_EACH(const Workspace, workspace, local->workspaces) {
        bytes += workspace->arena.bytes;
    }
    assert_true(bytes <= list_bytes && (bytes > 0) == (list_bytes > 0));
    const Everybody all = gather(local, 0);
    qsort(all.items, all.count, sizeof(Seen), compare_integers);
    fixture_release(fixture);
    return all;
}

static void assert_same_fish(const Everybody *a, const Everybody *b) {
    assert_int_equal(a->count, b->count);
    for (size_t i = 0; i < a->count; i++) {
        assert_memory_equal(&a->items[i].fish, &b->items[i].fish, offsetof(Fish, alarm));
    }
}

TEST(lists_that_memory_has_no_room_for_give_the_same_bits) {
    SCOPED Everybody kept = after_steps(1e9);
    SCOPED Everybody some = after_steps(4e5);
    SCOPED Everybody none = after_steps(0);
    assert_same_fish(&kept, &some);
    assert_same_fish(&kept, &none);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(steering_fish_miss_nobody_in_any_ocean),
        cmocka_unit_test(swimming_fish_miss_nobody_when_schools_meet_head_on),
        cmocka_unit_test(nor_in_a_net_or_a_lunge),
        cmocka_unit_test(a_few_animals_stop_listing_everybody_when_many_join_them),
        cmocka_unit_test(lists_that_memory_has_no_room_for_give_the_same_bits),
    };
    return RUN_TESTS(tests);
}
