#include "base/containers/box_tree.h"

#include "base/containers/sort.h"

// A range of the ordered boxes, which becomes a node of the tree.
typedef struct {
    size_t first, count;
} Branch;

static Vec3 middle_of(Bounds bounds) {
    return vec3_scale(vec3_add(bounds.low, bounds.high), 0.5);
}

// Orders the boxes along the axis on which their centres spread most. An entry of `order` has the
// position along that axis in its high bits, and the box's number in its low 32.
static void line_up(Sorter *sorter, const Bounds *boxes, uint64_t *order, size_t count) {
    Bounds middles = bounds_of_point(middle_of(boxes[(uint32_t)order[0]]));
    for (size_t i = 1; i < count; i++) {
        middles = bounds_joined(middles, bounds_of_point(middle_of(boxes[(uint32_t)order[i]])));
    }
    const Vec3 extent = vec3_sub(middles.high, middles.low);
    const int wider = extent.x >= extent.y ? X : Y;
    const int axis = extent.at[wider] >= extent.z ? wider : Z;
    for (size_t i = 0; extent.at[axis] > 0 && i < count; i++) {
        const uint32_t item = (uint32_t)order[i];
        const double along = middle_of(boxes[item]).at[axis] - middles.low.at[axis];
        order[i] = (uint64_t)(along / extent.at[axis] * UINT32_MAX) << 32 | item;
    }
    sort_keys(sorter, order, count);
}

static void join_children(BoxTree *tree) {
    for (size_t i = tree->count; i-- > 0;) {
        BoxNode *node = &tree->items[i];
        if (node->leaves > 1) {
            node->bounds = bounds_joined(node[1].bounds, node[2 * (size_t)node[1].leaves].bounds);
        }
    }
}

BoxTree box_tree_new(const Bounds *boxes, size_t count) {
    BoxTree tree = {0};
    Sorter sorter = {0};
    SCOPED uint64_t *order = allocate(count, sizeof *order);
    for (size_t i = 0; i < count; i++) {
        order[i] = i;
    }
    Branch pending[64] = {{0, count}};
    for (size_t depth = count > 0; depth > 0;) {
        const Branch branch = pending[--depth];
        const uint32_t item = (uint32_t)order[branch.first];
        LIST_PUSH(tree, (BoxNode){boxes[item], (uint32_t)branch.count, item});
        if (branch.count > 1) {
            const size_t half = branch.count / 2;
            line_up(&sorter, boxes, order + branch.first, branch.count);
            pending[depth++] = (Branch){branch.first + half, branch.count - half};
            pending[depth++] = (Branch){branch.first, half};
        }
    }
    join_children(&tree);
    sorter_release(&sorter);
    return tree;
}

void box_tree_find(const BoxTree *tree, Bounds bounds, BoxNumbers *found) {
    found->count = 0;
    for (size_t i = 0; i < tree->count;) {
        const BoxNode *node = &tree->items[i];
        const bool overlaps = bounds_overlap(&node->bounds, &bounds);
        if (overlaps && node->leaves == 1) {
            LIST_PUSH(*found, node->item);
        }
        i += overlaps ? 1 : 2 * (size_t)node->leaves - 1;
    }
}
