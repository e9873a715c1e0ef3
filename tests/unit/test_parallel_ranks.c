#include "agents/create.h"
#include "parallel/slabs.h"
#include "parallel/sparse_exchange.h"
#include "support/harness.h"

TEST(all_ranks_get_the_lowest_failure) {
    Error error = {0};
    assert_true(team_agree(world(), true, &error));
    const int rank = team_rank(world());
    assert_false(team_agree(world(), rank == 0 || FAIL_INPUT(&error, "rank %d", rank), &error));
    assert_string_equal(error.message, "rank 1");
    assert_int_equal(error.status, STATUS_BAD_INPUT);
}

typedef struct {
    int round, from, to;
    int64_t serial;
} Letter;

// Deliveries follow each other at once, so a letter that overtook its round would show.
TEST(every_letter_arrives_once_in_its_own_round) {
    const int me = team_rank(world());
    const int ranks = team_size(world());
    SparseExchange *exchange = exchange_new(world(), sizeof(Letter));
    for (int round = 0; round < 200; round++) {
        int64_t expected = 0;
        for (int pair = 0; pair < ranks * ranks; pair++) {
            const int64_t letters = (int64_t)exp(uniform(-8, 8));
            for (int64_t serial = 1; serial <= letters; serial++) {
                const Letter letter = {round, pair / ranks, pair % ranks, serial};
                if (letter.from == me) {
                    exchange_add(exchange, letter.to, &letter);
                }
                expected += letter.to == me ? serial : 0;
            }
        }
        size_t count = 0;
        const Letter *letters = exchange_deliver(exchange, &count);
        for (size_t i = 0; i < count; i++) {
            assert_true(letters[i].round == round && letters[i].to == me);
            expected -= letters[i].serial;
        }
        assert_int_equal(expected, 0);
    }
    exchange_release(exchange);
}

TEST(each_cut_lands_on_the_best_face) {
    const int ranks = team_size(world());
    for (int trial = 0; trial < 100; trial++) {
        enum { ENTRIES = 30 };
        const int32_t planes = (int32_t)uniform(1, 40);
        int64_t before[41] = {0};
        PlaneWork mine[ENTRIES];
        size_t count = 0;
        for (int entry = 0; entry < ENTRIES; entry++) {
            PlaneWork item = {.plane = (int32_t)(planes * square(uniform(0, 1)))};
            item.work = (int64_t)uniform(1, 0x1p40);
            for (int32_t face = item.plane + 1; face <= planes; face++) {
                before[face] += item.work;
            }
            if ((int)uniform(0, ranks) == team_rank(world())) {
                mine[count++] = item;
            }
        }
        Slabs slabs = slabs_new(ranks, planes);
        slabs_balance_scattered(&slabs, world(), mine, count);
        assert_true(slabs.cuts[0] == 0 && slabs.cuts[ranks] == planes);
        for (int cut = 1; cut < ranks; cut++) {
            const int64_t target = before[planes] * cut / ranks;
            const double miss = fabs((double)(before[slabs.cuts[cut]] - target));
            for (int32_t face = 0; face <= planes; face++) {
                assert_true(miss <= fabs((double)(before[face] - target)) + 2);
            }
        }
        for (int32_t plane = 0; plane < planes; plane++) {
            const int owner = slabs_owner(&slabs, plane);
            assert_true(slabs.cuts[owner] <= plane && plane < slabs.cuts[owner + 1]);
        }
        slabs_release(&slabs);
    }
}

TEST(ids_and_counts_pass_32_bits) {
    const int64_t count = INT64_C(30000000000);
    const int64_t share = count / team_size(world());
    const Species species = {.count = count, .start = START_UNIFORM};
    LocalSpecies local = {.species = &species};
    const Agents agents = {world(), .grid = grid_new(&walled_ocean, 1), .locals.items = &local};
    FishArray batch = {0};
    const FishSource start = start_open(&agents, &local, NULL);
    Error error;
    assert_true(start.next(start.state, &batch, &error));
    assert_int_equal(batch.id[batch.count - 1], share * team_rank(world()) + FISH_BATCH - 1);
    assert_int_equal(team_sum_before(world(), share), batch.id[0]);
    assert_int_equal(start.batches, share / FISH_BATCH + 1);
    assert_true(random_draw((RandomKey){.id = 5}).uniform[0] !=
                random_draw((RandomKey){.id = 5 + (INT64_C(1) << 32)}).uniform[0]);
    start.close(start.state);
    fish_release(&batch);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(all_ranks_get_the_lowest_failure),
        cmocka_unit_test(every_letter_arrives_once_in_its_own_round),
        cmocka_unit_test(each_cut_lands_on_the_best_face),
        cmocka_unit_test(ids_and_counts_pass_32_bits),
    };
    return RUN_TESTS(tests);
}
