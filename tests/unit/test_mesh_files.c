// One octahedron, as the formats allow and as programs write it.
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "body/mesh/surface.h"
#include "store/mesh_export.h"
#include "support/harness.h"

static const double nodes[6][AXES] = {{3, 0, 0},  {0, 2, 0},   {-3, 0, 0},
                                      {0, -2, 0}, {0, 0, 0.5}, {0, 0, -0.5}};
static const uint32_t faces[8][3] = {{0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {3, 0, 4},
                                     {1, 0, 5}, {2, 1, 5}, {3, 2, 5}, {0, 3, 5}};
#define VOLUME 4.0

static Text file, said;
static double area_read;

// The volume, or NAN if the file is refused. `said` gets the warnings or the error.
static double read_path(const char *path) {
    Surface surface = {0};
    Error error;
    text_clear(&said);
    const bool ok = mesh_file_read(path, &surface, &said, &error);
    text_add(&said, "%s", ok ? "" : error.message);
    surface_orient(&surface);
    const double volume = ok ? surface_volume(&surface, surface.nodes.items) : (double)NAN;
    area_read = surface_area(&surface, surface.nodes.items);
    surface_release(&surface);
    return volume;
}

static double read_as(const char *ending, size_t length) {
    const char *scratch = scratch_file(file.chars, length);
    char *path = format_string("%s.%s", scratch, ending);
    assert_int_equal(symlink(scratch, path), 0);
    const double volume = read_path(path);
    unlink(path);
    free(path);
    return volume;
}

static void assert_whole(const char *ending) {
    const double volume = read_as(ending, file.length);
    if (!(fabs(volume - VOLUME) < 1e-5) || said.length > 0) {
        fail_msg("%s\n-> %g %s", file.chars, volume, said.chars);
    }
}

// No beginning of the file may pass in silence for another body.
static void assert_cuts_are_noticed(const char *ending) {
    for (size_t length = 1; length < file.length; length++) {
        const double volume = read_as(ending, length);
        if (said.length == 0) {
            assert_near(volume, VOLUME, 1e-5);
        }
    }
}

// Appends a pattern with each $ replaced by the next value.
static void add_filled(const char *pattern, const double *values) {
    for (; *pattern; pattern++) {
        if (*pattern == '$') {
            text_add(&file, "%.12g", *values++);
        } else {
            text_add(&file, "%c", *pattern);
        }
    }
}

static void write_indexed(const char *head, const char *vertex, const char *face, double first,
                          const char *tail) {
    text_clear(&file);
    text_add(&file, "%s", head);
    for (size_t i = 0; i < COUNT_OF(nodes); i++) {
        add_filled(vertex, nodes[i]);
    }
    for (size_t i = 0; i < COUNT_OF(faces); i++) {
        add_filled(face, (double[]){faces[i][0] + first, faces[i][1] + first, faces[i][2] + first});
    }
    text_add(&file, "%s", tail);
}

TEST(obj_is_read_whole) {
    static const char *const forms[][4] = {
        {"", "v $ $ $ 0.5 0.5 0.5 1\n", "f $//1 $//1 $//1\n", "# no line end"},
        {"# C:\\scans\\\n", "\tv\t$  $ $ 2\r", "fo $ $ $# a face\r", "f 1 2\nl 1 2\np 3"},
        {"g v\n", "v $ \\\r\n $ $\r\nvn nan 0 0\r\n", "f $/1 $/1\\\r\n$/1 \r\n", "\x1A"},
        {"", "v $ $ $\n", "f $.0 $.00 $.0\n", "v nan nan nan\n"}};
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        write_indexed(forms[i][0], forms[i][1], forms[i][2], 1, forms[i][3]);
        assert_whole("obj");
    }
    assert_cuts_are_noticed("obj");
    write_indexed("", "v $ $ $\n", "f $ $ $\n", -6, "");
    *strchr(file.chars, '.') = ',';
    assert_whole("obj");
    write_indexed("", "v $ $ $\n", "f $ $ $\n", 0, "");
    assert_true(isnan(read_as("obj", file.length)));
    assert_contains(said.chars, ":7: it is damaged: a face names the vertex '0'");
    write_indexed("cstype bspline\n", "v $ $ $\n", "", 1, "surf 0 1 0 1 1 2 3 4\n");
    assert_true(isnan(read_as("obj", file.length)));
    assert_contains(said.chars, "NURBS");
}

TEST(map_coordinates_give_the_same_body) {
    text_clear(&file);
    for (size_t i = 0; i < COUNT_OF(nodes); i++) {
        add_filled("v $ $ $\n", (double[]){1.01 * nodes[i][X] + 431000.3,
                                           nodes[i][Y] / 1.01 + 7345678.9, nodes[i][Z] + 12.1});
    }
    for (size_t i = 0; i < COUNT_OF(faces); i++) {
        text_add(&file, "f %u %u %u\n", faces[i][0] + 1, faces[i][1] + 1, faces[i][2] + 1);
    }
    assert_whole("obj");
}

