// The key sort, the hash table and the spatial hash, each against a plain method.
#include <stdlib.h>

#include "base/containers/sort.h"
#include "support/harness.h"

static int ascending(const void *a, const void *b) {
    return (*(const uint64_t *)a > *(const uint64_t *)b) -
           (*(const uint64_t *)a < *(const uint64_t *)b);
}

static uint64_t key_of_kind(int kind, size_t index) {
    switch (kind) {
    case 0:
        return (uint64_t)uniform(0, 0x1p64);
    case 1: // few values
        return (uint64_t)uniform(0, 5);
    case 2: // clusters within clusters
        return (uint64_t)exp2(uniform(0, 64));
    case 3: // two schools far apart
        return (uint64_t)uniform(0, 1000) + (index % 2 ? UINT64_MAX - 1000 : 0);
    default:
        return 100000 - index;
    }
}

TEST(keys_sort_as_with_qsort) {
    Sorter sorter = {0};
    for (int trial = 0; trial < 600; trial++) {
        const size_t count = trial < 300 ? (size_t)trial / 5 : (size_t)uniform(0, 1500);
        uint64_t *keys = allocate(count, sizeof *keys);
        uint64_t *expected = allocate(count, sizeof *keys);
        for (size_t i = 0; i < count; i++) {
            expected[i] = keys[i] = key_of_kind(trial % 5, i);
        }
        qsort(expected, count, sizeof *keys, ascending);
        sort_keys(&sorter, keys, count);
        assert_memory_equal(keys, expected, count * sizeof *keys);
        free(keys);
        free(expected);
    }
    sorter_release(&sorter);
}

TEST(so_do_keys_that_are_said_to_be_mostly_in_order) {
    Sorter sorter = {0};
    for (int trial = 0; trial < 600; trial++) {
        const size_t count = (size_t)uniform(0, trial < 300 ? 40 : 600);
        const size_t first = (size_t)uniform(0, 0.4 * (double)count);
        const size_t end = count - (size_t)uniform(0, 0.4 * (double)count);
        const double disorder = exp2(uniform(-1, 9)); // in places, at the most
        uint64_t *keys = allocate(count, sizeof *keys);
        uint64_t *expected = allocate(count, sizeof *keys);
        for (size_t i = 0; i < count; i++) {
            const double place = i >= first && i < end ? (double)i : uniform(0, (double)count);
            expected[i] = keys[i] = (uint64_t)(3 * (place + uniform(0, disorder)));
        }
        qsort(expected, count, sizeof *keys, ascending);
        sort_mostly_sorted(&sorter, keys, count, first, end);
        assert_memory_equal(keys, expected, count * sizeof *keys);
        free(keys);
        free(expected);
    }
    sorter_release(&sorter);
}

TEST(the_map_numbers_keys_in_order_of_arrival) {
    IndexMap map = {0};
    assert_int_equal(index_map_find(&map, 0), INDEX_ABSENT);
    for (int round = 0; round < 2; round++) {
        for (uint64_t i = 0; i < 5000; i++) {
            assert_int_equal(index_map_find(&map, i << 40), INDEX_ABSENT);
            assert_int_equal(index_map_add(&map, i << 40), i);
        }
        for (uint64_t i = 0; i < 5000; i++) {
            assert_int_equal(index_map_find(&map, i << 40), i);
        }
        index_map_clear(&map);
    }
    index_map_release(&map);
}

static uint64_t row_of(const Grid *grid, Fish fish) {
    return row_key(grid_cell(grid, grid->across, fish.position[grid->across]),
                   grid_cell(grid, Z, fish.position[Z]));
}

static bool precedes(const Grid *grid, Fish a, Fish b) {
    if (row_of(grid, a) != row_of(grid, b)) {
        return row_of(grid, a) < row_of(grid, b);
    }
    const int axis = grid->along;
    return a.position[axis] != b.position[axis] ? a.position[axis] < b.position[axis] : a.id < b.id;
}

// Ids beyond 32 bits, many ties along the rows, and every seventh fish gone.
TEST(fish_sort_by_row_place_and_id) {
    enum { COUNT = 7000 };
    const int64_t last_id = INT64_C(1) << 40;
    const Grid grid = grid_new(&walled_ocean, 1);
    FishArray unsorted = {0};
    FishArray sorted = {0};
    for (int64_t i = 0; i < COUNT; i++) {
        Vec3 place = vec3_add(uniform_vec3(3), vec3(0, 0, -10));
        place.x = i % 2 ? round(place.x) : place.x;
        Fish fish = {.id = i % 7 ? last_id - (i << 20) : FISH_GONE, .alarm = (float)i};
        grid_to_ticks(&grid, place, fish.position);
        fish_append(&unsorted, &(FishRecord){fish}, sizeof(FishRecord), 1);
    }
    fish_drop_anchors(&unsorted);
    HashSorter sorter = {0};
    SpatialHash hash = {0};
    hash_sort(&hash, &sorter, &grid, &unsorted, &sorted);
    assert_int_equal(sorted.count, COUNT - COUNT / 7);
    assert_int_equal(hash.rows.count, 7 * 7);
    for (size_t i = 0; i < sorted.count; i++) {
        const Fish fish = fish_get(&sorted, i);
        const Fish original = fish_get(&unsorted, (size_t)fish.alarm);
        const uint64_t key = row_of(&grid, fish);
        const uint32_t number = index_map_find(&hash.row_of_key, key);
        const Row *row = number == INDEX_ABSENT ? NULL : &hash.rows.items[number];
        assert_true(fish.id == original.id && fish.id != FISH_GONE);
        assert_memory_equal(fish.position, original.position, sizeof fish.position);
        assert_true(row && row->first <= i && i < row->end);
        assert_true(i == 0 || precedes(&grid, fish_get(&sorted, i - 1), fish));
    }
    hash_sorter_release(&sorter);
    hash_release(&hash);
    fish_release(&unsorted);
    fish_release(&sorted);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(keys_sort_as_with_qsort),
        cmocka_unit_test(so_do_keys_that_are_said_to_be_mostly_in_order),
        cmocka_unit_test(the_map_numbers_keys_in_order_of_arrival),
        cmocka_unit_test(fish_sort_by_row_place_and_id),
    };
    return RUN_TESTS(tests);
}
