/*
 * The query is that of tree.c.  Those of an ordinary hierarchy work here too, and are there for
 * comparison.
 */
#include "engine/cch/query.h"

#include "engine/cch/tree.h"
#include "engine/cch/unpack.h"
#include "engine/ch/query.h"

static inline void
scan_rungs(const void *context, Search *search, Direction side, Vertex vertex)
{
    const Metric *metric = context;
    Frontier *frontier = &search->frontiers[side];
    Rungs rungs = metric_rungs(metric, side, vertex);

    if (metric->settings->query == QUERY_STALLING &&
        frontier_is_stalled(frontier, metric_rungs(metric, opposite(side), vertex), vertex))
        return;
    frontier_scan_rungs(frontier, rungs, vertex);
    search->relaxed += rungs.count;
}

bool
cch_find(const void *view, const Graph *graph, Search *search, Vertex start, Vertex end)
{
    const Metric *metric = view;

    (void) graph;
    if (metric->settings->query == QUERY_TREE)
        return tree_find(metric, search, metric->rank[start], metric->rank[end]);
    return hierarchy_climb(metric->rank, search, start, end, scan_rungs, metric);
}

void
cch_recall(const void *view, Search *search)
{
    const Metric *metric = view;

    if (metric->settings->query == QUERY_TREE)
        tree_label_all(metric, search);
}

bool
cch_unpack(const void *view, const Graph *graph, Search *search, Vertex start)
{
    const Metric *metric = view;

    if (metric->settings->query == QUERY_TREE)
        tree_label_route(metric, search);
    return unpack_route(metric, graph, search, start, step_upwards);
}

Link
cch_arrival(const void *view, const Graph *graph, const Search *search, Direction direction,
            Vertex vertex)
{
    return unpack_last_link(view, graph, direction,
                            step_upwards(view, graph, search, direction, vertex));
}
