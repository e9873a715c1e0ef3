#include "input/table/lammps.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"

#define ATOMS "ITEM: ATOMS "
#define BOUNDS "ITEM: BOX BOUNDS"
// Punctuation, which the names of columns are read without.
#define SCALED_MARK "*'"

bool is_lammps_item(const char *line) {
    return strncmp(line, "ITEM: ", strlen("ITEM: ")) == 0;
}

void lammps_take_line(LammpsBox *box, const char *line) {
    if (is_lammps_item(line)) {
        box->in_atoms = strncmp(line, ATOMS, strlen(ATOMS)) == 0;
        box->in_bounds = strncmp(line, BOUNDS, strlen(BOUNDS)) == 0;
        box->bounds_read = box->in_bounds ? 0 : box->bounds_read;
    } else if (box->in_bounds && box->bounds_read < AXES) {
        char *end = NULL;
        box->low.at[box->bounds_read] = strtod(line, &end);
        box->high.at[box->bounds_read++] = strtod(end, &end);
        box->is_tilted |= strtod(end, NULL) != 0;
    }
}

char *lammps_headings(const char *line) {
    if (strncmp(line, ATOMS, strlen(ATOMS)) != 0) {
        return NULL;
    }
    SCOPED char *words = copy_string(line + strlen(ATOMS));
    Text headings = {0};
    text_clear(&headings);
    FOR_WORDS(word, words, " ") {
        const bool scaled = index_in_list("xs,ys,zs,xsu,ysu,zsu", word) >= 0;
        text_add(&headings, scaled ? "%.1s" SCALED_MARK " " : "%s ", word);
    }
    return headings.chars;
}

int lammps_scaled_axis(const char *heading) {
    if (*heading < 'x' || *heading > 'z' || strcmp(heading + 1, SCALED_MARK) != 0) {
        return AXES;
    }
    return *heading - 'x';
}
