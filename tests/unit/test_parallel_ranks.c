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

enum { SAMPLES = 20000 };

// Clumps of any width, from a few ticks to the whole ocean. Each rank gets some of the samples.
static void scatter_samples(WorkSample all[SAMPLES], WorkSamples *mine) {
    Vec3 centre = {0};
    double width = 0;
    for (int i = 0; i < SAMPLES; i++) {
        if (i == 0 || uniform(0, SAMPLES) < 3) {
            centre = uniform_vec3(0x1p31);
            width = pow(2, uniform(14, 31));
        }
        const Vec3 place = vec3_add(centre, uniform_vec3(width));
        all[i] = (WorkSample){
            {(uint32_t)(int64_t)place.x, (uint32_t)(int64_t)place.y, (uint32_t)(int64_t)place.z},
            (int64_t)uniform(0x1p30, 0x1p32)};
        if ((int)uniform(0, team_size(world())) == team_rank(world())) {
            LIST_PUSH(*mine, all[i]);
        }
    }
}

// The cuts need not be those of the ranks that find them, so this tries many more.
TEST(cuts_share_out_any_clumps_evenly) {
    static WorkSample all[SAMPLES];
    for (int trial = 0; trial < 20; trial++) {
        const int ranks = (int)uniform(1, 65);
        SCOPED WorkSamples mine = {0};
        scatter_samples(all, &mine);
        Slabs slabs = slabs_new(ranks, Y, 0x1p32);
        const double thinnest = trial % 2 ? 0 : 0x1p32;
        slabs_balance(&slabs, world(), &(SlabShape){vec3(1, 1, 1), Y, thinnest}, &mine);
        double work[65] = {0};
        double total = 0;
        for (const WorkSample *sample = all; sample < all + SAMPLES; sample++) {
            const int owner = slabs_owner(&slabs, sample->place);
            const TickBox region = slabs_region(&slabs, owner);
            assert_true(tick_box_holds(&region, sample->place));
            work[owner] += (double)sample->work;
            total += (double)sample->work;
        }
        for (int rank = 0; rank < ranks; rank++) {
            assert_near(work[rank] * ranks / total, 1, 0.15);
            assert_true(thinnest > 0 || slabs.cuts[rank].axis == Y);
        }
        slabs_release(&slabs);
    }
}

static bool meets_on_any_lap(const TickBox *box, const TickBox *region) {
    bool meets = true;
    for (int axis = 0; axis < AXES; axis++) {
        bool on_axis = false;
        for (int64_t lap = -(INT64_C(2) << 32); lap <= INT64_C(2) << 32; lap += INT64_C(1) << 32) {
            on_axis |= box->low[axis] <= region->high[axis] + lap &&
                       region->low[axis] + lap <= box->high[axis];
        }
        meets &= on_axis && region->low[axis] <= region->high[axis];
    }
    return meets;
}

TEST(a_box_meets_just_the_regions_that_it_overlaps) {
    for (int trial = 0; trial < 2000; trial++) {
        Slabs slabs = slabs_new((int)uniform(1, 30), X, 0);
        for (int rank = 0; rank < slabs.ranks; rank++) {
            slabs.cuts[rank] = (SlabCut){(int)uniform(0, AXES), (uint32_t)uniform(0, 8) << 29};
        }
        TickBox box;
        for (int axis = 0; axis < AXES; axis++) {
            box.low[axis] = (int64_t)uniform(-9, 9) * (1 << 29) - (int64_t)uniform(0, 2);
            box.high[axis] = box.low[axis] + (int64_t)square(uniform(0, 3.3)) * (1 << 29);
        }
        SCOPED RankList found = {0};
        slabs_meeting(&slabs, &box, &found);
        size_t count = 0;
        for (int rank = 0; rank < slabs.ranks; rank++) {
            const TickBox region = slabs_region(&slabs, rank);
            if (meets_on_any_lap(&box, &region)) {
                assert_true(count < found.count && found.items[count++] == rank);
            }
        }
        assert_int_equal(count, found.count);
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
        cmocka_unit_test(cuts_share_out_any_clumps_evenly),
        cmocka_unit_test(a_box_meets_just_the_regions_that_it_overlaps),
        cmocka_unit_test(ids_and_counts_pass_32_bits),
    };
    return RUN_TESTS(tests);
}
