#include "body/mesh/ply_header.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "body/mesh/polygons.h"

enum { MOST_WORDS = 6 };

static PlyType type_named(const char *name) {
    static const struct {
        const char *names;
        PlyType type;
    } types[] = {{"char,int8", {1, true}},
                 {"uchar,uint8", {1}},
                 {"short,int16", {2, true}},
                 {"ushort,uint16", {2}},
                 {"int,int32", {4, true}},
                 {"uint,uint32", {4}},
                 {"int64", {8, true}},
                 {"uint64", {8}},
                 {"float,float32", {4, true, true}},
                 {"double,float64", {8, true, true}}};
    for (size_t i = 0; i < COUNT_OF(types); i++) {
        if (index_in_list(types[i].names, name) >= 0) {
            return types[i].type;
        }
    }
    return (PlyType){0};
}

static PlyUse use_of(const char *element, const char *name, bool is_list) {
    const int axis = index_in_list("x,y,z", name);
    if (!is_list) {
        return strcmp(element, "vertex") == 0 && axis >= 0 ? (PlyUse)axis : PLY_UNUSED;
    }
    if (index_in_list("vertex_indices,vertex_index,vertex_list,vertices,indices", name) < 0) {
        return PLY_UNUSED;
    }
    return strcmp(element, "face") == 0        ? PLY_FACE
           : strcmp(element, "tristrips") == 0 ? PLY_STRIP
                                               : PLY_UNUSED;
}

// A name may have spaces in it, as CloudCompare's do.
static bool add_property(PlyHeader *header, const char *const *words, size_t count) {
    const bool is_list = count > 1 && strcmp(words[1], "list") == 0;
    const size_t name = is_list ? 4 : 2;
    if (count <= name || header->elements.count == 0) {
        return false;
    }
    PlyElement *element = &header->elements.items[header->elements.count - 1];
    const PlyProperty property = {
        is_list ? type_named(words[2]) : (PlyType){0}, type_named(words[name - 1]),
        count == name + 1 ? use_of(element->name.chars, words[name], is_list) : PLY_UNUSED};
    LIST_PUSH(header->properties, property);
    element->end++;
    return property.value.bytes > 0 && (!is_list || property.count.bytes > 0);
}

static bool add_element(PlyHeader *header, const char *const *words, size_t count) {
    if (count != 3 || words[2][strspn(words[2], "0123456789")]) {
        return false;
    }
    PlyElement element = {.rows = strtoull(words[2], NULL, 10),
                          .first = header->properties.count,
                          .end = header->properties.count};
    snprintf(element.name.chars, sizeof element.name.chars, "%s", words[1]);
    LIST_PUSH(header->elements, element);
    return true;
}

// Any line that declares nothing is a comment: some writers leave that word out.
static bool take_line(PlyHeader *header, const char *const *words, size_t count, bool *has_format) {
    if (strcmp(words[0], "format") == 0) {
        const int format =
            count > 1 ? index_in_list("ascii,binary_little_endian,binary_big_endian", words[1])
                      : -1;
        header->format = format < 0 ? PLY_ASCII : (PlyFormat)format;
        *has_format = format >= 0;
        return *has_format;
    }
    if (strncmp(words[0], "element", strlen("element")) == 0) {
        return strcmp(words[0], "element") == 0 && add_element(header, words, count);
    }
    if (strncmp(words[0], "property", strlen("property")) == 0) {
        return strcmp(words[0], "property") == 0 && add_property(header, words, count);
    }
    return true;
}

static size_t split_words(char *line, const char **words) {
    for (char *at = line; *at; at++) {
        *at = (char)tolower((unsigned char)*at);
    }
    size_t count = 0;
    for (char *rest = NULL, *word = strtok_r(line, " \t", &rest); word && count < MOST_WORDS;
         word = strtok_r(NULL, " \t", &rest)) {
        words[count++] = word;
    }
    return count;
}

bool ply_header_read(PlyHeader *header, const Text *bytes, const char *path, Error *error) {
    const char *at = bytes->chars + (strncmp(bytes->chars, "\uFEFF", 3) == 0 ? 3 : 0);
    // Binary rows may begin with the byte of a line feed, so the first line shows how lines end.
    const char *first_end = at + strcspn(at, "\r\n");
    const bool returns_alone = *first_end == '\r' && first_end[1] != '\n';
    bool has_magic = false;
    bool has_format = false;
    for (bool is_last = false; !is_last;) {
        const size_t length = strcspn(at, "\r\n");
        if (!at[length]) {
            return FAIL_INPUT(error, "%s is cut off or damaged: its header has no end" COPY_AGAIN,
                              path);
        }
        SCOPED char *line = format_string("%.*s", (int)length, at);
        const char *words[MOST_WORDS] = {""};
        const size_t count = split_words(line, words);
        is_last = strcmp(words[0], "end_header") == 0;
        const bool ok = count == 0 || (!has_magic ? strcmp(words[0], "ply") == 0
                                       : is_last  ? has_format
                                                  : take_line(header, words, count, &has_format));
        has_magic |= count > 0;
        header->lines++;
        if (!ok) {
            return FAIL_INPUT(error,
                              "%s:%" PRId64 ": this is no line of a PLY header; export it again",
                              path, header->lines);
        }
        at += length + 1 + (at[length] == '\r' && at[length + 1] == '\n' && !returns_alone);
    }
    header->bytes = (size_t)(at - bytes->chars);
    return true;
}

void ply_header_release(PlyHeader *header) {
    free(header->elements.items);
    free(header->properties.items);
    *header = (PlyHeader){0};
}
