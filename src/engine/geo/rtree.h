/*
 * A packed R-tree (Kamel and Faloutsos 1993).  Its leaves are boxes in the order of a Hilbert
 * curve, and each level above has a box round every RTREE_FANOUT of the one below, so it needs no
 * pointers.
 */
#ifndef BYWAY_RTREE_H
#define BYWAY_RTREE_H

#include "engine/base/image.h"
#include "engine/geo/frame.h"

#define RTREE_FANOUT 8
#define RTREE_MAX_LEVELS 12

/* Rounded outwards.  Longitudes may go beyond their range, so that a box can cross it. */
typedef struct Box
{
    float low[2];
    float high[2];
} Box;

#define EMPTY_BOX ((Box){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}})

extern void box_include(Box *box, double x, double y);
extern Box box_union(Box a, Box b);

/* How far a position is outside a box, in x and in y */
static inline Scale
box_gap(const Frame *frame, Box box, double x, double y)
{
    double east = MAX_OF(box.low[0] - x, x - box.high[0]);
    double north = MAX_OF(box.low[1] - y, y - box.high[1]);

    if (frame_is_angular(frame) && east > 0)
    {
        double rest = frame->period - ((double) box.high[0] - box.low[0]);

        east = east < frame->period ? east : fmod(east, frame->period);
        east = MIN_OF(east, rest - east);
    }
    return (Scale){MAX_OF(east, 0), MAX_OF(north, 0)};
}

typedef struct RTree
{
    uint32_t leaf_count;
    int level_count;                       /* 0 without leaves; the last has just the root */
    uint32_t starts[RTREE_MAX_LEVELS + 1]; /* of the levels in `boxes` */
    const Box *boxes;
} RTree;

/* The positions of some boxes along a Hilbert curve, equal ones in order.  The task owns them. */
extern uint32_t *rtree_order(Task *task, const Box *boxes, uint32_t count);

/* Leaf i is leaves[order[i]].  The boxes belong to the task. */
extern bool rtree_build(Task *task, const Box *leaves, const uint32_t *order, uint32_t count,
                        RTree *tree);

extern void rtree_write(const RTree *tree, ImageWriter *writer);
extern void rtree_read(RTree *tree, ImageReader *reader, uint32_t leaf_count);

static inline Box
rtree_bounds(const RTree *tree)
{
    return tree->level_count > 0 ? tree->boxes[tree->starts[tree->level_count - 1]] : EMPTY_BOX;
}

/*
 * Visits the leaves whose `distance` is at most *limit, nearer ones mostly first.  A visit may
 * lower the limit, and a negative one ends the search.
 */
static ALWAYS_INLINE void
rtree_search(const RTree *tree, double (*distance)(void *self, Box box), const double *limit,
             void (*visit)(void *self, uint32_t leaf), void *self)
{
    struct
    {
        double distance;
        uint32_t node;
        int level;
    } stack[RTREE_MAX_LEVELS * RTREE_FANOUT];

    stack[0].distance = 0;
    stack[0].node = 0;
    stack[0].level = tree->level_count;
    for (int depth = tree->level_count > 0; depth > 0;)
    {
        int base = --depth;
        int level = stack[base].level - 1;
        uint32_t first = stack[base].node * RTREE_FANOUT;
        double distances[RTREE_FANOUT];
        uint32_t near[RTREE_FANOUT];
        uint32_t near_count = 0;
        uint32_t count;

        if (stack[base].distance > *limit)
            continue;
        if (level < 0)
        {
            visit(self, stack[base].node);
            continue;
        }
        count = MIN_OF(tree->starts[level + 1] - tree->starts[level] - first, RTREE_FANOUT);
        for (uint32_t i = 0; i < count; i++)
        {
            distances[near_count] = distance(self, tree->boxes[tree->starts[level] + first + i]);
            near[near_count] = first + i;
            near_count += distances[near_count] <= *limit;
        }
        for (uint32_t i = 0; i < near_count; i++)
        {
            int at = depth;

            /* NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): so many are set */
            for (depth++; at > base && stack[at - 1].distance < distances[i]; at--)
                stack[at] = stack[at - 1];
            stack[at].distance = distances[i];
            stack[at].node = near[i];
            stack[at].level = level;
            if (level > 0)
            {
                const Box *children =
                    &tree->boxes[tree->starts[level - 1] + near[i] * RTREE_FANOUT];

                __builtin_prefetch(children);
                __builtin_prefetch((const char *) children + 64);
            }
        }
    }
}

#endif
