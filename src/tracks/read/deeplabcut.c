// DeepLabCut's CSV. Its header has a row each for the scorer, the individuals (if there are
// several), the body parts and the coordinates, and each later row begins with its frame.
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "input/table/table.h"
#include "store/checksum.h"
#include "tracks/read/read.h"

#define NO_LIKELIHOOD SIZE_MAX

// One body part of one animal. Its x, its y and any z are in cells side by side.
typedef struct {
    size_t part, first_cell, likelihood_cell;
    char *individual; // NULL if the file has one animal
} PosePoint;

typedef struct {
    Recording *recording;
    TableReader *table;
    Strings parts;
    LIST(PosePoint) points;
    int64_t unlikely; // positions that were left out for their likelihood
} PoseTable;

static bool is_word(const char *cell, const char *word) {
    return strcasecmp(cell, word) == 0;
}

static bool recognise(const void *context, char *const *headings, size_t count,
                      ColumnContent *contents) {
    (void)context;
    const bool is_one = count >= 3 && is_word(headings[0], "coords");
    for (size_t i = 0; is_one && i < count; i++) {
        contents[i] = HOLDS_NUMBERS;
    }
    return is_one;
}

static bool open_table(PoseTable *pose, Error *error) {
    table_close(pose->table);
    pose->table = table_open(pose->recording->path, (Recogniser){recognise}, error);
    return pose->table != NULL;
}

// Leaves the cells empty if no line above the header begins with the word.
static void split_title(const PoseTable *pose, const char *word, LineCells *cells) {
    const TableHeader *header = table_header(pose->table);
    for (size_t line = header->line; line-- > 0;) {
        if (cells_split(cells, table_title(pose->table, line), header->separator) &&
            is_word(cell_at(cells, 0), word)) {
            return;
        }
    }
    cells->list.count = 0;
}

static const char *heading_at(const PoseTable *pose, size_t cell) {
    const Strings *headings = &table_header(pose->table)->headings;
    return cell < headings->count ? headings->items[cell] : "";
}

static size_t number_of_part(PoseTable *pose, IndexMap *numbers, const char *name) {
    const uint64_t key = checksum_of(name, 1, 0, strlen(name));
    if (index_map_find(numbers, key) == INDEX_ABSENT) {
        index_map_add(numbers, key);
        LIST_PUSH(pose->parts, copy_string(name));
    }
    return index_map_find(numbers, key);
}

// The individual called "single" holds landmarks, such as the corners of the arena.
static bool find_points(PoseTable *pose, Error *error) {
    LineCells individuals = {0};
    LineCells parts = {0};
    IndexMap numbers = {0};
    split_title(pose, "individuals", &individuals);
    split_title(pose, "bodyparts", &parts);
    const size_t dimensions = is_word(heading_at(pose, 1 + Z), "z") ? 3 : 2;
    pose->recording->facts = (FileFacts){"DeepLabCut's CSV", (int)dimensions};
    for (size_t cell = 1; cell < parts.list.count; cell++) {
        const char *individual = cell_at(&individuals, cell);
        if (is_word(heading_at(pose, cell), "x") && is_word(heading_at(pose, cell + 1), "y") &&
            !is_word(individual, "single")) {
            const bool is_judged = is_word(heading_at(pose, cell + dimensions), "likelihood");
            LIST_PUSH(pose->points,
                      (PosePoint){number_of_part(pose, &numbers, cell_at(&parts, cell)), cell,
                                  is_judged ? cell + dimensions : NO_LIKELIHOOD,
                                  *individual ? copy_string(individual) : NULL});
        }
    }
    index_map_release(&numbers);
    cells_release(&individuals);
    cells_release(&parts);
    if (pose->points.count == 0) {
        error_set(error, STATUS_BAD_INPUT,
                  "no row of 'bodyparts' stands above columns x and y; export it again");
        return table_blame(pose->table, error);
    }
    return true;
}

