/*
 * The k nearest goals from everywhere, by one backward search from all of them in which each state
 * keeps up to k labels.  It pays when there are many starts.  No cost may be negative.
 */
#ifndef BYWAY_CATCHMENT_H
#define BYWAY_CATCHMENT_H

#include "engine/queries/place_matrix.h"

typedef struct Ranked
{
    Cost cost;
    uint32_t goal;
    Vertex state; /* while it is in the search's queue */
} Ranked;

/* The best of the goals offered, with the lower number first among equals */
typedef struct Ranking
{
    uint32_t wanted;
    uint32_t count;
    Ranked *items;
    Cost bound; /* nothing dearer has a chance */
} Ranking;

static inline size_t
ranking_room(uint32_t wanted)
{
    return 2 * (size_t) wanted + 8;
}

/* `items` has ranking_room(). */
static inline Ranking
ranking_begin(uint32_t wanted, Ranked *items)
{
    return (Ranking){wanted, 0, items, INFINITE_COST};
}

/* Leaves the items in order, each goal once, and no more than are wanted. */
extern void ranking_settle(Ranking *ranking);

static inline void
ranking_offer(Ranking *ranking, uint32_t goal, Cost cost)
{
    if (cost > ranking->bound || cost == INFINITE_COST)
        return;
    ranking->items[ranking->count++] = (Ranked){cost, goal, 0};
    if (ranking->count == ranking_room(ranking->wanted))
        ranking_settle(ranking);
}

typedef struct Catchment
{
    const StateSpace *space;
    const Goals *goals;
    uint32_t wanted;
    Ranked *labels; /* `wanted` for each state, in order; the unused ones cost infinitely much */
    OriginList origins;
} Catchment;

/* Memory comes from the task, which keeps it until it ends. */
extern bool catchment_build(Catchment *self, Task *task, const StateSpace *space,
                            const Goals *goals, uint32_t wanted);

/* Offers the nearest goals from a start, and some others. */
extern bool catchment_offer(Catchment *self, Place start, Ranking *ranking);

#endif
