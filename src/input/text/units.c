#include "input/text/units.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "base/text.h"

enum { LENGTH, TIME, MASS, ANGLE, PIXELS, BODY_LENGTHS, DIMENSIONS };
enum { LONGEST_UNIT = 48 };

typedef struct {
    int powers[DIMENSIONS];
    Conversion to_si;
} Unit;

// Each may take a plural s, unless it is a single letter. \xB0 and \xB5 are the degree and the
// micro sign in the plain CSV of Excel on Windows.
static const struct {
    const char *names;
    Unit unit;
} symbols[] = {
    {"m,metre,meter", {{1}, {0, 1, 1}}},
    {"km,kilometre,kilometer", {{1}, {3, 1, 1}}},
    {"dm", {{1}, {-1, 1, 1}}},
    {"cm,centimetre,centimeter", {{1}, {-2, 1, 1}}},
    {"mm,millimetre,millimeter", {{1}, {-3, 1, 1}}},
    {"um,\u00B5m,\u03BCm,\xB5m,micron,micrometre,micrometer", {{1}, {-6, 1, 1}}},
    {"inch,inches", {{1}, {-4, 254, 1}}},
    {"ft,foot,feet", {{1}, {-4, 3048, 1}}},
    {"l,litre,liter", {{3}, {-3, 1, 1}}},
    {"s,sec,second", {{0, 1}, {0, 1, 1}}},
    {"ms,msec,millisecond", {{0, 1}, {-3, 1, 1}}},
    {"min,minute", {{0, 1}, {0, 60, 1}}},
    {"h,hr,hour", {{0, 1}, {0, 3600, 1}}},
    {"d,day", {{0, 1}, {0, 86400, 1}}},
    {"hz,hertz", {{0, -1}, {0, 1, 1}}},
    {"mps", {{1, -1}, {0, 1, 1}}},
    {"kph,kmh", {{1, -1}, {3, 1, 3600}}},
    {"kn,kt,knot", {{1, -1}, {0, 1852, 3600}}},
    {"kg,kilogram", {{0, 0, 1}, {0, 1, 1}}},
    {"g,gram", {{0, 0, 1}, {-3, 1, 1}}},
    {"mg,milligram", {{0, 0, 1}, {-6, 1, 1}}},
    {"t,tonne", {{0, 0, 1}, {3, 1, 1}}},
    {"j,joule", {{2, -2, 1}, {0, 1, 1}}},
    {"kj,kilojoule", {{2, -2, 1}, {3, 1, 1}}},
    {"mj,megajoule", {{2, -2, 1}, {6, 1, 1}}},
    {"kcal", {{2, -2, 1}, {0, 4184, 1}}},
    {"w,watt", {{2, -3, 1}, {0, 1, 1}}},
    {"kw,kilowatt", {{2, -3, 1}, {3, 1, 1}}},
    {"rad,radian", {{[ANGLE] = 1}, {0, 1, 1}}},
    {"deg,degree,\u00B0,\u00BA,\xB0", {{[ANGLE] = 1}, {0, M_PI / 180, 1}}},
    {"turn,cycle", {{[ANGLE] = 1}, {0, 2 * M_PI, 1}}},
    {"px,pix,pixel", {{[PIXELS] = 1}, {0, 1, 1}}},
    {"length,bl", {{[BODY_LENGTHS] = 1}, {0, 1, 1}}},
    {"%,percent", {{0}, {-2, 1, 1}}},
};

static const struct {
    const char *unit, *kind, *examples;
} kinds[] = {
    {"m", "a length", "m, cm, mm or km"},
    {"s", "a time", "s, ms, min or h"},
    {"kg", "a mass", "kg, g or t"},
    {"rad", "an angle", "rad or deg"},
    {"m/s", "a speed", "m/s, cm/s, km/h or knots"},
    {"m/s2", "an acceleration", "m/s2 or cm/s2"},
    {"1/s", "a rate", "1/s, 1/min or Hz"},
    {"rad/s", "a rate of turning", "rad/s or deg/s"},
    {"m2", "an area", "m2 or cm2"},
    {"m3", "a volume", "m3 or litres"},
    {"1/m3", "a number per volume", "/m3 or /litre"},
    {"kg/m3", "a density", "kg/m3 or g/cm3"},
    {"J", "an energy", "J, kJ or kcal"},
    {"W", "a power", "W or kW"},
    {"lengths", "a share of the body's length", "lengths or %"},
    {"%", "a share", "%"},
};

static const Unit *find_symbol(const char *word) {
    for (size_t i = 0; i < COUNT_OF(symbols); i++) {
        if (index_in_list(symbols[i].names, word) >= 0) {
            return &symbols[i].unit;
        }
    }
    return NULL;
}

