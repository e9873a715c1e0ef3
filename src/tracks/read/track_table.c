// Tracks in a table of text: a row for each animal in each frame, or for each frame.
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "input/table/columns.h"
#include "tracks/read/read.h"

enum { FRAME = AXES, TIME, ID, COLUMNS };

static const TableColumn usual_columns[COLUMNS] = {
    {"x", "m", true, PLACE_SPELLINGS("x", "0", "1") ",easting,east"},
    {"y", "m", true, PLACE_SPELLINGS("y", "1", "2") ",northing,north"},
    {"z", "m", false, PLACE_SPELLINGS("z", "2", "3"), .stand_ins = "depth", .factor = -1},
    {"frame", .spellings = FRAME_SPELLINGS},
    {"time", .spellings = TIME_SPELLINGS},
    {"id", .spellings = ID_SPELLINGS},
};

typedef struct {
    Recording *recording;
    TableColumn columns[COLUMNS];
    char *names[AXES][2]; // of a body part's columns: the part first, and the axis first
    ColumnReader *reader;
    Vec3 factors;   // from each column's unit to that of x
    double seconds; // in the unit of the times
    LIST(int64_t) members;
    int64_t rows;
    ShortText labels[2]; // the last frame and time, which long tables repeat
    double numbers[2];
} TrackTable;

static bool open_columns(TrackTable *table, const char *point, Error *error) {
    for (int axis = 0; point && axis < AXES; axis++) {
        char **names = table->names[axis];
        names[0] = format_string("%s %s", point, usual_columns[axis].name);
        names[1] = format_string("%s %s", usual_columns[axis].name, point);
        for (int i = 0; i < 2; i++) {
            names[i][0] = (char)tolower((unsigned char)names[i][0]);
        }
        table->columns[axis] = (TableColumn){names[0], "m", axis != Z, names[1]};
    }
    columns_close(table->reader);
    const TableForm form = {table->columns, COLUMNS, "x,y", .may_be_wide = true,
                            .as_written = true};
    table->reader = columns_open(table->recording->path, form, error);
    if (!table->reader && strstr(error->message, "it could be")) {
        const Error cause = *error;
        error_set(error, cause.status,
                  "%.1500s, or choose a body part with --point, or number the animals as in x1, x2",
                  cause.message);
    }
    return table->reader != NULL;
}

static bool has_heading(const ColumnReader *reader, const char *start) {
    const Strings *headings = &columns_header(reader)->headings;
    size_t i = 0;
    while (i < headings->count && !heading_after(headings->items[i], start)) {
        i++;
    }
    return i < headings->count;
}

// TRex's plain X and Y are of the head, which flips from end to end where its posture is unsure.
static bool open_table(TrackTable *table, Error *error) {
    const char *point = table->recording->options->point;
    if (!open_columns(table, point, error)) {
        const bool means_plain = point && strcasecmp(point, "head") == 0;
        memcpy(table->columns, usual_columns, sizeof usual_columns);
        return means_plain && open_columns(table, NULL, &(Error){0}) &&
               has_heading(table->reader, "xwcentroid");
    }
    return point || !has_heading(table->reader, "xwcentroid") ||
           open_columns(table, "wcentroid", error);
}

// The size of a column's unit in `wanted`; 0 if it names none, or pixels.
static bool unit_size(const ColumnReader *reader, size_t column, const char *wanted, double *size,
                      Error *error) {
    const HeadingTail *tail = &columns_place(reader, column)->tail;
    Conversion conversion = NO_CONVERSION;
    *size = 0;
    if (!columns_has(reader, column) || tail->kind == TAIL_EMPTY ||
        (column != TIME && has_unknown_size(tail->unit.chars))) {
        return true;
    }
    return (unit_conversion(tail->unit.chars, wanted, &conversion, error) &&
            parse_converted("1", conversion, size, error)) ||
           columns_blame(reader, column, error);
}

static bool find_units(TrackTable *table, Error *error) {
    const ColumnReader *reader = table->reader;
    FileFacts *facts = &table->recording->facts;
    facts->dimensions = columns_has(reader, Z) ? 3 : 2;
    for (size_t axis = 0; axis < (size_t)facts->dimensions; axis++) {
        double size = 0;
        if (!unit_size(reader, axis, "m", &size, error)) {
            return false;
        }
        facts->scale = axis == X ? size : facts->scale;
        if ((size > 0) != (facts->scale > 0)) {
            error_set(error, STATUS_BAD_INPUT,
                      "only one of it and x has a unit of length; give both one, or neither");
            return columns_blame(reader, axis, error);
        }
        table->factors.at[axis] = size > 0 ? size / facts->scale : 1;
    }
    const bool ok = unit_size(reader, TIME, "s", &table->seconds, error);
    table->seconds = table->seconds > 0 ? table->seconds : 1;
    return ok;
}

