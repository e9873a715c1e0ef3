// The search for neighbours. Each lane is a fish on the chart, and a vector of them is tested
// against every looker that can reach its row.
#include "agents/lanes/lanes.h"
#include "agents/neighbours/scan.h"

// Lookers that lie close enough together to share an origin.
typedef struct {
    uint32_t origin[AXES];
    float tick[AXES];
    Vectors offset;    // m from the origin
    Floats limit;      // the square of the reach; below 0 for a lane that is not of the run
    int64_t low, high; // the ticks along the row within which their neighbours lie
    const FishIndex *itself;
    FishIndex *next[LANES]; // where each one's next neighbour goes
} LookerRun;

// The first fish from `first` to `end` that is beyond a tick. It is seldom more than a few vectors
// on, so those are tested without a branch.
INLINE size_t first_beyond(const uint32_t *along, size_t first, size_t end, uint32_t tick) {
    for (; first < end; first += FISH_PADDING) {
        unsigned passed = 0;
        for (int lane = 0; lane < FISH_PADDING; lane += LANES) {
            passed |= mask_bits(ticks_at_most(load_ticks(along + first + lane), all_ticks(tick)))
                      << lane;
        }
        if (passed != (1U << FISH_PADDING) - 1) {
            first += (size_t)__builtin_ctz(~passed);
            break;
        }
    }
    return first < end ? first : end;
}

// Moves a row's window on to hold at least the fish from one tick to another.
INLINE void move_window(NearRow *row, const uint32_t *along, uint32_t low, uint32_t high) {
    size_t first = row->window.first;
    while (first > row->first && along[first - 1] >= low) { // they look further than the last did
        first--;
    }
    row->window.first = low > 0 ? first_beyond(along, first, row->end, low - 1) : first;
    row->window.end = first_beyond(along, row->window.end, row->end, high);
}

// A bit for each looker that can reach the row.
INLINE unsigned reaching(const LookerRun *run, const Scan *scan, const NearRow *row, int across) {
    const Floats sideways = greater(
        magnitude(run->offset.at[across] - row->middle[across]) - scan->half_width[across], all(0));
    const Floats upwards =
        greater(magnitude(run->offset.at[Z] - row->middle[Z]) - scan->half_width[Z], all(0));
    return mask_bits(below(fused(sideways, sideways, upwards * upwards), run->limit));
}

INLINE void test_span(LookerRun *run, uint32_t *const places[AXES], Span span, unsigned lookers,
                      bool holds_them) {
    for (size_t first = span.first; first < span.end; first += LANES) {
        Vectors place;
        for (int axis = 0; axis < AXES; axis++) {
            place.at[axis] =
                to_floats((Ints)(load_ticks(places[axis] + first) - run->origin[axis])) *
                run->tick[axis];
        }
        const unsigned within_span = first_bits(span.end - first);
        const Ticks numbers = all_ticks((FishIndex)first);
        for (unsigned left = lookers; left; left &= left - 1) {
            const int lane = __builtin_ctz(left);
            const Vectors offset = {{place.at[X] - run->offset.at[X][lane],
                                     place.at[Y] - run->offset.at[Y][lane],
                                     place.at[Z] - run->offset.at[Z][lane]}};
            unsigned near =
                mask_bits(below(dot(offset, offset), all(run->limit[lane]))) & within_span;
            if (holds_them) {
                const FishIndex own_lane = run->itself[lane] - (FishIndex)first;
                near &= ~((unsigned)(own_lane < LANES) << own_lane % LANES);
            }
            FishIndex *next = run->next[lane];
            pack_numbers(next, near, numbers);
            run->next[lane] = next + count_bits(near);
        }
    }
}

// All the lists have the same room.
SELDOM void make_room(LookerRun *run, Scan *scan, size_t room) {
    for (int lane = 0; lane < MOST_LOOKERS; lane++) {
        const size_t count = lane < LANES && scan->found[lane].items
                                 ? (size_t)(run->next[lane] - scan->found[lane].items)
                                 : 0;
        LIST_RESERVE(scan->found[lane], room);
        if (lane < LANES) {
            run->next[lane] = scan->found[lane].items + count;
        }
    }
}

