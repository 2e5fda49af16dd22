/*
 * What an arc stands for in one direction, in 32 bits: one of the graph's arcs, or the way round a
 * lower triangle.
 *
 * The other two arcs of that triangle lie in one row, and with ranks in postorder that row is
 * seldom far before the arc's own.  So the low bits of one's number and the gap to the other tell
 * both, and unpacking reads nothing but vias.  What does not fit is left untold, and is searched
 * for.
 */
#ifndef BYWAY_VIA_H
#define BYWAY_VIA_H

#include "engine/graph/types.h"

/* An arc id, or VIA_TRIANGLE with a side and a gap of at least 1, or VIA_UNTOLD */
typedef uint32_t Via;

#define VIA_TRIANGLE (UINT32_C(1) << 31)
#define VIA_UNTOLD VIA_TRIANGLE
#define VIA_GAPS 256
#define VIA_REACH (VIA_TRIANGLE / VIA_GAPS)

typedef struct ViaPair
{
    Via way[2]; /* by Direction */
} ViaPair;

/* The arcs from the lowest vertex of a triangle to the tail and to the head of its third arc */
typedef struct Sides
{
    uint32_t to_tail;
    uint32_t to_head;
} Sides;

/* A delta's own arc ids last no longer than it does, so they are left untold. */
static inline Via
via_of_arc(ArcId arc_id, uint32_t stored_arcs)
{
    return arc_id < stored_arcs && arc_id < VIA_TRIANGLE ? arc_id : VIA_UNTOLD;
}

/* Can a via tell of the triangles that the arcs from `to_tail` to `last_side` make with `arc`? */
static inline bool
via_can_tell(uint32_t arc, uint32_t to_tail, uint32_t last_side)
{
    return arc - to_tail < VIA_REACH && last_side - to_tail < VIA_GAPS;
}

/* To this, add the gap: how far `to_head` comes after `to_tail`. */
static inline Via
via_of_side(uint32_t to_tail)
{
    return VIA_TRIANGLE + to_tail % VIA_REACH * VIA_GAPS;
}

static inline Sides
via_sides(Via via, uint32_t arc)
{
    uint32_t to_tail = arc - (arc - via / VIA_GAPS) % VIA_REACH;

    return (Sides){to_tail, to_tail + via % VIA_GAPS};
}

#endif
