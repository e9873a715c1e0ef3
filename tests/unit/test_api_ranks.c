// The public interface, with a simulation on each part of a split communicator.
#include <stdio.h>
#include <string.h>

#include "baitball/baitball.h"
#include "support/harness.h"

static const char scenario_text[] = "[run]\nduration = 1\n[species.herring]\ncount = 500\n";

static const char *scenario_file(void) {
    return scratch_file(scenario_text, strlen(scenario_text));
}

// Returns the final polarisation.
static double simulate(MPI_Comm communicator, const char *const *overrides) {
    BaitballScenario *scenario =
        baitball_scenario_load(communicator, scenario_file(), overrides, NULL);
    BaitballSimulation *simulation = baitball_create(scenario, NULL);
    while (!baitball_finished(simulation)) {
        assert_true(baitball_step(simulation, NULL));
    }
    assert_near(baitball_time(simulation), 1, 1e-12);

    static BaitballAgent agents[500];
    const int64_t owned = baitball_read_agents(simulation, "herring", agents, 500);
    assert_int_equal(baitball_read_agents(simulation, "herring", NULL, 0), owned);
    assert_int_equal(baitball_read_agents(simulation, "cod", agents, 500), -1);
    double sums[2] = {0};
    for (int64_t i = 0; i < owned; i++) {
        sums[0] += (double)agents[i].id;
        sums[1] += agents[i].position[2] / 500;
    }
    MPI_Allreduce(MPI_IN_PLACE, sums, 2, MPI_DOUBLE, MPI_SUM, communicator);
    double value = 0;
    assert_near(sums[0], 499 * 250, 0);
    assert_true(baitball_measure(simulation, "herring.centre_z", &value));
    assert_near(value, sums[1], 1e-9);
    assert_false(baitball_measure(simulation, "herring.colour", &value));
    assert_true(baitball_measure(simulation, "herring.polarisation", &value));
    baitball_destroy(simulation);
    baitball_scenario_destroy(scenario);
    return value;
}

TEST(any_communicator_gives_the_same_run) {
    MPI_Comm part;
    MPI_Comm_split(MPI_COMM_WORLD, team_is_root(world()), 0, &part);
    const double on_part = simulate(part, NULL);
    assert_near(simulate(MPI_COMM_WORLD, NULL), on_part, 0);
    assert_true(simulate(part, (const char *const[]){"run.seed=2", NULL}) != on_part);
    MPI_Comm_free(&part);
}

TEST(every_rank_gets_the_error) {
    BaitballError error;
    assert_null(baitball_scenario_load(MPI_COMM_WORLD, "no such file.ini", NULL, &error));
    assert_int_equal(error.status, 2);
    assert_contains(error.message, "no such file.ini");

    const char *const too_many[] = {"species.herring.count=4e11", NULL};
    BaitballScenario *scenario =
        baitball_scenario_load(MPI_COMM_WORLD, scenario_file(), too_many, &error);
    assert_null(baitball_create(scenario, &error));
    assert_contains(error.message, "memory");
    baitball_scenario_destroy(scenario);
}

TEST(a_kinetic_run_steps_until_it_diverges) {
    static const char text[] =
        "[run]\nmodel = kinetic\n[kinetic]\ncells = 12\nheadings = 8\nadaptive = off\n"
        "[density.a]\nmass = 1000\n[interaction.i]\nkind = attraction\nstrength = 5";
    BaitballScenario *scenario =
        baitball_scenario_load(MPI_COMM_WORLD, scratch_file(text, strlen(text)), NULL, NULL);
    BaitballSimulation *simulation = baitball_create(scenario, NULL);
    BaitballError error = {0};
    while (!baitball_finished(simulation) && baitball_step(simulation, &error)) {
    }
    assert_int_equal(error.status, 1);
    assert_true(baitball_time(simulation) > 0);
    double mass = 0;
    assert_true(baitball_measure(simulation, "a.mass", &mass));
    assert_near(mass, 1000, 1e-9);
    assert_int_equal(baitball_read_agents(simulation, "a", NULL, 0), -1);
    assert_false(baitball_body_size(simulation, &(size_t){0}, &(size_t){0}));
    baitball_destroy(simulation);
    baitball_scenario_destroy(scenario);
}

