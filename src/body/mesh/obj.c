// Wavefront OBJ: only the statements v and f matter here.
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "body/mesh/polygons.h"
#include "body/mesh/words.h"

typedef struct {
    Polygons *polygons;
    MeshWords words;
    int64_t highest, highest_line; // a face may name a vertex that comes later
    bool has_free_form;
} ObjReader;

// The statement's next word, up to a comment. A backslash at the end of a line continues it.
static bool next_argument(MeshWords *words) {
    while (words_next_on_line(words)) {
        const char *mark = memchr(words->word, '#', words->length);
        if (mark && !(mark > words->word && mark[-1] == '.')) {
            words->length = (size_t)(mark - words->word);
            return words->length > 0;
        }
        if (*words->word != '\\') {
            words->length -= words->word[words->length - 1] == '\\';
            return true;
        }
        const char *end = words->word + strcspn(words->word, "\n");
        *words = (MeshWords){end + (*end != '\0'), 0, words->line + (*end != '\0')};
    }
    return false;
}

// A weight or a colour may follow the three numbers.
static bool read_vertex(ObjReader *reader, Error *error) {
    MeshWords *words = &reader->words;
    Vec3 vertex = {0};
    for (int axis = 0; axis < AXES; axis++) {
        if (!next_argument(words)) {
            return FAIL_INPUT(error,
                              "the line is cut off: a vertex needs three numbers" COPY_AGAIN);
        }
        if (!word_number(words, &vertex.at[axis])) {
            return FAIL_INPUT(error, "it is damaged: a vertex has '%.*s' for a number" COPY_AGAIN,
                              words->length < 40 ? (int)words->length : 40, words->word);
        }
    }
    LIST_PUSH(reader->polygons->vertices, vertex);
    return true;
}

static bool read_face(ObjReader *reader, Error *error) {
    Polygons *polygons = reader->polygons;
    MeshWords *words = &reader->words;
    size_t size = 0;
    for (; next_argument(words); size++) {
        char *end = NULL;
        const int64_t written = strtoll(words->word, &end, 10);
        const int64_t number =
            written < 0 ? written + (int64_t)polygons->vertices.count + 1 : written;
        // MATLAB and NumPy write whole numbers as 7.0, unless told otherwise.
        end += *end == '.' ? 1 + strspn(end + 1, "0") : 0;
        if (number < 1 || (end != words->word + words->length && *end != '/')) {
            return FAIL_INPUT(error,
                              "it is damaged: a face names the vertex '%.*s', and they count from "
                              "1" COPY_AGAIN,
                              words->length < 40 ? (int)words->length : 40, words->word);
        }
        if (number > reader->highest) {
            reader->highest = number;
            reader->highest_line = words->line;
        }
        LIST_PUSH(polygons->corners, (uint32_t)(number - 1));
    }
    return polygons_end_face(polygons, size, error);
}

static bool has_unused_vertex(const Polygons *polygons) {
    SCOPED bool *used = allocate(polygons->vertices.count, sizeof *used);
    for (size_t i = 0; i < polygons->corners.count; i++) {
        used[polygons->corners.items[i]] = true;
    }
    return memchr(used, false, polygons->vertices.count) != NULL;
}

static bool check_faces(const ObjReader *reader, const char *path, Text *warnings, Error *error) {
    const Polygons *polygons = reader->polygons;
    if (reader->highest > (int64_t)polygons->vertices.count) {
        return FAIL_INPUT(error,
                          "%s:%" PRId64 ": it is damaged: a face names vertex %" PRId64
                          ", and there are %zu" COPY_AGAIN,
                          path, reader->highest_line, reader->highest, polygons->vertices.count);
    }
    if (reader->has_free_form && polygons->sizes.count == 0) {
        return FAIL_INPUT(error, "%s has only free-form (NURBS) surfaces; export it as polygons",
                          path);
    }
    if (reader->has_free_form) {
        text_add(warnings, "%s: its free-form (NURBS) surfaces are left out\n", path);
    }
    return true;
}

bool obj_read(Text *bytes, const char *path, Polygons *polygons, Text *warnings, Error *error) {
    if (!make_plain_text(bytes, path, error)) {
        return false;
    }
    ObjReader reader = {polygons, {bytes->chars, 0, 1}};
    MeshWords *words = &reader.words;
    bool ends_in_geometry = false;
    while (words_next(words)) {
        const bool is_vertex = word_is(words, "v");
        const bool is_face = word_is(words, "f") || word_is(words, "fo");
        reader.has_free_form |= word_is(words, "surf");
        if ((is_vertex && !read_vertex(&reader, error)) ||
            (is_face && !read_face(&reader, error))) {
            return FAIL_WITHIN(error, "%s:%" PRId64 ": ", path, words->line);
        }
        words->length = strcspn(words->word, "\n");
        ends_in_geometry = (is_vertex || is_face) && !words->word[words->length];
    }
    if (!check_faces(&reader, path, warnings, error)) {
        return false;
    }
    // Faces follow their vertices, so a file that has lost its end has vertices to spare.
    if (ends_in_geometry && has_unused_vertex(polygons)) {
        polygons->cut_sign = "it ends in mid-line, some vertices have no face";
    }
    return true;
}