// The fish that are reached through a periodic face.
SELDOM void test_beyond_face(LookerRun *run, const Chart *chart, Span span, unsigned lookers) {
    test_span(run, chart->places, span, lookers, true);
}

static void test_rows(LookerRun *run, Scan *scan, size_t first_looker) {
    const Chart *chart = scan->chart;
    uint32_t *const places[] = {chart->places[X], chart->places[Y], chart->places[Z]};
    const uint32_t *along = places[chart->grid.along];
    const uint32_t low = run->low < 0 ? 0 : (uint32_t)run->low;
    const uint32_t high = run->high > UINT32_MAX ? UINT32_MAX : (uint32_t)run->high;
    const size_t itself = run->itself[first_looker];
    size_t room = SPARE_ROOM;
    FOR_EACH(NearRow, row, scan->rows) {
        const unsigned lookers = reaching(run, scan, row, chart->grid.across);
        if (!lookers) {
            continue;
        }
        move_window(row, along, low, high);
        Span before = {row->first, row->first};
        Span after = {row->end, row->end};
        if (run->high > UINT32_MAX) {
            before.end = first_beyond(along, row->first, row->window.first, (uint32_t)run->high);
        }
        if (run->low < 0) {
            after.first = first_at_or_after(along, row->window.end, row->end, (uint32_t)run->low);
        }
        room +=
            before.end - row->first + row->window.end - row->window.first + row->end - after.first;
        if (room > scan->found[0].capacity) {
            make_room(run, scan, room);
        }
        if (before.first < before.end) {
            test_beyond_face(run, chart, before, lookers);
        }
        if (itself >= row->first && itself < row->end) {
            test_span(run, places, row->window, lookers, true);
        } else {
            test_span(run, places, row->window, lookers, false);
        }
        if (after.first < after.end) {
            test_beyond_face(run, chart, after, lookers);
        }
    }
}

INLINE void begin_run(LookerRun *run, const Scan *scan, const Lookers *lookers, Span lanes) {
    const Grid *grid = &scan->chart->grid;
    const uint32_t *along = lookers->place[grid->along];
    for (int axis = 0; axis < AXES; axis++) {
        run->origin[axis] = axis == grid->along ? along[lanes.first] : scan->origin[axis];
        run->tick[axis] = scan->tick[axis];
        run->offset.at[axis] =
            to_floats((Ints)(load_ticks(lookers->place[axis]) - run->origin[axis])) *
            run->tick[axis];
    }
    const Floats reach = load(lookers->reach) + scan->margin;
    run->limit = choose(mask_of_bits(first_bits(lanes.end) & ~first_bits(lanes.first)),
                        reach * reach, all(-1));
    float farthest = 0;
    for (size_t lane = lanes.first; lane < lanes.end; lane++) {
        farthest = reach[lane] > farthest ? reach[lane] : farthest;
    }
    const bool folds = scan->tick[grid->along] == 0;
    const int64_t ticks = (int64_t)fminf(farthest / (float)grid->tick.at[grid->along], 0x1p32F);
    run->low = folds ? 0 : along[lanes.first] - ticks;
    run->high = folds ? UINT32_MAX : along[lanes.end - 1] + ticks;
    if (!grid->ocean.periodic[grid->along]) {
        run->low = run->low < 0 ? 0 : run->low;
        run->high = run->high > UINT32_MAX ? UINT32_MAX : run->high;
    }
}

void THIS_KERNEL(find_near)(Scan *scan, const Lookers *lookers) {
    const uint32_t *along = lookers->place[scan->chart->grid.along];
    LookerRun run;
    run.itself = lookers->itself;
    for (int lane = 0; lane < LANES; lane++) {
        run.next[lane] = scan->found[lane].items;
    }
    if (!run.next[0]) {
        make_room(&run, scan, SPARE_ROOM);
    }
    for (Span lanes = {0, 0}; lanes.end < lookers->count;) {
        lanes = (Span){lanes.end, lookers->count};
        while (along[lanes.end - 1] - along[lanes.first] > scan->longest) {
            lanes.end--;
        }
        begin_run(&run, scan, lookers, lanes);
        test_rows(&run, scan, lanes.first);
    }
    for (int lane = 0; lane < LANES; lane++) {
        scan->found[lane].count = (size_t)(run.next[lane] - scan->found[lane].items);
    }
}
