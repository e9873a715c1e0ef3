// Numbers as users type them. An error names the value and the cure; the caller adds the place.
#include "input/text/units.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool made_of(const char *text, const char *characters) {
    return text[strspn(text, characters)] == '\0';
}

bool parse_real(const char *text, double *value, Error *error) {
    char *end = NULL;
    *value = strtod(text, &end);
    if (!*text) {
        return FAIL_INPUT(error, "the value is missing; write a number");
    }
    if (!*end && !isfinite(*value)) {
        return FAIL_INPUT(error, "'%.80s' is not a finite number; write one", text);
    }
    if (strchr(text, ',') && made_of(text, "0123456789+-.eE,")) {
        return FAIL_INPUT(
            error, "'%.80s' has a comma; write decimals with a point and no thousands separator",
            text);
    }
    if (*end || !made_of(text, "0123456789+-.eE")) {
        return FAIL_INPUT(error, "'%.80s' is not a number; write one number", text);
    }
    return true;
}

bool parse_integer(const char *text, int64_t *value, Error *error) {
    char *end = NULL;
    errno = 0;
    *value = strtoll(text, &end, 10);
    if (*text && !*end && errno == 0) {
        return true;
    }
    double real = 0;
    if (!parse_real(text, &real, error)) {
        return false;
    }
    if (real != floor(real)) {
        return FAIL_INPUT(error, "'%.80s' is not a whole number; write one", text);
    }
    if (fabs(real) > 0x1p53) {
        return FAIL_INPUT(error, "'%.80s' is too large; write a smaller number", text);
    }
    // 50.000 is fifty to some and fifty thousand to others.
    const char *point = strchr(text, '.');
    if (point && strcmp(point, ".000") == 0) {
        return FAIL_INPUT(error, "'%.80s' is ambiguous; write it without a thousands separator",
                          text);
    }
    *value = (int64_t)real;
    return true;
}
