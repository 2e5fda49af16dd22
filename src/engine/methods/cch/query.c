/*
 * The query is that of tree.c.  Those of an ordinary hierarchy work here too, and are there for
 * comparison.
 */
#include "engine/methods/cch/query.h"

#include "engine/methods/cch/tree.h"
#include "engine/methods/cch/unpack.h"

typedef struct Climb
{
    UpwardGraph upward;
    bool stalls;
} Climb;

static inline void
scan_upward(const void *context, Search *search, Direction side, Vertex vertex)
{
    const Climb *climb = context;

    if (!climb->stalls ||
        !frontier_is_stalled(&search->frontiers[side],
                             upward_arcs(&climb->upward, opposite(side), vertex), vertex))
        search_scan(search, side, upward_arcs(&climb->upward, side, vertex), vertex);
}

void
cch_find(const void *view, const Graph *graph, Search *search)
{
    const Metric *metric = view;

    (void) graph;
    if (metric->settings->query == QUERY_TREE)
        tree_find(metric, search);
    else
        upward_search(metric->rank, search, scan_upward,
                      &(Climb){metric_upward(metric), metric->settings->query == QUERY_STALLING});
}

void
cch_recall(const void *view, Search *search)
{
    const Metric *metric = view;

    if (metric->settings->query == QUERY_TREE)
        tree_label_all(search);
}

bool
cch_unpack(const void *view, const Graph *graph, Search *search, Route *route)
{
    const Metric *metric = view;

    if (metric->settings->query == QUERY_TREE)
        tree_label_route(search);
    return task_ok(search->task) && unpack_route(metric, graph, search, step_upwards, route);
}

ArcId
cch_arrival(const void *view, const Graph *graph, const Search *search, Direction direction,
            Vertex vertex)
{
    return unpack_last_arc(view, graph, direction,
                           step_upwards(view, graph, search, direction, vertex));
}