static BaitballSimulation *hunt_from_text(MPI_Comm communicator, BaitballScenario **scenario) {
    *scenario = baitball_scenario_parse(communicator, "[species.a]\ncount = 200\n[pod]\ncount = 2",
                                        NULL, NULL);
    return baitball_create(*scenario, NULL);
}

static void change(BaitballSimulation *simulation) {
    const int64_t ids[] = {7, 3};
    const double vectors[] = {1, 2, -3, -4, 5, -6};
    int64_t first = 0;
    BaitballError error = {0};
    assert_true(baitball_step(simulation, NULL));
    assert_true(baitball_set_agents(simulation, "a", &(BaitballAgentList){2, ids, vectors}, NULL));
    assert_true(baitball_add_agents(simulation, "a",
                                    &(BaitballAgentList){2, NULL, vectors, vectors}, &first, NULL));
    assert_int_equal(first, 200);
    assert_true(baitball_remove_agents(simulation, "a", &(BaitballAgentList){1, ids}, NULL));
    assert_false(baitball_remove_agents(simulation, "a", &(BaitballAgentList){2, ids}, &error));
    assert_contains(error.message, "id 7");
    assert_false(baitball_set_agents(simulation, "a", &(BaitballAgentList){SIZE_MAX, ids}, &error));
    assert_contains(error.message, "memory");
    assert_true(baitball_set_keys(
        simulation, (const char *const[]){"species.a.cohesion_weight=3", NULL}, NULL));
}

// Returns the pairs of neighbours a few steps later, and destroys the simulation.
static size_t finish(BaitballSimulation *simulation, double *spread) {
    while (!baitball_reached(simulation, 0.5)) {
        assert_true(baitball_step_towards(simulation, 0.5, NULL));
    }
    assert_string_equal(baitball_key(simulation, "species.a.cohesion_weight", NULL), "3");
    const BaitballMeasured *first = baitball_measures(simulation, NULL);
    assert_string_equal(first->name, "a.count");
    assert_near(first->value, 201, 0);
    assert_true(baitball_measure(simulation, "a.spread", spread));
    BaitballArray *whales = baitball_read(simulation, "whales", BAITBALL_ALL_ROWS, NULL);
    assert_int_equal(whales->rows, 2);
    BaitballArray *pairs = baitball_neighbours(simulation, "a", "a", 1, BAITBALL_ALL_ROWS, NULL);
    const size_t count = pairs->rows;
    baitball_free_arrays(whales);
    baitball_free_arrays(pairs);
    baitball_destroy(simulation);
    return count;
}

TEST(a_changed_run_goes_on_alike_alone_and_from_a_checkpoint) {
    char path[256];
    snprintf(path, sizeof path, "%s.h5", scenario_file());
    team_broadcast(world(), path, sizeof path);
    BaitballScenario *scenarios[2];
    BaitballSimulation *shared = hunt_from_text(MPI_COMM_WORLD, &scenarios[0]);
    BaitballSimulation *alone = hunt_from_text(MPI_COMM_SELF, &scenarios[1]);
    change(shared);
    change(alone);
    assert_true(baitball_save(shared, path, NULL));
    BaitballSimulation *loaded = baitball_load(MPI_COMM_SELF, path, NULL, NULL);

    BaitballSimulation *sibling = baitball_create(scenarios[0], NULL);
    assert_string_equal(baitball_key(sibling, "run.changes", NULL), "none");
    baitball_destroy(sibling);

    double spreads[3];
    const size_t pairs = finish(shared, &spreads[0]);
    assert_true(pairs > 200);
    assert_int_equal(finish(alone, &spreads[1]), pairs);
    assert_int_equal(finish(loaded, &spreads[2]), pairs);
    assert_true(spreads[0] == spreads[1] && spreads[0] == spreads[2]);
    baitball_scenario_destroy(scenarios[0]);
    baitball_scenario_destroy(scenarios[1]);
    remove(path);
}

enum { MOST_NUMBERS = 3 * 3000 };

