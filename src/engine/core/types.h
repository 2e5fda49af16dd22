/*
 * The few types that the whole engine speaks in.
 */
#ifndef BYWAY_TYPES_H
#define BYWAY_TYPES_H

#include <assert.h>
#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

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
 * What an arc stands for.  Below the graph's arc count a link is the number of one of the graph's
 * forward arcs; from there on, an index gives it a meaning of its own, such as a shortcut.
 */
typedef uint32_t Link;

#define MAX_VERTICES (UINT32_C(1) << 30)
#define MAX_ARCS (UINT32_MAX - 1)

#define ALWAYS_INLINE inline __attribute__((always_inline))
#define LENGTH_OF(array) (sizeof(array) / sizeof((array)[0]))
#define MIN_OF(a, b) ((a) < (b) ? (a) : (b))
#define MAX_OF(a, b) ((a) > (b) ? (a) : (b))

/* -1, 0 or 1, for qsort() */
#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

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
