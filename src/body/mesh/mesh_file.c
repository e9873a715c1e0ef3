#include "body/mesh/surface.h"

#include <errno.h>
#include <float.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "body/mesh/polygons.h"
#include "input/text/lines.h"
#include "store/files/checksum.h"

// Vertices are welded into one node if they share a cell of a grid with this many cells a side.
enum { WELD_CELLS = 1 << 20 };

static bool read_bytes(const char *path, Text *bytes, Error *error) {
    struct stat status;
    if (stat(path, &status) == 0 && status.st_size > MAX_MESH_BYTES) {
        return FAIL_INPUT(error, "%s is larger than the limit of %d bytes; simplify it", path,
                          MAX_MESH_BYTES);
    }
    FILE *file = open_users_file(path);
    char block[BUFSIZ];
    for (size_t size = 0; file && bytes->length <= MAX_MESH_BYTES &&
                          (size = fread(block, 1, sizeof block, file)) > 0;) {
        text_add_bytes(bytes, block, size);
    }
    const bool ok =
        (file && feof(file)) || FAIL_INPUT(error, "cannot read %s: %s", path, strerror(errno));
    if (file) {
        fclose(file);
    }
    return ok && (bytes->length > 0 || FAIL_INPUT(error, "%s is empty" COPY_AGAIN, path)) &&
           check_first_bytes(path, bytes->chars, error);
}

static bool read_polygons(const char *path, Polygons *polygons, Text *warnings, Error *error) {
    const char *ending = strrchr(path, '.') ? strrchr(path, '.') : "";
    SCOPED Text bytes = {0};
    const bool ok =
        read_bytes(path, &bytes, error) &&
        (strcasecmp(ending, ".obj") == 0   ? obj_read(&bytes, path, polygons, warnings, error)
         : strcasecmp(ending, ".stl") == 0 ? stl_read(&bytes, path, polygons, error)
         : strcasecmp(ending, ".ply") == 0
             ? ply_read(&bytes, path, polygons, error)
             : FAIL_INPUT(error, "%s is not named .obj, .stl or .ply; export it as one of those",
                          path));
    return ok && (polygons->sizes.count > 0 ||
                  FAIL_INPUT(error, "%s has no faces, and %zu vertices; export its whole surface",
                             path, polygons->vertices.count));
}

// The bounds are those of the vertices that faces use.
static bool check_vertices(const Polygons *polygons, const char *path, Bounds *bounds,
                           Text *warnings, Error *error) {
    *bounds = bounds_of_point(polygons->vertices.items[*polygons->corners.items]);
    bool is_single = true;
    for (size_t i = 0; i < polygons->corners.count; i++) {
        const Vec3 place = polygons->vertices.items[polygons->corners.items[i]];
        if (!(vec3_length(place) < (double)FLT_MAX)) {
            return FAIL_INPUT(error, "%s has a vertex that is not a finite number; mend it", path);
        }
        *bounds = bounds_joined(*bounds, bounds_of_point(place));
        for (int axis = 0; axis < AXES; axis++) {
            is_single &= (double)(float)place.at[axis] == place.at[axis];
        }
    }
    // Map coordinates leave single precision too few digits for the shape.
    const double size = vec3_length(vec3_sub(bounds->high, bounds->low));
    const double grain = (double)FLT_EPSILON * vec3_length(bounds->low);
    if (is_single && grain > 1e-3 * size && size > 0) {
        text_add(
            warnings,
            "%s holds single precision far from the origin, so its vertices were rounded by up "
            "to %.2g of its size; move it to the origin before exporting it\n",
            path, grain / 2 / size);
    }
    return true;
}

typedef struct {
    Surface *surface;
    Bounds bounds;
    IndexMap cells;
    IndexMap faces; // so that a triangle that is listed twice counts once
} Welder;

static uint32_t node_for(Welder *welder, Vec3 vertex) {
    const double size = vec3_length(vec3_sub(welder->bounds.high, welder->bounds.low));
    uint64_t cell = 0;
    for (int axis = 0; size > 0 && axis < AXES; axis++) {
        cell =
            cell << 21 |
            (uint64_t)((vertex.at[axis] - welder->bounds.low.at[axis]) / size * WELD_CELLS + 0.37);
    }
    const uint32_t node = index_map_number(&welder->cells, cell);
    return node < welder->surface->nodes.count ? node : surface_add_node(welder->surface, vertex);
}

static void add_triangle(Welder *welder, const Vec3 *vertices, Triangle triangle) {
    uint64_t key = 0;
    for (int corner = 0; corner < 3; corner++) {
        triangle.at[corner] = node_for(welder, vertices[triangle.at[corner]]);
        key += scramble(triangle.at[corner] + UINT64_C(1));
    }
    const bool collapsed = triangle.at[0] == triangle.at[1] || triangle.at[1] == triangle.at[2] ||
                           triangle.at[2] == triangle.at[0];
    if (!collapsed && index_map_number(&welder->faces, key) == welder->surface->triangles.count) {
        LIST_PUSH(welder->surface->triangles, triangle);
    }
}

static bool weld(Polygons *polygons, Bounds bounds, const char *path, Surface *surface,
                 Error *error) {
    Welder welder = {surface, bounds};
    SCOPED Triangle *triangles = allocate(MAX_FACE_CORNERS, sizeof *triangles);
    uint32_t *corners = polygons->corners.items;
    for (size_t face = 0; face < polygons->sizes.count; face++) {
        const size_t size = polygons->sizes.items[face];
        triangulate(polygons->vertices.items, corners, size, triangles);
        for (size_t i = 0; i < size - 2; i++) {
            add_triangle(&welder, polygons->vertices.items, triangles[i]);
        }
        corners += size;
    }
    index_map_release(&welder.cells);
    index_map_release(&welder.faces);
    surface_drop_unused_nodes(surface);
    if (surface->triangles.count == 0) {
        return FAIL_INPUT(error,
                          "%s is degenerate: it has no triangle with three different corners; "
                          "export its surface",
                          path);
    }
    return surface->nodes.count <= MAX_NODES ||
           FAIL_INPUT(error, "%s has more than the limit of %d nodes; simplify it", path,
                      MAX_NODES);
}

static bool check_closed(const Surface *surface, const char *cut_sign, const char *path,
                         Text *warnings, Error *error) {
    Edges edges = edges_of(surface);
    size_t open = 0;
    bool has_rim = false;
    for (size_t i = 0; i < edges.list.count; i++) {
        open += edges.list.items[i].face_count != 2;
        has_rim |= edges.list.items[i].face_count == 1;
    }
    edges_release(&edges);
    if (has_rim && cut_sign) {
        return FAIL_INPUT(error, "%s is cut off: %s, and its surface is open" COPY_AGAIN, path,
                          cut_sign);
    }
    if (open > 0) {
        text_add(warnings,
                 "%s is open: %zu edges do not lie between exactly two triangles, so its volume "
                 "means little\n",
                 path, open);
    }
    return true;
}

bool mesh_file_read(const char *path, Surface *surface, Text *warnings, Error *error) {
    Polygons polygons = {0};
    Bounds bounds;
    const bool ok = read_polygons(path, &polygons, warnings, error) &&
                    check_vertices(&polygons, path, &bounds, warnings, error) &&
                    weld(&polygons, bounds, path, surface, error);
    polygons_release(&polygons);
    return ok && check_closed(surface, polygons.cut_sign, path, warnings, error);
}
