#include "input/text/nearest.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>

enum { LETTERS_COMPARED = 64 };

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

static bool same(char a, char b) {
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

// Insertions, deletions, changes and swaps of adjacent letters, whatever their case.
static size_t edit_distance(const char *a, const char *b) {
    const size_t rows = strnlen(a, LETTERS_COMPARED);
    const size_t columns = strnlen(b, LETTERS_COMPARED);
    size_t cost[LETTERS_COMPARED + 1][LETTERS_COMPARED + 1];
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            cost[i][j] = least(least(cost[i - 1][j], cost[i][j - 1]) + 1,
                               cost[i - 1][j - 1] + !same(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && same(a[i - 1], b[j - 2]) && same(a[i - 2], b[j - 1])) {
                cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
            }
        }
    }
    return cost[rows][columns];
}

void nearest_offer(Nearest *nearest, const char *known) {
    size_t distance = edit_distance(nearest->typed, known);
    // A word cut short is a better guess than its many missing letters suggest.
    if (strlen(nearest->typed) >= 4 && strstr(known, nearest->typed)) {
        distance = least(distance, 2);
    }
    if (!nearest->best || distance < nearest->distance) {
        nearest->best = known;
        nearest->distance = distance;
    }
}
