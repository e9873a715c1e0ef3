// The groups of a density against a plain flood fill of the whole grid, on random fields.
#include <stdlib.h>

#include "kinetic/measures/groups.h"
#include "support/harness.h"

enum { MOST_SIDE = 14, CELLS = MOST_SIDE * MOST_SIDE };

typedef struct {
    int side[2];
    double rho[CELLS], flux[AXES * CELLS], threshold;
} WholeGrid;

// The cells of one group, at places that run on past the faces.
typedef struct {
    int count, cells[CELLS], places[CELLS][2];
    bool circles[2];
    double mass;
} Fill;

static void reach(const WholeGrid *field, Fill *fill, const int place[2]) {
    const int nx = field->side[X];
    const int cell =
        (place[Y] + CELLS * field->side[Y]) % field->side[Y] * nx + (place[X] + CELLS * nx) % nx;
    for (int i = 0; i < fill->count; i++) {
        if (fill->cells[i] == cell) {
            fill->circles[X] |= fill->places[i][X] != place[X];
            fill->circles[Y] |= fill->places[i][Y] != place[Y];
            return;
        }
    }
    if (field->rho[cell] > field->threshold) {
        fill->places[fill->count][X] = place[X];
        fill->places[fill->count][Y] = place[Y];
        fill->cells[fill->count++] = cell;
        fill->mass += field->rho[cell];
    }
}

static Fill fill_from(const WholeGrid *field, int cell) {
    Fill fill = {0};
    reach(field, &fill, (int[]){cell % field->side[X], cell / field->side[X]});
    for (int i = 0; i < 4 * fill.count; i++) {
        int place[] = {fill.places[i / 4][X], fill.places[i / 4][Y]};
        place[i % 2] += i % 4 < 2 ? 1 : -1;
        reach(field, &fill, place);
    }
    return fill;
}

// In metres; the cells are of 1 m.
static double coordinate(const WholeGrid *field, const Fill *fill, int i, int axis) {
    const int in_grid[] = {fill->cells[i] % field->side[X], fill->cells[i] / field->side[X]};
    return (fill->circles[axis] ? in_grid : fill->places[i])[axis] - field->side[axis] / 2.0;
}

static double moment(const WholeGrid *field, const Fill *fill, int x_power, int y_power) {
    double sum = 0;
    for (int i = 0; i < fill->count; i++) {
        sum += field->rho[fill->cells[i]] * pow(coordinate(field, fill, i, X), x_power) *
               pow(coordinate(field, fill, i, Y), y_power);
    }
    return sum / fill->mass;
}

static void check_region(const WholeGrid *field, const Fill *fill, Region region) {
    double flux[2] = {0};
    for (int axis = X; axis <= Y; axis++) {
        double low = HUGE_VAL;
        double high = -HUGE_VAL;
        for (int i = 0; i < fill->count; i++) {
            low = fmin(low, coordinate(field, fill, i, axis) - 0.5);
            high = fmax(high, coordinate(field, fill, i, axis) + 0.5);
            flux[axis] += field->flux[AXES * fill->cells[i] + axis];
        }
        assert_near(region.low.at[axis], low, 1e-10);
        assert_near(region.high.at[axis], high, 1e-10);
        assert_near(region.centre.at[axis], moment(field, fill, axis == X, axis == Y), 1e-10);
    }
    assert_near(region.mass, fill->mass, 1e-10);
    assert_near(region.polarisation, hypot(flux[X], flux[Y]) / fill->mass, 1e-10);
}

static void check_heaviest(const WholeGrid *field, const Fill *fill, Groups groups) {
    const double x = moment(field, fill, 1, 0);
    const double y = moment(field, fill, 0, 1);
    const double xx = moment(field, fill, 2, 0) - x * x + 1.0 / 12;
    const double yy = moment(field, fill, 0, 2) - y * y + 1.0 / 12;
    const double split = hypot(xx - yy, 2 * (moment(field, fill, 1, 1) - x * y));
    assert_near(groups.share, fill->mass, 1e-10);
    assert_near(remainder(groups.x - x, field->side[X]), 0, 1e-10);
    assert_near(remainder(groups.y - y, field->side[Y]), 0, 1e-10);
    assert_near(groups.size, sqrt(xx + yy), 1e-9);
    assert_near(groups.aspect, sqrt((xx + yy + split) / (xx + yy - split)), 1e-8);
}

// Returns the axes that the heaviest group circles, as bits.
static int check_field(const WholeGrid *field) {
    const size_t nx = (size_t)field->side[X];
    const Problem problem = {NULL, field->side[X], field->side[Y], field->side[X], field->side[Y]};
    const Space space = {world(), &problem};
    const Portion rows = team_share(world(), field->side[Y]);
    Mesh mesh = {&space,
                 NULL,
                 nx,
                 (size_t)field->side[Y],
                 (size_t)rows.first,
                 (size_t)(rows.end - rows.first)};
    const DensityField own = {&mesh, field->rho + mesh.first_row * nx,
                              field->flux + AXES * mesh.first_row * nx};
    bool seen[CELLS] = {false};
    Fill heaviest = {0};
    double second = 0;
    int count = 0;
    for (int cell = 0; cell < field->side[X] * field->side[Y]; cell++) {
        const Fill fill = seen[cell] ? (Fill){0} : fill_from(field, cell);
        for (int i = 0; i < fill.count; i++) {
            seen[fill.cells[i]] = true;
        }
        count += fill.count > 0;
        second = fmax(second, fmin(fill.mass, heaviest.mass));
        heaviest = fill.mass > heaviest.mass ? fill : heaviest;
    }
    const Groups groups = groups_find(own, field->threshold, 1);
    assert_int_equal(groups.count, count);
    assert_near(groups.second_share, second, 1e-10);
    if (count > 0) {
        const int seed = heaviest.cells[heaviest.count / 2];
        const Fill around = fill_from(field, seed);
        check_heaviest(field, &heaviest, groups);
        check_region(field, &around, groups_find_around(own, field->threshold, (size_t)seed));
    }
    return heaviest.circles[X] + 2 * heaviest.circles[Y];
}

TEST(groups_of_any_shape_across_ranks_and_faces) {
    int kinds[4] = {0};
    for (int trial = 0; trial < 200; trial++) {
        WholeGrid field = {.threshold = uniform(0.25, 0.75)};
        for (int axis = X; axis <= Y; axis++) {
            field.side[axis] = (int)uniform(2, MOST_SIDE + 1);
        }
        for (int i = 0; i < AXES * CELLS; i++) {
            field.rho[i / AXES] = uniform(0, 1);
            field.flux[i] = uniform(-1, 1);
        }
        kinds[check_field(&field)]++;
    }
    for (int kind = 0; kind < 4; kind++) {
        assert_true(kinds[kind] >= 5);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(groups_of_any_shape_across_ranks_and_faces),
    };
    return RUN_TESTS(tests);
}
