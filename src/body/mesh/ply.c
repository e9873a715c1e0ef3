// PLY, as text or binary: the vertices' x, y and z, and faces or strips of triangles.
#include <inttypes.h>

#include "body/mesh/ply_header.h"
#include "body/mesh/polygons.h"
#include "body/mesh/words.h"

typedef struct {
    PlyHeader header;
    Polygons *polygons;
    MeshWords words;      // of a text
    const char *at, *end; // of binary rows
    bool ran_out;
    bool rows_are_lines; // so far
} PlyReader;

static double decode(const char *at, PlyType type, bool big_endian) {
    if (type.is_real) {
        return real_at(at, type.bytes, big_endian);
    }
    const uint64_t bits = bits_at(at, type.bytes, big_endian);
    const uint64_t sign = (uint64_t)type.is_signed << (8 * type.bytes - 1);
    return bits & sign ? -(double)(~bits & (sign - 1)) - 1 : (double)bits;
}

static bool skip_value(PlyReader *ply, PlyType type) {
    if (ply->header.format == PLY_ASCII) {
        ply->ran_out = !words_next(&ply->words);
    } else {
        ply->ran_out = (size_t)(ply->end - ply->at) < type.bytes;
        ply->at += ply->ran_out ? 0 : type.bytes;
    }
    return !ply->ran_out;
}

static bool read_value(PlyReader *ply, PlyType type, double *value) {
    if (!skip_value(ply, type)) {
        return false;
    }
    if (ply->header.format == PLY_ASCII) {
        return word_number(&ply->words, value);
    }
    *value = decode(ply->at - type.bytes, type, ply->header.format == PLY_BIG_ENDIAN);
    return true;
}

static bool read_whole(PlyReader *ply, PlyType type, double least, int64_t *whole) {
    double value = 0;
    const bool ok = read_value(ply, type, &value) && value >= least && value < UINT32_MAX &&
                    value == floor(value);
    *whole = ok ? (int64_t)value : 0;
    return ok;
}

// Each index makes a triangle with the two before it, and -1 begins another strip.
static bool read_strips(PlyReader *ply, PlyType type, int64_t count) {
    int64_t last[3] = {-1, -1, -1};
    for (int64_t i = 0; i < count; i++) {
        last[0] = last[1];
        last[1] = last[2];
        if (!read_whole(ply, type, -1, &last[2])) {
            return false;
        }
        if (last[0] >= 0 && last[1] >= 0 && last[2] >= 0) {
            for (int corner = 0; corner < 3; corner++) {
                LIST_PUSH(ply->polygons->corners, (uint32_t)last[corner]);
            }
            LIST_PUSH(ply->polygons->sizes, 3);
        }
    }
    return true;
}

static bool read_list(PlyReader *ply, const PlyProperty *property, Error *error) {
    int64_t count = 0;
    bool ok = read_whole(ply, property->count, 0, &count);
    if (property->use == PLY_STRIP) {
        return ok && read_strips(ply, property->value, count);
    }
    for (int64_t i = 0; ok && i < count; i++) {
        int64_t index = 0;
        if (property->use != PLY_FACE) {
            ok = skip_value(ply, property->value);
        } else if ((ok = read_whole(ply, property->value, 0, &index))) {
            LIST_PUSH(ply->polygons->corners, (uint32_t)index);
        }
    }
    return ok &&
           (property->use != PLY_FACE || polygons_end_face(ply->polygons, (size_t)count, error));
}

static bool read_row(PlyReader *ply, const PlyElement *element, Error *error) {
    Vec3 vertex = {0};
    bool is_vertex = false;
    bool ok = true;
    for (size_t i = element->first; ok && i < element->end; i++) {
        const PlyProperty *property = &ply->header.properties.items[i];
        is_vertex |= property->use <= PLY_Z;
        ok = property->count.bytes > 0 ? read_list(ply, property, error)
             : property->use <= PLY_Z  ? read_value(ply, property->value, &vertex.at[property->use])
                                       : skip_value(ply, property->value);
    }
    if (is_vertex) {
        LIST_PUSH(ply->polygons->vertices, vertex);
    }
    MeshWords next = ply->words;
    ply->rows_are_lines &= !words_next_on_line(&next);
    return ok;
}

static bool read_element(PlyReader *ply, const PlyElement *element, const char *path,
                         Error *error) {
    for (uint64_t row = 0; row < element->rows && element->end > element->first; row++) {
        error->message[0] = '\0';
        if (read_row(ply, element, error)) {
            continue;
        }
        if (!*error->message) {
            const bool at_end =
                ply->header.format == PLY_ASCII && !ply->words.word[ply->words.length];
            error_set(error, STATUS_BAD_INPUT,
                      "it is %s in %s %" PRIu64 " of the %" PRIu64 " that it promises" COPY_AGAIN,
                      ply->ran_out || at_end ? "cut off" : "damaged", element->name.chars, row + 1,
                      element->rows);
        }
        return ply->header.format == PLY_ASCII
                   ? FAIL_WITHIN(error, "%s:%" PRId64 ": ", path, ply->words.line)
                   : FAIL_WITHIN(error, "%s: ", path);
    }
    return true;
}

static bool read_rows(PlyReader *ply, const char *path, Error *error) {
    for (size_t i = 0; i < ply->header.elements.count; i++) {
        if (!read_element(ply, &ply->header.elements.items[i], path, error)) {
            return false;
        }
    }
    if (!ply->rows_are_lines && words_next(&ply->words)) {
        return FAIL_INPUT(
            error, "%s is damaged: its rows hold more than its header says" COPY_AGAIN, path);
    }
    const Polygons *polygons = ply->polygons;
    for (size_t i = 0; i < polygons->corners.count; i++) {
        if (polygons->corners.items[i] >= polygons->vertices.count) {
            return FAIL_INPUT(error,
                              "%s is damaged: a face names vertex %" PRIu32
                              ", and there are %zu, counted from 0" COPY_AGAIN,
                              path, polygons->corners.items[i], polygons->vertices.count);
        }
    }
    return true;
}

bool ply_read(Text *bytes, const char *path, Polygons *polygons, Error *error) {
    PlyReader ply = {.polygons = polygons, .words = {""}, .rows_are_lines = true};
    const bool is_binary =
        ply_header_read(&ply.header, bytes, path, error) && ply.header.format != PLY_ASCII;
    // A failure after the format was named must stand, since the rows are then no text.
    bool ok = is_binary;
    if (ply.header.format == PLY_ASCII) {
        ply_header_release(&ply.header);
        ok =
            make_plain_text(bytes, path, error) && ply_header_read(&ply.header, bytes, path, error);
    }
    ply.at = bytes->chars + ply.header.bytes;
    ply.end = bytes->chars + bytes->length;
    if (!is_binary) {
        ply.words = (MeshWords){ply.at, 0, ply.header.lines + 1};
    }
    ok = ok && read_rows(&ply, path, error);
    ply_header_release(&ply.header);
    return ok;
}
