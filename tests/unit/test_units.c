// Values as people type them into scenarios.
#include <stdlib.h>
#include <string.h>

#include "input/text/units.h"
#include "input/text/vector.h"
#include "support/harness.h"

TEST(a_unit_gives_the_bits_of_the_number_in_si) {
    static const struct {
        const char *text, *unit;
        double value;
    } samples[] = {
        {"1.1 cm", "m", 0.011},      {"20CM", "m", 0.2},
        {"1.5e2 mm", "m", 0.15},     {"3 metres", "m", 3},
        {"10 ft", "m", 3.048},       {"2 min", "s", 120},
        {"50ms", "s", 0.05},         {"1.5 hours", "s", 5400},
        {"90 deg", "rad", M_PI / 2}, {"-180\u00B0", "rad", -M_PI},
        {"36 km/h", "m/s", 10},      {"2 m s\u207B\u00B9", "m/s", 2},
        {"2 ms-1", "m/s", 2},        {"50 cm/s^2", "m/s2", 0.5},
        {"3 m/s/s", "m/s2", 3},      {"180 deg/s", "rad/s", M_PI},
        {"0.2 Hz", "1/s", 0.2},      {"12 per min", "1/s", 0.2},
        {"4 1/m3", "1/m3", 4},       {"2 /litre", "1/m3", 2000},
        {"34 t", "kg", 34000},       {"1.025 g/cm3", "kg/m3", 1025},
        {"4 MJ/kg", "J/kg", 4e6},    {"30 %", "", 0.3},
        {"20%", "lengths", 0.2},     {"7 lux", "lux", 7},
    };
    for (size_t i = 0; i < COUNT_OF(samples); i++) {
        double value = 0;
        Error error;
        if (!parse_quantity(samples[i].text, samples[i].unit, &value, &error)) {
            fail_msg("%s: %s", samples[i].text, error.message);
        }
        assert_near(value, samples[i].value, 0);
    }
}

TEST(short_numbers_round_as_the_c_library_does) {
    for (int trial = 0; trial < 20000; trial++) {
        const int tens = (int)uniform(-9, 9);
        char *text =
            format_string("%.*f", (int)uniform(0, 12), uniform(-1, 1) * exp(uniform(-9, 20)));
        char *shifted = format_string("%se%d", text, tens);
        double value = 0;
        assert_true(parse_converted(text, (Conversion){tens, 1, 1}, &value, &(Error){0}));
        assert_near(value, strtod(shifted, NULL), 0);
        free(shifted);
        free(text);
    }
}

TEST(a_wrong_unit_is_told_from_the_right_kind) {
    static const char *const samples[][3] = {
        {"2 m", "s", "'m' is a length; write a time, in s, ms, min or h"},
        {"2 ms", "m/s", "'ms' is a time; write a speed"},
        {"2 furlongs", "m", "no known unit; write a length"},
        {"2 Hz", "rad/s", "write a rate of turning"},
        {"2 mJ", "J", "no known unit"},
        {"2 m/", "m", "no known unit"},
        {"2 cm", "", "without a unit"},
        {"1e308 km", "m", "too large"},
        {"1,5 cm", "m", "not a number"}};
    for (size_t i = 0; i < COUNT_OF(samples); i++) {
        Error error;
        assert_false(parse_quantity(samples[i][0], samples[i][1], &(double){0}, &error));
        assert_contains(error.message, samples[i][2]);
    }
}

TEST(a_vector_takes_commas_that_cannot_be_decimal) {
    static const char *const read[] = {
        "1 2 3",   "1, 2, 3",   "1,2,3",          "(1, 2, 3)",   "[1 2 3] m",      "c(1,2,3)",
        "1; 2; 3", "1 x 2 x 3", "100 200 300 cm", "1.0,2.0,3.0", "1m, 20 dm, 3 m", "100cm 2 m 3 m"};
    static const char *const refused[] = {"1,5",       "1,5 2,5",  "1,5, 2,5", "1,5; 2",
                                          "1,000,000", "1 2 cm 3", "1, 2 3",   "1, 2,",
                                          "1 2 s",     "1 2 3 4",  ""};
    Numbers numbers;
    Error error;
    for (size_t i = 0; i < COUNT_OF(read); i++) {
        if (!parse_vector(read[i], "m", &numbers, &error)) {
            fail_msg("%s: %s", read[i], error.message);
        }
        assert_int_equal(numbers.count, 3);
        assert_near(vec3_length(vec3_sub(numbers.values, vec3(1, 2, 3))), 0, 0);
    }
    for (size_t i = 0; i < COUNT_OF(refused); i++) {
        if (parse_vector(refused[i], "m", &numbers, &error)) {
            fail_msg("%s was read", refused[i]);
        }
    }
}

TEST(corners_take_brackets_and_a_closing_unit) {
    static const char *const texts[] = {"0 1,2 3", "(0,1), (2, 3)", "0 100; 200 300 cm"};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        Corners corners = {0};
        assert_true(parse_corners(texts[i], "m", &corners, &(Error){0}) && corners.count == 2);
        assert_true(corners.items[0].y == 1 && corners.items[1].x == 2);
        free(corners.items);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_unit_gives_the_bits_of_the_number_in_si),
        cmocka_unit_test(short_numbers_round_as_the_c_library_does),
        cmocka_unit_test(a_wrong_unit_is_told_from_the_right_kind),
        cmocka_unit_test(a_vector_takes_commas_that_cannot_be_decimal),
        cmocka_unit_test(corners_take_brackets_and_a_closing_unit),
    };
    return RUN_TESTS(tests);
}