static bool check_layout(const TrackTable *table, Error *error) {
    if (columns_members(table->reader) > 1 && columns_has(table->reader, ID)) {
        error_set(error, STATUS_BAD_INPUT,
                  "a row has an id, and several places too; name one of them x and y");
        return columns_blame(table->reader, ID, error);
    }
    return true;
}

// An empty cell repeats the one above.
static double label_number(TrackTable *table, const TableRecord *record, size_t column) {
    const char *label = record->labels[column];
    ShortText *last = &table->labels[column - FRAME];
    double *number = &table->numbers[column - FRAME];
    if (*label && strcmp(label, last->chars) != 0) {
        const size_t length = strnlen(label, sizeof last->chars - 1);
        memcpy(last->chars, label, length);
        last->chars[length] = '\0';
        *number = unit_after_number(label) ? (double)NAN : cell_as_number(label);
    }
    return *number;
}

static bool begin_row(TrackTable *table, const TableRecord *record, Error *error) {
    const ColumnReader *reader = table->reader;
    FrameStamp moment = {label_number(table, record, FRAME),
                         label_number(table, record, TIME) * table->seconds};
    table->rows += table->rows > 0 ? record->row.empty_before : 0;
    if (!columns_has(reader, FRAME) && !columns_has(reader, TIME)) {
        moment.frame = (double)(columns_has(reader, ID) ? record->row.block : table->rows);
    }
    table->rows++;
    if (columns_has(reader, FRAME) && isnan(moment.frame)) {
        error_set(error, STATUS_BAD_INPUT, "'%.80s' is no number; write the frame's",
                  record->labels[FRAME]);
        return columns_blame(reader, FRAME, error);
    }
    return recording_move_to(table->recording, moment, error) || columns_blame_line(reader, error);
}

static bool add_record(TrackTable *table, const TableRecord *record, int64_t *nameless,
                       Error *error) {
    Recording *recording = table->recording;
    const bool has_ids = columns_has(table->reader, ID);
    if (has_ids && cell_is_gap(record->labels[ID])) {
        *nameless += record->lacking == NO_CELL;
        return true;
    }
    if (!has_ids && record->member == table->members.count) {
        LIST_PUSH(table->members, recording_unnamed_animal(recording, record->member));
    }
    INVARIANT(has_ids || table->members.items);
    const int64_t animal = has_ids ? recording_animal(recording, record->labels[ID])
                                   : table->members.items[record->member];
    const double *at = record->values;
    const Vec3 position =
        vec3(at[X] * table->factors.x, at[Y] * table->factors.y, at[Z] * table->factors.z);
    return record->lacking != NO_CELL || recording_add(recording, animal, position, error) ||
           columns_blame_line(table->reader, error);
}

static void warn_of_lone_coordinate(const TrackTable *table) {
    const TableHeader *header = columns_header(table->reader);
    for (size_t i = 0; columns_members(table->reader) > 1 && i < header->headings.count; i++) {
        const char *heading = header->headings.items[i];
        if (header->contents[i] == HOLDS_UNKNOWN &&
            (heading_after(heading, "x") || heading_after(heading, "y"))) {
            text_add(&table->recording->warnings,
                     "%s: the column '%.80s' has no partner, so that animal is left out\n",
                     table->recording->path, heading);
            return;
        }
    }
}

static bool read_rows(TrackTable *table, Error *error) {
    Recording *recording = table->recording;
    int64_t nameless = 0;
    TableRecord record;
    bool ok = columns_next(table->reader, &record, error);
    while (ok && record.row.cells) {
        ok = (record.member > 0 || begin_row(table, &record, error)) &&
             add_record(table, &record, &nameless, error) &&
             columns_next(table->reader, &record, error);
    }
    if (nameless > 0) {
        text_add(&recording->warnings, "%s: %lld position(s) have no id, and are left out\n",
                 recording->path, (long long)nameless);
    }
    if (ok) {
        columns_report(table->reader, (TableReport){&recording->notes, &recording->warnings});
        warn_of_lone_coordinate(table);
    }
    return ok;
}

bool read_track_table(Recording *recording, Error *error) {
    TrackTable table = {recording, .numbers = {(double)NAN, (double)NAN}};
    memcpy(table.columns, usual_columns, sizeof usual_columns);
    recording->facts.format = "a table";
    const bool ok = open_table(&table, error) && check_layout(&table, error) &&
                    find_units(&table, error) && read_rows(&table, error);
    columns_close(table.reader);
    for (int axis = 0; axis < AXES; axis++) {
        free(table.names[axis][0]);
        free(table.names[axis][1]);
    }
    free(table.members.items);
    return ok;
}
