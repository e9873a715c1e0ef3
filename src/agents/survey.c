#include "agents/survey.h"

#include <stdlib.h>

#include "base/fixed.h"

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

// Headings are found for a batch first, so that their roots and divisions overlap.
static void count_fish(Boxes *boxes, const Grid *shared_grid, const FishArray *fish, Span span) {
    enum { BATCH = 64 };
    const Grid grid = *shared_grid;
    for (size_t first = span.first; first < span.end; first += BATCH) {
        const size_t count = span.end - first < BATCH ? span.end - first : BATCH;
        double inverses[BATCH];
        for (size_t k = 0; k < count; k++) {
            const double speed = vec3_length(fish_velocity(fish, first + k));
            inverses[k] = 1 / (speed + (speed == 0));
        }
        for (size_t i = first; i < first + count; i++) {
            Box *box = box_for(boxes, grid_cell(&grid, X, fish->position[X][i]),
                               grid_cell(&grid, Y, fish->position[Y][i]),
                               grid_cell(&grid, Z, fish->position[Z][i]));
            box->count++;
            for (int axis = 0; axis < AXES; axis++) {
                const uint32_t ticks = fish->position[axis][i];
                box->ticks[axis] += ticks;
                box->heading[axis] +=
                    to_fixed((double)fish->velocity[axis][i] * inverses[i - first]);
                box->lowest[axis] = ticks < box->lowest[axis] ? ticks : box->lowest[axis];
                box->highest[axis] = ticks > box->highest[axis] ? ticks : box->highest[axis];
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
            count_fish(&parts, &survey->grid, &shoal->fish, thread_share(shoal->owned));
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
