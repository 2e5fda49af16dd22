#include "engine/geo/rtree.h"

#include "engine/base/sort.h"

#define PHASE "indexing lines"
#define HILBERT_BITS 24

void
box_include(Box *box, double x, double y)
{
    double at[] = {x, y};

    for (int axis = 0; axis < 2; axis++)
    {
        float near = (float) at[axis];

        if (at[axis] < box->low[axis])
            box->low[axis] = near <= at[axis] ? near : nextafterf(near, -INFINITY);
        if (at[axis] > box->high[axis])
            box->high[axis] = near >= at[axis] ? near : nextafterf(near, INFINITY);
    }
}

Box
box_union(Box a, Box b)
{
    return (Box){{MIN_OF(a.low[0], b.low[0]), MIN_OF(a.low[1], b.low[1])},
                 {MAX_OF(a.high[0], b.high[0]), MAX_OF(a.high[1], b.high[1])}};
}

static int64_t
hilbert_position(uint32_t x, uint32_t y)
{
    int64_t position = 0;

    for (int bit = HILBERT_BITS - 1; bit >= 0; bit--)
    {
        uint32_t right = x >> bit & 1;
        uint32_t up = y >> bit & 1;
        uint32_t flip = -(right & ~up);
        uint32_t swap = (x ^ y) & (up - 1);

        position = position << 2 | ((3 * right) ^ up);
        x ^= flip ^ swap;
        y ^= flip ^ swap;
    }
    return position;
}

/* Empty boxes come first. */
uint32_t *
rtree_order(Task *task, const Box *boxes, uint32_t count)
{
    int64_t *positions = task_alloc_zero(task, count, sizeof(int64_t));
    Box all = EMPTY_BOX;
    double side;
    uint32_t *order;

    for (uint32_t i = 0; i < count; i++)
        all = box_union(all, boxes[i]);
    side = fmax((double) all.high[0] - all.low[0], (double) all.high[1] - all.low[1]);
    for (uint32_t i = 0; i < count && side > 0 && task_ok(task) && task_step(task, PHASE, i, count);
         i++)
    {
        uint32_t cell[2] = {0, 0};

        for (int axis = 0; axis < 2 && boxes[i].low[axis] <= boxes[i].high[axis]; axis++)
            cell[axis] = (uint32_t) ((((double) boxes[i].low[axis] + boxes[i].high[axis]) / 2 -
                                      all.low[axis]) /
                                     side * ((1 << HILBERT_BITS) - 1));
        positions[i] = hilbert_position(cell[0], cell[1]);
    }
    order = sort_positions_by_id(task, positions, count);
    task_free(task, positions);
    return order;
}

static RTree
shape_for(uint32_t leaf_count)
{
    RTree tree = {.leaf_count = leaf_count};

    for (uint32_t count = leaf_count; count > 0;
         count = count > 1 ? (count - 1) / RTREE_FANOUT + 1 : 0)
    {
        tree.starts[tree.level_count + 1] = tree.starts[tree.level_count] + count;
        tree.level_count++;
    }
    return tree;
}

bool
rtree_build(Task *task, const Box *leaves, const uint32_t *order, uint32_t count, RTree *tree)
{
    Box *boxes;

    *tree = shape_for(count);
    tree->boxes = boxes = task_alloc(task, tree->starts[tree->level_count], sizeof(Box));
    if (boxes == NULL)
        return false;
    for (uint32_t i = 0; i < tree->starts[tree->level_count]; i++)
        boxes[i] = i < count ? leaves[order[i]] : EMPTY_BOX;
    for (int level = 1; level < tree->level_count; level++)
    {
        for (uint32_t i = tree->starts[level - 1]; i < tree->starts[level]; i++)
        {
            Box *parent =
                &boxes[tree->starts[level] + (i - tree->starts[level - 1]) / RTREE_FANOUT];

            *parent = box_union(*parent, boxes[i]);
        }
    }
    return task_proceed(task, PHASE, 1);
}

void
rtree_write(const RTree *tree, ImageWriter *writer)
{
    image_write(writer, tree->boxes, tree->starts[tree->level_count], sizeof(Box));
}

void
rtree_read(RTree *tree, ImageReader *reader, uint32_t leaf_count)
{
    *tree = shape_for(leaf_count);
    tree->boxes = image_read(reader, tree->starts[tree->level_count], sizeof(Box));
}
