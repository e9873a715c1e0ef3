// What the unit tests share: cmocka, MPI, seeded numbers, and scenarios written as strings.
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "models/agents.h"
#include "run/setup/simulation.h"

// Starts MPI, runs the tests and returns the exit status.
int run_tests_on_world(const struct CMUnitTest *tests, size_t count);
#define RUN_TESTS(tests) run_tests_on_world(tests, COUNT_OF(tests))

// cmocka passes each test a state that these have no use for.
#define TEST(name) static void name(void **state __attribute__((unused)))

const Team *world(void);

#define assert_near(value, expected, tolerance)                                                    \
    check_near(value, expected, tolerance, #value, __FILE__, __LINE__)
void check_near(double value, double expected, double tolerance, const char *name, const char *file,
                int line);

#define assert_contains(text, part) check_contains(text, part, __FILE__, __LINE__)
void check_contains(const char *text, const char *part, const char *file, int line);

// One sequence, the same on every rank and in every run.
double uniform(double low, double high);
Vec3 uniform_vec3(double half_width);

// The path of a file that holds these bytes until the next call.
const char *scratch_file(const void *bytes, size_t size);

typedef struct {
    Setup setup;
    Simulation simulation;
    Agents *agents; // both NULL where there is none
    Hunt *hunt;
} Fixture;

// Collective over the world. The arguments format a scenario.
Fixture *fixture_new(const char *format, ...) PRINTF_LIKE(1);
void fixture_release(Fixture *fixture);

// The defaults of a pod, resolved, in an ocean of 200 x 200 x 60 m.
PodKeys default_pod(void);
extern const Ocean walled_ocean, periodic_ocean;
