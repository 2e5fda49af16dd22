/*
 * Which shortcuts does the removal of a vertex call for?
 */
#ifndef BYWAY_WITNESS_H
#define BYWAY_WITNESS_H

#include "engine/ch/remainder.h"
#include "engine/core/frontier.h"

/* When a search gives up.  It then reports no witness, which costs space and not correctness. */
typedef struct WitnessLimits
{
    uint32_t settled;
    uint32_t hops;
} WitnessLimits;

typedef struct WitnessSearch
{
    const Remainder *remainder;
    Frontier frontier; /* a label's parent holds its number of hops instead */
    uint64_t work;     /* arcs looked at; the caller may reset it */

    /* The result of witness_plan() */
    Bypass *bypasses;
    uint32_t bypass_count;
} WitnessSearch;

extern bool witness_init(WitnessSearch *search, const Remainder *remainder);
extern void witness_free(WitnessSearch *search);

/* Lists shortcuts that are enough to keep all distances in the remainder if `via` is removed. */
extern bool witness_plan(WitnessSearch *search, Vertex via, WitnessLimits limits);

#endif
