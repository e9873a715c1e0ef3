// Numbers, lines and progress messages.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/quantity.h"
#include "input/text/lines.h"
#include "input/text/units.h"
#include "run/progress.h"
#include "support/harness.h"

TEST(any_double_reads_back_exactly) {
    for (int trial = 0; trial < 5000; trial++) {
        const double value = uniform(-1, 1) * exp(uniform(-600, 600));
        double read = 0;
        Error error;
        assert_true(parse_real(exact_number(value).chars, &read, &error));
        assert_near(read, value, 0);
    }
    assert_string_equal(exact_number(0.05).chars, "0.05");
}

TEST(quantities_read_as_in_a_sentence) {
    assert_string_equal(readable_quantity(-1234567.4, "").chars, "-1,234,567");
    assert_string_equal(readable_quantity(0.031234, "kg/m2/rad").chars, "0.0312 kg/m²/rad");
    assert_string_equal(readable_quantity(99.97, "1/m3").chars, "100 per m³");
    assert_string_equal(readable_quantity(999.7e3, "J").chars, "1 MJ");
    assert_string_equal(readable_quantity(-0.0, "CO2").chars, "0 CO2");
    assert_string_equal(readable_share(0.0751).chars, "7.5%");
    assert_string_equal(readable_share(0.999).chars, "over 99%");
}

TEST(whole_numbers_keep_all_their_bits) {
    int64_t value = 0;
    Error error;
    assert_true(parse_integer("9223372036854775807", &value, &error) && value == INT64_MAX);
    assert_true(parse_integer("5e10", &value, &error) && value == 50000000000);
    static const char *const refused[] = {
        "9223372036854775808", "1.5", "0x10", "50.000", "1 000", ""};
    for (size_t i = 0; i < COUNT_OF(refused); i++) {
        assert_false(parse_integer(refused[i], &value, &error));
    }
}

TEST(lines_end_in_any_way_and_lose_their_mark) {
    static const char bytes[] = "\uFEFF\u00E9\U0001F40B\r\n\r\xB0\n\u2212x";
    static const char *const expected[] = {"\u00E9\U0001F40B", "", "\xB0", "-x"};
    Error error;
    LineReader *reader = lines_open(scratch_file(bytes, sizeof bytes - 1), &error);
    char *line = NULL;
    for (size_t i = 0; i < COUNT_OF(expected); i++) {
        assert_true(lines_next(reader, &line, &error));
        assert_string_equal(line, expected[i]);
    }
    assert_true(lines_next(reader, &line, &error) && !line);
    lines_close(reader);
}

static char *progress_over_a_minute(bool on_terminal) {
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    Progress progress = progress_start(stream, 1000, 50);
    progress.on_terminal = on_terminal;
    for (int second = 1; second <= 60; second++) {
        progress_update(&progress, second, 50 + second);
    }
    progress_finish(&progress);
    fclose(stream);
    return text;
}

TEST(a_log_gets_a_few_plain_lines) {
    char *text = progress_over_a_minute(false);
    int lines = 0;
    for (const char *at = text; *at; at++) {
        lines += *at == '\n';
    }
    assert_in_range(lines, 5, 12);
    assert_contains(text, "  1%  t = 10 of 1000  0:00:10 elapsed, 0:16:30 remaining\n");
    assert_null(strpbrk(text, "\r\033"));
    free(text);
}

TEST(a_terminal_gets_one_line_rewritten) {
    char *text = progress_over_a_minute(true);
    assert_contains(text, "\r  6%  t = 60 of 1000  0:01:00 elapsed, 0:15:40 remaining");
    assert_null(strchr(text, '\n'));
    free(text);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_double_reads_back_exactly),
        cmocka_unit_test(quantities_read_as_in_a_sentence),
        cmocka_unit_test(whole_numbers_keep_all_their_bits),
        cmocka_unit_test(lines_end_in_any_way_and_lose_their_mark),
        cmocka_unit_test(a_log_gets_a_few_plain_lines),
        cmocka_unit_test(a_terminal_gets_one_line_rewritten),
    };
    return RUN_TESTS(tests);
}