static void multiply(Unit *unit, const Unit *by, int power) {
    for (int i = 0; i < DIMENSIONS; i++) {
        unit->powers[i] += power * by->powers[i];
    }
    unit->to_si.tens += power * by->to_si.tens;
    for (int i = 0; i < abs(power); i++) {
        unit->to_si.times *= power > 0 ? by->to_si.times : by->to_si.per;
        unit->to_si.per *= power > 0 ? by->to_si.per : by->to_si.times;
    }
}

// In lower case, with plain digits for raised ones. False if it is too long for a unit.
static bool write_plainly(const char *text, char plain[LONGEST_UNIT]) {
    static const struct {
        const char *fancy;
        char plain;
    } pairs[] = {{"\u00B9", '1'}, {"\u00B2", '2'}, {"\u00B3", '3'},
                 {"\u207B", '-'}, {"\u00B7", ' '}, {"\u22C5", ' '}};
    size_t length = 0;
    for (; *text && length + 1 < LONGEST_UNIT; length++) {
        size_t i = 0;
        while (i < COUNT_OF(pairs) && strncmp(text, pairs[i].fancy, strlen(pairs[i].fancy)) != 0) {
            i++;
        }
        plain[length] =
            (char)(i < COUNT_OF(pairs) ? pairs[i].plain : tolower((unsigned char)*text));
        text += i < COUNT_OF(pairs) ? strlen(pairs[i].fancy) : 1;
    }
    plain[length] = '\0';
    return !*text;
}

// With `glued`, a closing s that has a negative power is a second, as in ms-1 for m/s.
static bool multiply_by_word(Unit *unit, char *word, int power, bool glued) {
    const size_t length = strlen(word);
    const bool ends_in_s = length > 1 && word[length - 1] == 's';
    if (glued && ends_in_s && power < 0) {
        multiply(unit, find_symbol("s"), power);
        word[length - 1] = '\0';
        power = 1;
    } else if (ends_in_s && length > 2 && !find_symbol(word)) {
        word[length - 1] = '\0';
    }
    const Unit *symbol = find_symbol(word);
    if (symbol) {
        multiply(unit, symbol, power);
    }
    return symbol != NULL;
}

// Reads such as ^2, -1 or **3, and gives 1 if there is none.
static int take_power(const char **at) {
    const char *sign = *at + (**at == '^' ? 1 : strncmp(*at, "**", 2) == 0 ? 2 : 0);
    const char *digit = sign + (*sign == '-');
    if (*digit < '1' || *digit > '3') {
        return 1;
    }
    *at = digit + 1;
    return (*sign == '-' ? -1 : 1) * (*digit - '0');
}

static bool read_unit(const char *text, bool glued, Unit *unit) {
    char plain[LONGEST_UNIT] = "";
    *unit = (Unit){.to_si = NO_CONVERSION};
    // A millijoule must not pass for a megajoule.
    bool ok = write_plainly(text, plain) && !strstr(text, "mJ");
    bool divides = false;
    for (const char *at = plain + (ok && strncmp(plain, "1/", 2) == 0); ok && *at;) {
        char word[LONGEST_UNIT];
        const size_t length = *at == '/' ? 1 : strcspn(at, " ._*/^-0123456789");
        snprintf(word, sizeof word, "%.*s", (int)length, at);
        at += length;
        const bool is_division = *word == '/' || strcmp(word, "per") == 0;
        ok = is_division ||
             multiply_by_word(unit, word, (divides ? -1 : 1) * take_power(&at), glued);
        divides = is_division;
        at += strspn(at, " ._*");
    }
    return ok && !divides;
}

bool is_unit(const char *text) {
    return *text && read_unit(text, false, &(Unit){0});
}

static bool same_kind(const Unit *a, const Unit *b) {
    return memcmp(a->powers, b->powers, sizeof a->powers) == 0;
}

// An index into `kinds`, or past its end.
static size_t kind_of(const char *text) {
    Unit unit;
    Unit known;
    size_t i = read_unit(text, false, &unit) ? 0 : COUNT_OF(kinds);
    while (i < COUNT_OF(kinds) &&
           !(read_unit(kinds[i].unit, false, &known) && same_kind(&unit, &known))) {
        i++;
    }
    return i;
}

static bool refuse_unit(const char *given, const char *wanted, Error *error) {
    Unit unit;
    const bool known = read_unit(given, false, &unit);
    if (known && unit.powers[PIXELS] != 0) {
        return FAIL_INPUT(error, "'%.40s' counts pixels, whose size is not known; convert to %s",
                          given, *wanted ? wanted : "a plain number");
    }
    const char *what = kind_of(given) < COUNT_OF(kinds) ? kinds[kind_of(given)].kind
                       : known                          ? "another kind of unit"
                                                        : "no known unit";
    if (!*wanted) {
        return FAIL_INPUT(error,
                          "'%.40s' is %s, and this is a plain number; write it without a unit",
                          given, what);
    }
    const size_t kind = kind_of(wanted);
    return FAIL_INPUT(error, "'%.40s' is %s; write %s, in %s", given, what,
                      kind < COUNT_OF(kinds) ? kinds[kind].kind : "the value",
                      kind < COUNT_OF(kinds) ? kinds[kind].examples : wanted);
}

