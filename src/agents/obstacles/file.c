// Reads an obstacle section's table: rocks, or the corners of walls or polygons. Not collective.
#include "agents/obstacles/layout.h"

#include <stdlib.h>
#include <string.h>

enum { RADIUS = 2, HEIGHT, ID = 2, SHAPE, MOST_WATCHED = 64 };
#define LARGEST_RADIUS 1e8

#define X_AND_Y                                                                                    \
    {"x", "m", true, PLACE_SPELLINGS("x", "0", "1") ",easting,east"}, {                            \
        "y", "m", true, PLACE_SPELLINGS("y", "1", "2") ",northing,north"                           \
    }

static const TableColumn of_rocks[] = {
    X_AND_Y,
    {"radius", "m", false, "r,rad,radii,rockradius", "size,width,extent,d", "diameter,diam,dia",
     0.5},
    {"z", "m", true, PLACE_SPELLINGS("z", "2", "3"), .stand_ins = "depth", .factor = -1}};

static const TableColumn of_corners[] = {
    X_AND_Y,
    {"id"},
    {"shape", .spellings = "shapeid,wall,wallid,polygon,polygonid,poly,polyid,obstacle,obstacleid,"
                           "line,lineid,outline,ring,part,piece,group,groupid,object,objectid,"
                           "feature,featureid,fid,segment,segmentid,l2,l1,name,label"}};

static bool add_point(const ColumnReader *reader, FilePoints *points, FilePoint point,
                      Error *error) {
    // A closing corner that repeats the first does not count towards the limit.
    if (points->count == 2 * (size_t)MAX_OBSTACLE_POINTS) {
        error_set(error, STATUS_BAD_INPUT,
                  "more than the limit of %d rocks and corners in all; remove some",
                  MAX_OBSTACLE_POINTS);
        return columns_blame_line(reader, error);
    }
    LIST_PUSH(*points, point);
    return true;
}

static bool read_rocks(ColumnReader *reader, const ObstacleKeys *keys, FilePoints *points,
                       Error *error) {
    TableRecord record;
    while (columns_next(reader, &record, error)) {
        if (!record.row.cells) {
            return true;
        }
        const double *values = record.values;
        const double radius = columns_has(reader, RADIUS) ? values[RADIUS] : keys->radius.values.x;
        if (!columns_check_whole(reader, &record, error)) {
            return false;
        }
        if (!(radius > 0 && radius <= LARGEST_RADIUS)) {
            return FAIL_COLUMN(error, reader, RADIUS,
                               "%g is out of range; write above 0, up to %g m", radius,
                               LARGEST_RADIUS);
        }
        const FilePoint rock = {vec3(values[X], values[Y], values[HEIGHT]), radius, record.row.line,
                                .begins_shape = true};
        if (!add_point(reader, points, rock, error)) {
            return false;
        }
    }
    return false;
}

// For the first cells of the rows, and for the two columns that may name shapes.
typedef struct {
    size_t count, cells[MOST_WATCHED];
    Text last[MOST_WATCHED];
    LIST(uint64_t) changes; // by point: a bit for each cell that differs from the one above
} CellChanges;

// 1 and 1.0 are one id. An empty cell repeats the one above, as a merged cell does.
static bool same_label(const char *above, const char *label) {
    char *ends[2];
    return !*label || strcmp(above, label) == 0 ||
           (strtod(above, &ends[0]) == strtod(label, &ends[1]) && *above && !*ends[0] && !*ends[1]);
}

static void watch_cells(CellChanges *watch, const LineCells *row) {
    uint64_t changes = 0;
    for (size_t i = 0; i < watch->count; i++) {
        const char *label = cell_at(row, watch->cells[i]);
        if (!same_label(text_string(&watch->last[i]), label)) {
            changes |= UINT64_C(1) << i;
            text_clear(&watch->last[i]);
            text_add_bytes(&watch->last[i], label, strlen(label));
        }
    }
    LIST_PUSH(watch->changes, changes);
}

// MATLAB and R part outlines by a row of NaN or NA, which counts as a blank one.
static bool read_corners(ColumnReader *reader, FilePoints *points, CellChanges *watch,
                         Error *error) {
    TableRecord record;
    for (int64_t blanks = 0; columns_next(reader, &record, error);) {
        if (!record.row.cells) {
            return true;
        }
        blanks += record.row.blanks_before;
        if (cell_is_gap(record.labels[X]) && cell_is_gap(record.labels[Y]) &&
            (*record.labels[X] || !*record.labels[ID])) {
            blanks++;
            continue;
        }
        const FilePoint corner = {vec3(record.values[X], record.values[Y], 0), 0, record.row.line,
                                  blanks};
        if (!columns_check_whole(reader, &record, error) ||
            !add_point(reader, points, corner, error)) {
            return false;
        }
        watch_cells(watch, record.row.cells);
        blanks = 0;
    }
    return false;
}

// The number of shapes as they are marked, or 0 if any would have too few corners.
static size_t count_shapes(FilePoints *points, size_t fewest) {
    size_t shapes = 0;
    size_t first = 0;
    points->items[0].begins_shape = true;
    for (size_t i = 1; i <= points->count; i++) {
        if (i == points->count || points->items[i].begins_shape) {
            if (i - first < fewest) {
                return 0;
            }
            first = i;
            shapes++;
        }
    }
    return shapes;
}

