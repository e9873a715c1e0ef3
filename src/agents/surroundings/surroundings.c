#include "agents/surroundings/surroundings.h"

#include <stdlib.h>

#include "agents/state/fish.h"

static void hazard_boxes_reserve(HazardBoxes *boxes, size_t count) {
    for (int axis = 0; axis < AXES; axis++) {
        LIST_RESERVE(boxes->centre[axis], count + FISH_PADDING);
        LIST_RESERVE(boxes->beyond[axis], count + FISH_PADDING);
        LIST_RESERVE(boxes->extent[axis], count + FISH_PADDING);
    }
}

static void hazard_boxes_release(HazardBoxes *boxes) {
    for (int axis = 0; axis < AXES; axis++) {
        free(boxes->centre[axis].items);
        free(boxes->beyond[axis].items);
        free(boxes->extent[axis].items);
    }
}

void hazards_clear(Hazards *hazards) {
    hazards->capsules.count = hazards->shapes.count = hazards->boxes.count = 0;
}

void hazards_add(Hazards *hazards, const Grid *grid, Capsule capsule) {
    HazardBoxes *boxes = &hazards->boxes;
    const size_t number = boxes->count++;
    const Vec3 inside = ocean_confine(&grid->ocean, capsule.centre);
    const Vec3 beyond = ocean_offset(&grid->ocean, inside, capsule.centre);
    HazardShape shape = {.half_length = (float)capsule.half_length,
                         .radius = (float)capsule.radius};
    grid_to_ticks(grid, inside, shape.centre);
    hazard_boxes_reserve(boxes, boxes->count);
    for (int axis = 0; axis < AXES; axis++) {
        shape.axis[axis] = (float)capsule.axis.at[axis];
        shape.beyond[axis] = (float)beyond.at[axis];
        boxes->centre[axis].items[number] = shape.centre[axis];
        boxes->beyond[axis].items[number] = shape.beyond[axis];
        boxes->extent[axis].items[number] =
            1.001F * (float)(fabs(capsule.axis.at[axis]) * capsule.half_length + capsule.radius);
    }
    LIST_PUSH(hazards->capsules, capsule);
    LIST_PUSH(hazards->shapes, shape);
}

void hazards_release(Hazards *hazards) {
    free(hazards->capsules.items);
    free(hazards->shapes.items);
    hazard_boxes_release(&hazards->boxes);
}
