#include "support/harness.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/maths/random.h"
#include "parallel/launch.h"

const Ocean walled_ocean = {3, {.at = {200, 200, 60}}, {false, false, false}};
const Ocean periodic_ocean = {3, {.at = {200, 200, 60}}, {true, true, false}};

static Team *world_team;
static char *scratch_path;

const Team *world(void) {
    return world_team;
}

int run_tests_on_world(const struct CMUnitTest *tests, size_t count) {
    world_team = launch_start(NULL, NULL);
    if (team_size(world_team) > 1) {
        setenv("CMOCKA_TEST_ABORT", "1", 1); // or the other ranks would wait for the failed one
    }
    scratch_path =
        format_string("%s/baitball-XXXXXX", getenv("TMPDIR") ? getenv("TMPDIR") : "/tmp");
    close(mkstemp(scratch_path));
    const int failures = _cmocka_run_group_tests("tests", tests, count, NULL, NULL);
    unlink(scratch_path);
    free(scratch_path);
    launch_finish(world_team);
    return failures != 0;
}

void check_near(double value, double expected, double tolerance, const char *name, const char *file,
                int line) {
    if (!(fabs(value - expected) <= tolerance)) {
        print_error("%s is %.10g, not %.10g within %g\n", name, value, expected, tolerance);
        _fail(file, line);
    }
}

void check_contains(const char *text, const char *part, const char *file, int line) {
    if (!strstr(text, part)) {
        print_error("\"%s\" lacks \"%s\"\n", text, part);
        _fail(file, line);
    }
}

double uniform(double low, double high) {
    static int64_t drawn;
    return low + (high - low) * random_draw((RandomKey){.seed = 2024, .id = drawn++}).uniform[0];
}

Vec3 uniform_vec3(double half_width) {
    Vec3 drawn;
    for (int axis = 0; axis < AXES; axis++) {
        drawn.at[axis] = uniform(-half_width, half_width);
    }
    return drawn;
}

const char *scratch_file(const void *bytes, size_t size) {
    FILE *file = fopen(scratch_path, "wb");
    INVARIANT(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
    return scratch_path;
}

Fixture *fixture_new(const char *format, ...) {
    char text[4096];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    Fixture *fixture = allocate(1, sizeof *fixture);
    Error error;
    if (!setup_load(&fixture->setup, world(), scratch_file(text, strlen(text)), NULL, 0, &error) ||
        !simulation_start(&fixture->simulation, &fixture->setup, world(), &error)) {
        fatal("%s", error.message);
    }
    if (fixture->setup.model == &agents_model) {
        const AgentsState *state = fixture->simulation.state;
        fixture->agents = state->agents;
        fixture->hunt = state->hunt;
    }
    return fixture;
}

void fixture_release(Fixture *fixture) {
    simulation_release(&fixture->simulation);
    setup_release(&fixture->setup);
    free(fixture);
}

PodKeys default_pod(void) {
    Fixture *fixture = fixture_new("[species.a]\ncount = 0\n[pod]");
    const PodKeys keys = *fixture->hunt->pod.keys;
    fixture_release(fixture);
    return keys;
}