TEST(a_body_can_be_read_at_any_time) {
    static const char text[] = "[run]\nmodel = body\nduration = 5\n[body]\nnodes = 1000";
    static double before[MOST_NUMBERS];
    static double after[MOST_NUMBERS];
    static double velocity[MOST_NUMBERS];
    static int64_t corners[MOST_NUMBERS];
    BaitballScenario *scenario =
        baitball_scenario_load(MPI_COMM_WORLD, scratch_file(text, strlen(text)), NULL, NULL);
    BaitballSimulation *simulation = baitball_create(scenario, NULL);
    size_t nodes = 0;
    size_t triangles = 0;
    assert_true(baitball_body_size(simulation, &nodes, &triangles));
    assert_int_equal(triangles, 2 * nodes - 4);
    assert_true(baitball_body_triangles(simulation, corners));
    assert_in_range(corners[3 * triangles - 1], 0, nodes - 1);

    // Past the duration, between two steps, and then backwards.
    assert_true(baitball_body_at(simulation, 7.004, after, NULL, NULL));
    assert_true(baitball_body_at(simulation, 7.002, before, NULL, NULL));
    assert_true(baitball_body_at(simulation, 0.3, NULL, velocity, NULL));
    assert_true(baitball_body_at(simulation, 7.003, NULL, velocity, NULL));
    double fastest = 0;
    for (size_t i = 0; i < 3 * nodes; i++) {
        assert_near((after[i] - before[i]) / 0.002, velocity[i], 5e-3);
        fastest = fmax(fastest, fabs(velocity[i]));
    }
    assert_true(fastest > 0.5);
    BaitballError error = {0};
    assert_false(baitball_body_motion_at(simulation, 1, NULL, NULL, after, &error));
    assert_contains(error.message, "stroke = cruising");
    assert_false(baitball_body_at(simulation, -1, before, NULL, &error));
    assert_int_equal(error.status, 2);
    baitball_destroy(simulation);
    baitball_scenario_destroy(scenario);
}

// By central differences across each peak, and across the end of a stroke.
TEST(a_cruising_body_has_the_derivatives_of_its_positions) {
    static const char text[] =
        "[run]\nmodel = body\n[body]\nnodes = 1000\nstroke = cruising\nwing_panels = 2";
    static double place[3][MOST_NUMBERS];
    static double velocity[MOST_NUMBERS];
    static double acceleration[MOST_NUMBERS];
    BaitballScenario *scenario =
        baitball_scenario_load(MPI_COMM_WORLD, scratch_file(text, strlen(text)), NULL, NULL);
    BaitballSimulation *simulation = baitball_create(scenario, NULL);
    const double step = 1e-3;
    double hardest = 0;
    for (int quarter = 1; quarter <= 4; quarter++) {
        const double time = 1.25 * quarter;
        assert_true(baitball_body_at(simulation, time - step, place[0], NULL, NULL));
        assert_true(
            baitball_body_motion_at(simulation, time, place[1], velocity, acceleration, NULL));
        assert_true(baitball_body_at(simulation, time + step, place[2], NULL, NULL));
        for (size_t i = 0; i < MOST_NUMBERS; i++) {
            assert_near((place[2][i] - place[0][i]) / (2 * step), velocity[i], 1e-5);
            assert_near((place[2][i] - 2 * place[1][i] + place[0][i]) / square(step),
                        acceleration[i], 1e-5);
            hardest = fmax(hardest, fabs(acceleration[i]));
        }
    }
    assert_near(hardest, 2.5, 0.5); // the tips' is 2.4
    baitball_destroy(simulation);
    baitball_scenario_destroy(scenario);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_communicator_gives_the_same_run),
        cmocka_unit_test(every_rank_gets_the_error),
        cmocka_unit_test(a_kinetic_run_steps_until_it_diverges),
        cmocka_unit_test(a_changed_run_goes_on_alike_alone_and_from_a_checkpoint),
        cmocka_unit_test(a_body_can_be_read_at_any_time),
        cmocka_unit_test(a_cruising_body_has_the_derivatives_of_its_positions),
    };
    return RUN_TESTS(tests);
}
