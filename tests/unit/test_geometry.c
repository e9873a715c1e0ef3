// The tree of boxes and the test for crossed polygons, against all pairs.
#include <stdlib.h>

#include "agents/obstacles/layout.h"
#include "support/harness.h"

static Bounds any_box(void) {
    return bounds_grown(bounds_of_point(uniform_vec3(10)), pow(10, uniform(-2, 0.7)));
}

TEST(the_tree_finds_exactly_the_boxes_that_overlap) {
    BoxNumbers found = {0};
    for (size_t count = 0; count < 900; count = 2 * count + 1) {
        Bounds *boxes = allocate(count, sizeof *boxes);
        for (size_t i = 0; i < count; i++) {
            boxes[i] = i % 5 == 4 ? boxes[i - 1] : any_box();
        }
        BoxTree tree = box_tree_new(boxes, count);
        for (int trial = 0; trial < 50; trial++) {
            const Bounds query = any_box();
            box_tree_find(&tree, query, &found);
            for (size_t i = 0; i < count; i++) {
                int times = 0;
                for (size_t k = 0; k < found.count; k++) {
                    times += found.items[k] == i;
                }
                assert_int_equal(times, bounds_overlap(&boxes[i], &query));
            }
        }
        free(tree.items);
        free(boxes);
    }
    free(found.items);
}

// By solving for the point where the two lines meet.
static bool segments_cross(Vec3 a, Vec3 b, Vec3 c, Vec3 d) {
    const double determinant = vec3_cross(vec3_sub(b, a), vec3_sub(d, c)).z;
    const double along_first = vec3_cross(vec3_sub(c, a), vec3_sub(d, c)).z / determinant;
    const double along_second = vec3_cross(vec3_sub(c, a), vec3_sub(b, a)).z / determinant;
    return fabs(along_first - 0.5) < 0.499999 && fabs(along_second - 0.5) < 0.499999;
}

TEST(a_polygon_crosses_itself_if_any_two_edges_do) {
    enum { CORNERS = 9, TRIALS = 400 };
    int crossed = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        Vec3 corners[CORNERS];
        for (int i = 0; i < CORNERS; i++) {
            const double angle = 2 * M_PI * i / CORNERS;
            corners[i] =
                vec3_add(vec3(cos(angle), sin(angle), 0), vec3_horizontal(uniform_vec3(0.7)));
        }
        bool expected = false;
        for (int i = 0; i < CORNERS; i++) {
            for (int j = 0; j < i; j++) {
                expected |= segments_cross(corners[i], corners[(i + 1) % CORNERS], corners[j],
                                           corners[j + 1]);
            }
        }
        size_t edges[2];
        assert_int_equal(polygon_crosses_itself(corners, CORNERS, edges), expected);
        crossed += expected;
    }
    assert_in_range(crossed, TRIALS / 10, TRIALS - TRIALS / 10);
}

TEST(a_polygon_that_only_touches_itself_is_refused_and_straight_corners_are_not) {
    size_t edges[2];
    const Vec3 pinched[] = {vec3(0, 0, 0), vec3(4, 0, 0), vec3(4, 2, 0), vec3(2, 0, 0),
                            vec3(0, 2, 0)};
    const Vec3 straight[] = {vec3(0, 0, 0), vec3(1, 0, 0), vec3(2, 0, 0), vec3(3, 0, 0),
                             vec3(0, 2, 0)};
    assert_true(polygon_crosses_itself(pinched, COUNT_OF(pinched), edges));
    assert_false(polygon_crosses_itself(straight, COUNT_OF(straight), edges));
    assert_near(polygon_area(straight, COUNT_OF(straight)), 3, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_tree_finds_exactly_the_boxes_that_overlap),
        cmocka_unit_test(a_polygon_crosses_itself_if_any_two_edges_do),
        cmocka_unit_test(
            a_polygon_that_only_touches_itself_is_refused_and_straight_corners_are_not),
    };
    return RUN_TESTS(tests);
}
