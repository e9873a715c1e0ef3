#include "input/table/lammps.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"

#define ATOMS "ITEM: ATOMS "

static bool begins_with(const char *line, const char *start) {
    return strncmp(line, start, strlen(start)) == 0;
}

bool is_lammps_item(const char *line) {
    return begins_with(line, "ITEM: ");
}

// False if the box is tilted.
static bool read_bounds(char *const *lines, LammpsBox *box) {
    bool is_upright = true;
    for (int axis = 0; axis < AXES; axis++) {
        char *end = NULL;
        box->low.at[axis] = strtod(lines[axis], &end);
        box->size.at[axis] = strtod(end, &end) - box->low.at[axis];
        is_upright &= strtod(end, NULL) == 0;
    }
    return is_upright && isfinite(vec3_length(box->size));
}

bool lammps_make_header(Strings *lines, LammpsBox *box, Error *error) {
    bool has_box = false;
    size_t line = 0;
    for (; line + 1 < lines->count && !begins_with(lines->items[line], ATOMS); line++) {
        if (begins_with(lines->items[line], "ITEM: BOX BOUNDS") && line + AXES < lines->count) {
            has_box = read_bounds(lines->items + line + 1, box);
        }
        *lines->items[line] = '\0';
    }
    char *headings = lines->items[line];
    if (!begins_with(headings, ATOMS)) {
        return FAIL_INPUT(error, "it begins like a LAMMPS dump, but lists no atoms; dump them");
    }
    SCOPED char *words = copy_string(headings + strlen(ATOMS));
    size_t cell = 0;
    FOR_WORDS(word, words, " ") {
        cell++;
        if (index_in_list("xs,ys,zs,xsu,ysu,zsu", word) >= 0) {
            box->scaled_cells[*word - 'x'] = cell;
            word[1] = '\0';
            if (!has_box) {
                return FAIL_INPUT(error, "its box is tilted or not given; dump x, y and z");
            }
        }
        headings = stpcpy(stpcpy(headings, word), " ");
    }
    return true;
}

double lammps_unscaled(const LammpsBox *box, size_t cell, double value) {
    for (int axis = 0; axis < AXES; axis++) {
        if (box->scaled_cells[axis] == cell + 1) {
            return box->low.at[axis] + value * box->size.at[axis];
        }
    }
    return value;
}
