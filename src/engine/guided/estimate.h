/*
 * Lower bounds on the distances to the end of a query, from a hierarchy.
 */
#ifndef BYWAY_ESTIMATE_H
#define BYWAY_ESTIMATE_H

#include "engine/guided/guided.h"

/* An overlay's own vertices count as part of the core. */
static inline Vertex
rank_of(const Ladder *ladder, const Graph *graph, Vertex vertex)
{
    uint32_t stored = graph_stored_vertices(graph);

    return vertex < stored ? ladder->rank[vertex] : ladder->rank_count + (vertex - stored);
}

/* Takes over the search's climb, memos and stack. */
extern bool estimates_prepare(const Guide *guide, const Graph *graph, Search *search, Vertex end);

/* The slow part of estimate_for() */
extern void estimate_work_out(const Ladder *ladder, Search *search, Vertex rank);

static inline Cost
estimate_for(const Ladder *ladder, Search *search, Vertex rank)
{
    if (!search_has_memo(search, rank))
        estimate_work_out(ladder, search, rank);
    return search->memos[rank].cost;
}

#endif
