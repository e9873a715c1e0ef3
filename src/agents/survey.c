#include "agents/survey.h"

#include <stdlib.h>

#include "agents/kernel/sum_motion.h"
#include "base/instruction_set.h"

Survey survey_new(const Agents *agents, double width) {
    Survey survey = {.agents = agents,
                     .grid = grid_with_boxes(&agents->grid, width),
                     .box_volume = 1,
                     .mailbox = mailbox_new(agents->team, sizeof(Box)),
                     .contacts = mailbox_new(agents->team, sizeof(BoxContact))};
    for (int axis = 0; axis < survey.grid.ocean.dimensions; axis++) {
        survey.box_volume *= survey.grid.ocean.size.at[axis] / survey.grid.cells[axis];
    }
    return survey;
}

static void boxes_release(Boxes *boxes) {
    index_map_release(&boxes->index);
    free(boxes->list.items);
}

void survey_release(Survey *survey) {
    boxes_release(&survey->boxes);
    mailbox_release(survey->mailbox);
    mailbox_release(survey->contacts);
}

// The owner of the plane in which the box begins, so that most boxes never leave their rank.
int survey_owner(const Survey *survey, const uint32_t cell[AXES]) {
    const Grid *planes = &survey->agents->grid;
    const int axis = planes->across;
    const uint64_t plane = (uint64_t)cell[axis] * planes->cells[axis] / survey->grid.cells[axis];
    return slabs_owner(&survey->agents->slabs, (int32_t)plane);
}

Box *survey_find(const Survey *survey, const uint32_t cell[AXES]) {
    const uint32_t index = index_map_find(&survey->boxes.index, box_key(cell));
    return index == INDEX_ABSENT ? NULL : &survey->boxes.list.items[index];
}

Vec3 box_centre(const Survey *survey, const Box *box) {
    Vec3 centre;
    for (int axis = 0; axis < AXES; axis++) {
        centre.at[axis] =
            grid_to_metres(&survey->grid, axis, (double)box->ticks[axis] / (double)box->count);
    }
    return centre;
}

// Both boxes have the same cell.
static inline void merge(Box *box, const Box *part) {
    box->count += part->count;
    for (int axis = 0; axis < AXES; axis++) {
        const uint32_t lowest = part->lowest[axis];
        const uint32_t highest = part->highest[axis];
        box->ticks[axis] += part->ticks[axis];
        box->heading[axis] += part->heading[axis];
        box->lowest[axis] = lowest < box->lowest[axis] ? lowest : box->lowest[axis];
        box->highest[axis] = highest > box->highest[axis] ? highest : box->highest[axis];
    }
}

static inline void add_part(Boxes *boxes, const Box *part) {
    const uint64_t key = box_key(part->cell);
    const uint32_t index = index_map_find(&boxes->index, key);
    if (index == INDEX_ABSENT) {
        index_map_add(&boxes->index, key);
        LIST_PUSH(boxes->list, *part);
    } else {
        merge(&boxes->list.items[index], part);
    }
}

static Box *box_for(Boxes *boxes, uint32_t x, uint32_t y, uint32_t z) {
    const uint64_t key = box_key((const uint32_t[]){x, y, z});
    const uint32_t index = index_map_find(&boxes->index, key);
    if (index != INDEX_ABSENT) {
        return &boxes->list.items[index];
    }
    index_map_add(&boxes->index, key);
    LIST_PUSH(boxes->list, (Box){{x, y, z}, .lowest = {UINT32_MAX, UINT32_MAX, UINT32_MAX}});
    return &boxes->list.items[boxes->list.count - 1];
}

static void count_fish(Boxes *boxes, const Survey *survey, const FishArray *shared, Span span) {
    FindHeadings *find_headings = CHOSEN_KERNEL(find_headings, survey->agents->keys->kernel);
    // These copies are where no store to a box can alias them.
    const Grid grid = survey->grid;
    const FishArray fish = *shared;
    for (size_t first = span.first; first < span.end; first += CHUNK) {
        const size_t end = span.end - first < CHUNK ? span.end : first + CHUNK;
        int32_t headings[AXES][CHUNK];
        find_headings(shared, (Span){first, end}, headings);
        for (size_t i = first; i < end; i++) {
            const uint32_t ticks[] = {fish.position[X][i], fish.position[Y][i],
                                      fish.position[Z][i]};
            Box *box = box_for(boxes, grid_cell(&grid, X, ticks[X]), grid_cell(&grid, Y, ticks[Y]),
                               grid_cell(&grid, Z, ticks[Z]));
            box->count++;
            for (int axis = 0; axis < AXES; axis++) {
                const uint32_t tick = ticks[axis];
                box->ticks[axis] += tick;
                box->heading[axis] += headings[axis][i - first];
                box->lowest[axis] = tick < box->lowest[axis] ? tick : box->lowest[axis];
                box->highest[axis] = tick > box->highest[axis] ? tick : box->highest[axis];
            }
        }
    }
}

static void post_parts(const Survey *survey, const Boxes *parts) {
    for (size_t i = 0; i < parts->list.count; i++) {
        const Box *part = &parts->list.items[i];
        mailbox_post(survey->mailbox, survey_owner(survey, part->cell), part);
    }
}

void survey_take(Survey *survey) {
    for (size_t i = 0; i < survey->agents->shoals.count; i++) {
        const Shoal *shoal = &survey->agents->shoals.items[i];
#pragma omp parallel if (worth_threads(shoal->owned.end - shoal->owned.first))
        {
            Boxes parts = {0};
            LIST_RESERVE(parts.list, survey->boxes.list.count / (size_t)omp_get_num_threads());
            count_fish(&parts, survey, &shoal->fish, thread_share(shoal->owned));
#pragma omp critical
            post_parts(survey, &parts);
            boxes_release(&parts);
        }
    }
    size_t count = 0;
    const Box *parts = mailbox_deliver(survey->mailbox, &count);
    index_map_clear(&survey->boxes.index);
    survey->boxes.list.count = 0;
    for (size_t i = 0; i < count; i++) {
        add_part(&survey->boxes, &parts[i]);
    }
}
