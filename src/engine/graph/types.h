/*
 * The few types that all algorithms speak in.
 */
#ifndef BYWAY_GRAPH_TYPES_H
#define BYWAY_GRAPH_TYPES_H

#include "engine/base/types.h"

/* Vertices are numbered densely from 0.  Users' ids stop at graph_find_vertex(). */
typedef uint32_t Vertex;
#define NO_VERTEX UINT32_MAX

/* Never NaN, and never negative for an Arc.  Whole numbers add up exactly below 2^53. */
typedef double Cost;
#define INFINITE_COST ((Cost) INFINITY)

/* Two sums of the same fractional costs may differ by this share of their size. */
#define COST_TOLERANCE 1e-9

/* What some thousands of roundings can add up to, as a share of the sum */
#define ROUNDING_SHARE 1e-12

/*
 * What an arc stands for.  Below the graph's arc count an arc id is the number of one of the
 * graph's forward arcs; from there on, an index gives it a meaning of its own, such as a shortcut.
 */
typedef uint32_t ArcId;

#define NO_ARC UINT32_MAX

#define MAX_VERTICES (UINT32_C(1) << 30)
#define MAX_ARCS (UINT32_MAX - 1)

/* Unlike fmin(), this is one instruction. */
static inline Cost
cost_min(Cost a, Cost b)
{
    return a < b ? a : b;
}

/* How far rounding may have moved a sum of this size.  Below 1, so whole numbers stay exact. */
static inline Cost
cost_rounding(Cost size)
{
    return cost_min(fabs(size) * ROUNDING_SHARE, 0.25);
}

#endif