// A prism on a star with uneven rays. Triangles that strayed outside the star would add area.
TEST(concave_faces_are_cut_within_their_outline) {
    for (int corners = 4; corners < 60; corners++) {
        const double step = 2 * M_PI / corners;
        Vec3 star[60];
        text_clear(&file);
        for (int i = 0; i < corners; i++) {
            star[i] = vec3_scale(vec3(cos(i * step), sin(i * step), 0), uniform(0.1, 2));
            star[i] = corners == 4 && i == 3 ? vec3_scale(star[1], 0.5) : star[i]; // a dart
            add_filled("v $ $ 0\nv $ $ 1\n",
                       (double[]){star[i].x, star[i].y, star[i].x, star[i].y});
        }
        double area = 0;
        for (int end = 1; end <= 2; end++) {
            text_add(&file, "\nf");
            for (int i = 0; i < corners; i++) {
                text_add(&file, " %d", 2 * i + end);
            }
        }
        for (int i = 0; i < corners; i++) {
            const int next = (i + 1) % corners;
            text_add(&file, "\nf %d %d %d %d", 2 * i + 1, 2 * i + 2, 2 * next + 2, 2 * next + 1);
            area += vec3_cross(star[i], star[next]).z + vec3_length(vec3_sub(star[i], star[next]));
        }
        read_as("obj", file.length);
        assert_string_equal(said.chars, "");
        assert_near(area_read, area, 1e-9);
    }
}

TEST(text_stl_is_read_whole) {
    static const char *const forms[][3] = {
        {"SOLID\n",
         "FACET NORMAL 0 0 0\nOUTER LOOP\nVERTEX $ $ $\nVERTEX $ $ $\nVERTEX $ $ $\n"
         "ENDLOOP\nENDFACET\n",
         "ENDSOLID"},
        {"solid a vertex\r",
         "facet normal -nan(ind) 1.#QNAN 0\router loop\rvertex $ $ $\r"
         "vertex $ $ $\rvertex $ $ $\rend loop\rend facet\r",
         "end solid vertex"},
        {"solid a ",
         "facet normal 0 0 1 outer loop vertex $ $ $ vertex $ $ $ vertex $ $ $ endloop "
         "endfacet ",
         ""},
        {"solid none\nendsolid none\n",
         "solid a\ncolor 1 0 0\nfacet\nouter loop\nvertex $D0 $ $\n"
         "vertex $ $ $\nvertex $ $ $\nendloop\nendfacet\nendsolid a\n",
         ""}};
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        text_clear(&file);
        text_add(&file, "%s", forms[i][0]);
        for (size_t face = 0; face < COUNT_OF(faces); face++) {
            double values[3 * AXES];
            for (size_t k = 0; k < COUNT_OF(values); k++) {
                values[k] = nodes[faces[face][k / AXES]][k % AXES];
            }
            add_filled(forms[i][1], values);
        }
        text_add(&file, "%s", forms[i][2]);
        assert_whole("stl");
        text_add_bytes(&file, "\0\0\0", 3);
        assert_whole("stl");
    }
    assert_cuts_are_noticed("stl");
}

static void add_bits(uint64_t bits, size_t size, bool big_endian) {
    for (size_t i = 0; i < size; i++) {
        const unsigned char byte = (unsigned char)(bits >> 8 * (big_endian ? size - 1 - i : i));
        text_add_bytes(&file, (const char *)&byte, 1);
    }
}

static void add_real(double value, size_t size, bool big_endian) {
    uint64_t wide = 0;
    uint32_t narrow = 0;
    memcpy(&wide, &value, sizeof wide);
    memcpy(&narrow, &(float){(float)value}, sizeof narrow);
    add_bits(size == sizeof wide ? wide : narrow, size, big_endian);
}

static void write_binary_stl(uint32_t count, bool big_endian, double east) {
    text_clear(&file);
    text_add(&file, "%-80s", "solid with a vertex colour in each facet");
    add_bits(count, 4, big_endian);
    for (size_t face = 0; face < COUNT_OF(faces); face++) {
        for (size_t k = 0; k < 12; k++) {
            const double value = k < AXES ? 0 : nodes[faces[face][k / AXES - 1]][k % AXES];
            add_real(value + (k % AXES == X ? east : 0), 4, big_endian);
        }
        add_bits(0x7C00, 2, big_endian);
    }
}