bool unit_conversion(const char *given, const char *wanted, Conversion *conversion, Error *error) {
    *conversion = NO_CONVERSION;
    if (strcasecmp(given, wanted) == 0) {
        return true;
    }
    // Shares of a body's length or of a cycle may be percentages.
    if (strcmp(given, "%") == 0 && index_in_list("lengths,cycles", wanted) >= 0) {
        conversion->tens = -2;
        return true;
    }
    Unit from;
    Unit to;
    for (int glued = 0; glued < 2; glued++) {
        if (read_unit(wanted, false, &to) && read_unit(given, glued, &from) &&
            same_kind(&from, &to)) {
            multiply(&from, &to, -1);
            *conversion = from.to_si;
            return true;
        }
    }
    return refuse_unit(given, wanted, error);
}

static const char *after_digits(const char *at) {
    while (*at >= '0' && *at <= '9') {
        at++;
    }
    return at;
}

int number_length(const char *text) {
    const char *start = text + (*text == '+' || *text == '-');
    const char *end = after_digits(start);
    const bool has_point = *end == '.';
    end = has_point ? after_digits(end + 1) : end;
    if (end == start + has_point) {
        return 0;
    }
    if (*end == 'e' || *end == 'E') {
        const char *exponent = end + 1 + (end[1] == '+' || end[1] == '-');
        end = after_digits(exponent) > exponent ? after_digits(exponent) : end;
    }
    return (int)(end - text);
}

const char *unit_after_number(const char *text) {
    const char *end = text + number_length(text);
    if (end == text || !*end) {
        return NULL;
    }
    const char *unit = end + strspn(end, " \t");
    const unsigned char first = (unsigned char)*unit;
    const bool could_be =
        isalpha(first) || first >= 0x80 || first == '%' || first == '/' || !strncmp(unit, "1/", 2);
    return could_be ? unit : NULL;
}

const char *unit_within(const char *text) {
    const char *unit = NULL;
    for (; *text && !unit; text += strspn(text, " \t")) {
        unit = unit_after_number(text);
        text += strcspn(text, " \t");
    }
    return unit;
}

// Up to 15 digits and a power of ten up to 22 are exact as doubles, so one operation rounds them
// rightly (Clinger 1990). False for any other text. With strtod alone, a long table in cm takes
// three times as long to read.
static bool parse_short(const char *text, int tens, double *value) {
    static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                    1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    const char *at = text + (*text == '-');
    int64_t whole = 0;
    int digits = 0;
    for (bool after_point = false; *at && digits <= 15; at++) {
        if (*at >= '0' && *at <= '9') {
            whole = 10 * whole + (*at - '0');
            digits++;
            tens -= after_point;
        } else if (*at == '.' && !after_point) {
            after_point = true;
        } else {
            return false;
        }
    }
    if (digits == 0 || digits > 15 || abs(tens) >= (int)COUNT_OF(powers)) {
        return false;
    }
    *value = tens < 0 ? (double)whole / powers[-tens] : (double)whole * powers[tens];
    *value = *text == '-' ? -*value : *value;
    return true;
}

static bool parse_shifted(const char *text, int tens, double *value, Error *error) {
    if (!parse_real(text, value, error)) {
        return false;
    }
    const size_t digits = tens != 0 ? strcspn(text, "eE") : 0;
    if (digits > 0) {
        const long exponent = text[digits] ? strtol(text + digits + 1, NULL, 10) : 0;
        SCOPED char *shifted =
            format_string("%.*se%.0f", (int)digits, text, (double)exponent + tens);
        *value = strtod(shifted, NULL);
    }
    return true;
}

bool parse_converted(const char *text, Conversion conversion, double *value, Error *error) {
    if (!parse_short(text, conversion.tens, value) &&
        !parse_shifted(text, conversion.tens, value, error)) {
        return false;
    }
    *value = *value * conversion.times / conversion.per;
    return isfinite(*value) || FAIL_INPUT(error, "'%.80s' is too large; write a smaller one", text);
}

bool parse_quantity(const char *text, const char *wanted, double *value, Error *error) {
    const char *unit = unit_after_number(text);
    if (!unit) {
        return parse_real(text, value, error);
    }
    Conversion conversion;
    SCOPED char *number = format_string("%.*s", number_length(text), text);
    return unit_conversion(unit, wanted, &conversion, error) &&
           parse_converted(number, conversion, value, error);
}
