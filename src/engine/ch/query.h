/*
 * The query of Geisberger, Sanders, Schultes and Delling (2008).
 *
 * Between any two vertices some shortest path first climbs the hierarchy and then descends, so each
 * end searches upwards only.  One side may have to climb the whole route, and therefore goes on
 * until its own radius, not the sum of both, reaches the best cost.
 */
#ifndef BYWAY_CH_QUERY_H
#define BYWAY_CH_QUERY_H

#include "engine/ch/hierarchy.h"
#include "engine/core/ladder.h"
#include "engine/core/search.h"

/* `start` and `end` are the graph's vertices; the search's own are ranks. */
static ALWAYS_INLINE bool
hierarchy_climb(const Vertex *rank, Search *search, Vertex start, Vertex end, ScanStep scan,
                const void *context)
{
    const Frontier *frontiers = search->frontiers;

    search_begin(search, rank[start], rank[end]);
    for (;;)
    {
        Direction side =
            frontier_radius(&frontiers[BACKWARD]) < frontier_radius(&frontiers[FORWARD]) ? BACKWARD
                                                                                         : FORWARD;

        if (frontier_radius(&frontiers[side]) >= search->cost)
            return true;
        scan(context, search, side, search_settle(search, side));
        if (!search_proceed(search))
            return false;
    }
}

/* Operations for any method whose view starts with a Hierarchy.  The search stalls on demand. */
extern bool hierarchy_find(const void *view, const Graph *graph, Search *search, Vertex start,
                           Vertex end);
extern bool hierarchy_unpack(const void *view, const Graph *graph, Search *search, Vertex start);
extern Link hierarchy_arrival(const void *view, const Graph *graph, const Search *search,
                              Direction direction, Vertex vertex);
extern Ladder hierarchy_ladder(const void *view);

#endif