TEST(binary_stl_is_read_whole) {
    static const uint32_t counts[] = {0, UINT32_MAX, 8};
    for (size_t i = 0; i < 2 * COUNT_OF(counts); i++) {
        write_binary_stl(counts[i / 2], counts[i / 2] == 8 && i % 2 == 0, 0);
        assert_whole("stl");
    }
    assert_cuts_are_noticed("stl");
    assert_true(isnan(read_as("stl", file.length - 50)));
    assert_contains(said.chars, "cut off");
    text_add(&file, "%-100s", "padding");
    assert_whole("stl");
    write_binary_stl(8, false, 5e6);
    read_as("stl", file.length);
    assert_contains(said.chars, "move it to the origin");
}

#define XYZ "element vertex 6\nproperty float x\nproperty float y\nproperty float z\n"
#define FACES "element face 8\nproperty list uchar int vertex_indices\n"

TEST(text_ply_is_read_whole) {
    static const char *const forms[][4] = {
        {"PLY\n\nformat ascii 1.0\nMade by a scanner\ncomment not format binary\n" XYZ
         "property float Scan angle\nelement none 3\n" FACES "end_header \n",
         "$ $ $ -nan(ind)\n", "3 $ $ $\n\n", "a trailer"},
        {"ply\rformat ascii 1.0\r" XYZ "element face 8\rproperty list int float texcoord\r"
         "property list uint8 uint32 vertex_index\relement edge 1\rproperty int a\rend_header\r",
         "$ $\r$ ", "0 +3 $ $ $\r", "1"},
        {"ply\nformat ascii 1.0\n" XYZ "element tristrips 1\nproperty list int int vertex_indices\n"
         "end_header\n",
         "$ $ $\n", "", "13 0 4 1 2 5 3 -1 2 4 3 0 5 1\n"}};
    for (size_t i = 0; i < COUNT_OF(forms); i++) {
        write_indexed(forms[i][0], forms[i][1], forms[i][2], 0, forms[i][3]);
        assert_whole("ply");
    }
    assert_cuts_are_noticed("ply");
    write_indexed("ply\nformat ascii 1.0\n" XYZ FACES "end_header\n", "$ $ $\n", "3 $ $ $\n", 1,
                  "");
    assert_true(isnan(read_as("ply", file.length)));
    assert_contains(said.chars, "names vertex 6, and there are 6");
}

TEST(binary_ply_is_read_whole) {
    for (int big = 0; big < 2; big++) {
        text_clear(&file);
        text_add(&file,
                 "ply\r\nformat binary_%s_endian 1.0\r\nelement face 8\r\nproperty uchar flags\r\n"
                 "property list int16 int64 vertex_indices\r\nproperty list uchar float uv\r\n"
                 "element vertex 6\r\nproperty char x\r\nproperty float y\r\nproperty double z\r\n"
                 "end_header%s",
                 big ? "big" : "little", big ? "\r\n" : "\n");
        for (size_t face = 0; face < COUNT_OF(faces); face++) {
            add_bits('\n', 1, big);
            add_bits(3, 2, big);
            for (int corner = 0; corner < 3; corner++) {
                add_bits(faces[face][corner], 8, big);
            }
            add_bits(0, 1, big);
        }
        for (size_t i = 0; i < COUNT_OF(nodes); i++) {
            add_bits((uint64_t)(int64_t)nodes[i][X], 1, big);
            add_real(nodes[i][Y], 4, big);
            add_real(nodes[i][Z], 8, big);
        }
        assert_whole("ply");
    }
    assert_cuts_are_noticed("ply");
}

TEST(an_exported_mesh_reads_back) {
    for (int trial = 0; trial < 20; trial++) {
        const double scale = exp(uniform(-7, 7));
        Vec3 places[COUNT_OF(nodes)];
        for (size_t i = 0; i < COUNT_OF(nodes); i++) {
            places[i] = vec3_scale(vec3(nodes[i][X], nodes[i][Y], nodes[i][Z]), scale);
        }
        const MeshView mesh = {.nodes = places,
                               .node_count = 6,
                               .corners = (const uint32_t *)faces,
                               .triangle_count = 8};
        const MeshFormat format = trial % 2 ? MESH_OBJ : MESH_STL;
        char *path = format_string("%s.%s", scratch_file("", 0), mesh_formats[format]);
        assert_true(mesh_export(&mesh, format, path, &(Error){0}));
        const double volume = read_path(path);
        unlink(path);
        free(path);
        assert_near(volume / pow(scale, 3), VOLUME, 1e-5);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(obj_is_read_whole),
        cmocka_unit_test(map_coordinates_give_the_same_body),
        cmocka_unit_test(concave_faces_are_cut_within_their_outline),
        cmocka_unit_test(text_stl_is_read_whole),
        cmocka_unit_test(binary_stl_is_read_whole),
        cmocka_unit_test(text_ply_is_read_whole),
        cmocka_unit_test(binary_ply_is_read_whole),
        cmocka_unit_test(an_exported_mesh_reads_back),
    };
    return RUN_TESTS(tests);
}