// NAN for a gap.
static bool read_cell(PoseTable *pose, const TableRow *row, size_t cell, double *value,
                      Error *error) {
    *value = (double)NAN;
    if (cell_is_gap(cell_at(row->cells, cell)) ||
        table_number(pose->table, cell, NO_CONVERSION, "", value, error)) {
        return true;
    }
    error_prefix(error, "column %zu: ", cell + 1);
    return table_blame(pose->table, error);
}

static bool read_point(PoseTable *pose, const TableRow *row, const PosePoint *point, Vec3 *place,
                       Error *error) {
    double likelihood = 1;
    bool ok = point->likelihood_cell == NO_LIKELIHOOD ||
              read_cell(pose, row, point->likelihood_cell, &likelihood, error);
    *place = vec3(0, 0, 0);
    for (size_t axis = 0; ok && axis < (size_t)pose->recording->facts.dimensions; axis++) {
        ok = read_cell(pose, row, point->first_cell + axis, &place->at[axis], error);
    }
    if (likelihood < pose->recording->options->likelihood && !isnan(place->x)) {
        pose->unlikely++;
        *place = UNSEEN;
    }
    return ok;
}

// It takes a pass of its own, unless there is nothing to choose.
static bool choose_part(PoseTable *pose, size_t *part, Error *error) {
    SCOPED size_t *times_seen = allocate(pose->parts.count, sizeof *times_seen);
    bool ok = true;
    if (!pose->recording->options->point && pose->parts.count > 1) {
        TableRow row;
        while (ok && (ok = table_next(pose->table, &row, error)) && row.cells) {
            for (size_t i = 0; ok && i < pose->points.count; i++) {
                Vec3 place;
                ok = read_point(pose, &row, &pose->points.items[i], &place, error);
                times_seen[pose->points.items[i].part] += isnan(place.x) ? 0 : 1;
            }
        }
        pose->unlikely = 0;
        ok = ok && open_table(pose, error);
    }
    ok = ok && (recording_choose_part(pose->recording, &pose->parts, times_seen, part, error) ||
                table_blame(pose->table, error));
    return ok;
}

static bool add_row(PoseTable *pose, const TableRow *row, size_t part, Error *error) {
    Recording *recording = pose->recording;
    FrameStamp moment = {.time = (double)NAN};
    bool ok = read_cell(pose, row, 0, &moment.frame, error) &&
              (recording_move_to(recording, moment, error) || table_blame(pose->table, error));
    for (size_t i = 0; ok && i < pose->points.count; i++) {
        const PosePoint *point = &pose->points.items[i];
        if (point->part == part) {
            const int64_t animal = point->individual
                                       ? recording_animal(recording, point->individual)
                                       : recording_unnamed_animal(recording, 0);
            Vec3 place;
            ok =
                read_point(pose, row, point, &place, error) &&
                (recording_add(recording, animal, place, error) || table_blame(pose->table, error));
        }
    }
    return ok;
}

static bool read_poses(PoseTable *pose, Error *error) {
    Recording *recording = pose->recording;
    size_t part = 0;
    TableRow row;
    bool ok = find_points(pose, error) && choose_part(pose, &part, error);
    while (ok && (ok = table_next(pose->table, &row, error)) && row.cells) {
        ok = add_row(pose, &row, part, error);
    }
    if (ok) {
        table_add_warnings(pose->table, &recording->warnings);
    }
    if (pose->unlikely > 0) {
        text_add(&recording->warnings,
                 "%s: %lld position(s) are left out for a likelihood below %g; --likelihood "
                 "changes that\n",
                 recording->path, (long long)pose->unlikely, recording->options->likelihood);
    }
    return ok;
}

bool read_deeplabcut(Recording *recording, bool *is_one, Error *error) {
    PoseTable pose = {recording};
    *is_one = open_table(&pose, error) && is_word(heading_at(&pose, 0), "coords");
    const bool ok = !*is_one || read_poses(&pose, error);
    table_close(pose.table);
    strings_release(&pose.parts);
    for (size_t i = 0; i < pose.points.count; i++) {
        free(pose.points.items[i].individual);
    }
    free(pose.points.items);
    return ok;
}
