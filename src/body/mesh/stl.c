// STL, as text or binary. A binary file may begin with "solid" too, and its count of triangles is
// not always filled in.
#include <inttypes.h>
#include <string.h>
#include <strings.h>

#include "body/mesh/polygons.h"
#include "body/mesh/words.h"

enum { COUNT_AT = 80, HEADER_BYTES = 84, FACET_BYTES = 50, NORMAL_BYTES = 12, SPARE_BYTES = 2 };

static bool count_fits(const Text *bytes, bool big_endian) {
    return bytes->length >= HEADER_BYTES &&
           bytes->length ==
               HEADER_BYTES + FACET_BYTES * bits_at(bytes->chars + COUNT_AT, 4, big_endian);
}

// A binary file has zeros in its count, but a text may be padded with them.
static bool is_text(const Text *bytes) {
    enum { SAMPLE = 1000 };
    bool names_facet = false;
    for (size_t i = 0; i + 4 < bytes->length && i < SAMPLE; i++) {
        names_facet |= i >= COUNT_AT && strncasecmp(bytes->chars + i, "loop", 4) == 0;
    }
    return !count_fits(bytes, false) && !count_fits(bytes, true) &&
           (names_facet || !memchr(bytes->chars, 0, bytes->length));
}

static void add_corner(Polygons *polygons, Vec3 vertex) {
    LIST_PUSH(polygons->corners, (uint32_t)polygons->vertices.count);
    LIST_PUSH(polygons->vertices, vertex);
}

static void read_facet(const char *at, bool big_endian, Polygons *polygons) {
    for (int corner = 0; corner < 3; corner++) {
        Vec3 vertex;
        for (int axis = 0; axis < AXES; axis++, at += 4) {
            vertex.at[axis] = real_at(at + NORMAL_BYTES, sizeof(float), big_endian);
        }
        add_corner(polygons, vertex);
    }
    LIST_PUSH(polygons->sizes, 3);
}

static bool read_binary(const Text *bytes, const char *path, Polygons *polygons, Error *error) {
    if (bytes->length < HEADER_BYTES) {
        return FAIL_INPUT(error, "%s is cut off: it ends within its header" COPY_AGAIN, path);
    }
    const bool big_endian = !count_fits(bytes, false) && count_fits(bytes, true);
    const size_t promised = bits_at(bytes->chars + COUNT_AT, 4, big_endian);
    const size_t present = (bytes->length - HEADER_BYTES + SPARE_BYTES) / FACET_BYTES;
    const bool ends_with_facet = (bytes->length - HEADER_BYTES) % FACET_BYTES == 0;
    if (promised > present && !ends_with_facet) {
        return FAIL_INPUT(error, "%s is cut off: it promises %zu triangles, and has %zu" COPY_AGAIN,
                          path, promised, present);
    }
    if (promised > present || (promised == 0 && !ends_with_facet)) {
        polygons->cut_sign = "it does not hold the triangles that it promises";
    }
    const size_t count = promised == 0 || promised > present ? present : promised;
    for (size_t i = 0; i < count; i++) {
        read_facet(bytes->chars + HEADER_BYTES + FACET_BYTES * i, big_endian, polygons);
    }
    return true;
}

static bool read_vertex(MeshWords *words, Polygons *polygons, Error *error) {
    Vec3 vertex = {0};
    for (int axis = 0; axis < AXES; axis++) {
        words_next(words);
        if (!word_number(words, &vertex.at[axis])) {
            return FAIL_INPUT(error, "it is %s: a vertex needs three numbers" COPY_AGAIN,
                              words->word[words->length] ? "damaged" : "cut off");
        }
    }
    add_corner(polygons, vertex);
    return true;
}

// A solid's name may be any words, such as "vertex". It ends with its line, or where the facets
// begin if they are on that line too.
static void skip_name(MeshWords *words) {
    for (MeshWords next = *words; words_next_on_line(&next); *words = next) {
        MeshWords after = next;
        if (word_is(&next, "facet") && words_next(&after) && word_is(&after, "normal")) {
            return;
        }
    }
}

// Writers differ in the words between the vertices, so any of those ends a face.
static bool read_words(MeshWords *words, Polygons *polygons, Error *error) {
    size_t size = 0;
    bool has_end = false;
    for (bool after_end = false, more = true; more;) {
        more = words_next(words);
        if (word_is(words, "vertex")) {
            has_end = false;
            size++;
            if (!read_vertex(words, polygons, error)) {
                return false;
            }
            continue;
        }
        if (size > 0 && size < 3) {
            return FAIL_INPUT(error, "it is %s: a facet needs three vertices" COPY_AGAIN,
                              words->word[words->length] ? "damaged" : "cut off");
        }
        if (!polygons_end_face(polygons, size, error)) {
            return false;
        }
        size = 0;
        const bool ends_solid = words->length >= 8 && strncasecmp(words->word, "endsolid", 8) == 0;
        has_end |= ends_solid || (after_end && word_is(words, "solid"));
        after_end = word_is(words, "end");
        if (ends_solid || word_is(words, "solid")) {
            skip_name(words);
        }
    }
    polygons->cut_sign = has_end ? NULL : "it has no endsolid";
    return true;
}

bool stl_read(Text *bytes, const char *path, Polygons *polygons, Error *error) {
    if (!is_text(bytes)) {
        return read_binary(bytes, path, polygons, error);
    }
    // Some writers pad a solid's name with zeros.
    for (size_t i = 0; i < bytes->length; i++) {
        bytes->chars[i] = (char)(bytes->chars[i] ? bytes->chars[i] : ' ');
    }
    if (!make_plain_text(bytes, path, error)) {
        return false;
    }
    MeshWords words = {bytes->chars, 0, 1};
    return read_words(&words, polygons, error) ||
           FAIL_WITHIN(error, "%s:%" PRId64 ": ", path, words.line);
}