static size_t part_by_cell(FilePoints *points, const CellChanges *watch, size_t index,
                           size_t fewest) {
    for (size_t i = 0; i < watch->changes.count; i++) {
        points->items[i].begins_shape = watch->changes.items[i] >> index & 1;
    }
    return count_shapes(points, fewest);
}

// A file may have a blank line after every row, and then only more of them count.
static size_t part_by_blanks(FilePoints *points, size_t fewest) {
    int64_t usual = INT64_MAX;
    for (size_t i = 1; i < points->count; i++) {
        usual = points->items[i].blanks_before < usual ? points->items[i].blanks_before : usual;
    }
    for (size_t i = 1; i < points->count; i++) {
        points->items[i].begins_shape = points->items[i].blanks_before > usual;
    }
    return count_shapes(points, fewest);
}

static size_t part_by_rows(FilePoints *points, size_t fewest) {
    for (size_t i = 1; i < points->count; i++) {
        points->items[i].begins_shape = points->items[i].line != points->items[i - 1].line;
    }
    return count_shapes(points, fewest);
}

static void join_all(FilePoints *points) {
    for (size_t i = 0; i < points->count; i++) {
        points->items[i].begins_shape = i == 0;
    }
}

// With nothing known to name the shapes, blank rows part them.
static void part_unnamed(const ColumnReader *reader, const char *path, FilePoints *points,
                         const CellChanges *watch, size_t fewest, Text *warnings) {
    const TableHeader *header = columns_header(reader);
    const char *likely = NULL;
    for (size_t i = watch->count; i-- > 2;) {
        if (header->contents[watch->cells[i]] == HOLDS_UNKNOWN &&
            part_by_cell(points, watch, i, fewest) > 1) {
            likely = header->headings.items[watch->cells[i]];
        }
    }
    const size_t shapes = part_by_blanks(points, fewest);
    if (shapes > 1) {
        text_add(warnings,
                 "%s: blank rows part it into %zu shapes; add a column 'id' to say which corners "
                 "belong together\n",
                 path, shapes);
        return;
    }
    join_all(points);
    if (likely) {
        text_add(
            warnings,
            "%s:%zu: the column '%.80s' is ignored, so all corners make one shape; name it 'id' "
            "if it tells shapes apart\n",
            path, header->line + 1, likely);
    } else if (shapes == 0 && points->count >= fewest) {
        text_add(warnings,
                 "%s: its blank rows are ignored, so all corners make one shape; add a column 'id' "
                 "to tell shapes apart\n",
                 path);
    }
}

// Either column may number the corners instead, and is then of no use.
static void part_shapes(ColumnReader *reader, const ObstacleKeys *keys, FilePoints *points,
                        const CellChanges *watch, Text *warnings) {
    const size_t fewest = keys->shape == OBSTACLE_WALL ? 2 : 3;
    if (columns_members(reader) > 1) {
        part_by_rows(points, fewest);
        return;
    }
    const bool has_id = columns_has(reader, ID);
    const size_t by_id = has_id ? part_by_cell(points, watch, 0, fewest) : 0;
    if (by_id == 0 && part_by_cell(points, watch, 1, fewest) > (has_id ? 0 : 1) &&
        columns_has(reader, SHAPE)) {
        columns_ignore(reader, ID);
        return;
    }
    columns_ignore(reader, SHAPE);
    if (has_id) {
        part_by_cell(points, watch, 0, fewest);
    } else {
        part_unnamed(reader, keys->file, points, watch, fewest, warnings);
    }
}

static bool read_outlines(ColumnReader *reader, const ObstacleKeys *keys, FilePoints *points,
                          Text *warnings, Error *error) {
    CellChanges watch = {2, {columns_place(reader, ID)->cell, columns_place(reader, SHAPE)->cell}};
    for (size_t cell = 0;
         cell < columns_header(reader)->headings.count && watch.count < MOST_WATCHED; cell++) {
        if (columns_header(reader)->contents[cell] == HOLDS_UNKNOWN) {
            watch.cells[watch.count++] = cell;
        }
    }
    SCOPED Text unwanted = {0};
    const bool ok = read_corners(reader, points, &watch, error);
    if (ok && points->count > 0) {
        part_shapes(reader, keys, points, &watch, warnings ? warnings : &unwanted);
    }
    for (size_t i = 0; i < watch.count; i++) {
        text_release(&watch.last[i]);
    }
    free(watch.changes.items);
    return ok;
}

bool obstacle_file_read(const ObstacleKeys *keys, int dimensions, FilePoints *points,
                        TableReport report, Error *error) {
    const bool rocks = keys->shape == OBSTACLE_ROCK;
    const TableForm form = !rocks ? (TableForm){of_corners, COUNT_OF(of_corners), "x,y", true}
                           : dimensions == 3
                               ? (TableForm){of_rocks, HEIGHT + 1, "x,y,z;x,y,z,radius"}
                               : (TableForm){of_rocks, HEIGHT, "x,y;x,y,radius"};
    ColumnReader *reader = columns_open(keys->file, form, error);
    const bool ok = reader && (rocks ? read_rocks(reader, keys, points, error)
                                     : read_outlines(reader, keys, points, report.warnings, error));
    if (ok) {
        columns_report(reader, report);
    }
    columns_close(reader);
    return ok;
}
