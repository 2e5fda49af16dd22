/*
 * The elimination-tree query.  All that a vertex can climb to are its ancestors, so each end simply
 * walks up the tree and relaxes whatever it passes, with no queue.  It keeps no parents either: the
 * few that a route needs are quicker to find afterwards.
 *
 * The queries of an ordinary hierarchy work here too, and are there for comparison.
 */
#include "engine/cch/query.h"

#include "engine/ch/query.h"

static ALWAYS_INLINE void
relax_ancestors(const Metric *metric, Search *search, Direction side, Vertex vertex)
{
    Cost *restrict tentative = search->tentative[side];
    Cost cost = tentative[vertex];
    Rungs rungs;

    search->settled += cost < INFINITE_COST;
    if (cost >= search->cost)
        return;

    rungs = metric_rungs(metric, side, vertex);
    for (uint32_t i = 0; i < rungs.count; i++)
    {
        Cost *best = &tentative[rung_head(rungs, i)];

        *best = cost_min(cost + rung_cost(rungs, i), *best);
    }
    search->relaxed += rungs.count;
}

static bool
walk_tree(const Metric *metric, Search *search, Vertex start, Vertex end)
{
    const Topology *topology = &metric->topology;
    Vertex at[] = {[FORWARD] = metric->rank[start], [BACKWARD] = metric->rank[end]};

    search_begin(search, at[FORWARD], at[BACKWARD]);
    for (Direction side = FORWARD; side <= BACKWARD; side++)
    {
        for (Vertex v = at[side]; v != NO_VERTEX; v = topology_parent(topology, v))
            search->tentative[side][v] = INFINITE_COST;
        search->tentative[side][at[side]] = 0;
    }

    for (uint64_t step = 0; at[FORWARD] != NO_VERTEX || at[BACKWARD] != NO_VERTEX; step++)
    {
        Vertex vertex = MIN_OF(at[FORWARD], at[BACKWARD]);

        if (at[FORWARD] == at[BACKWARD])
            search_offer(search, vertex,
                         search->tentative[FORWARD][vertex] + search->tentative[BACKWARD][vertex]);
        for (Direction side = FORWARD; side <= BACKWARD; side++)
        {
            if (at[side] != vertex)
                continue;
            relax_ancestors(metric, search, side, vertex);
            at[side] = topology_parent(topology, vertex);
        }
        if (!task_step(search->task, "searching", step, UINT64_MAX))
            return false;
    }
    return true;
}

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
        return walk_tree(metric, search, start, end);
    return hierarchy_climb(metric->rank, search, start, end, scan_rungs, metric);
}

/* The vertex by which one side came to an ancestor of its origin.  That is a lower ancestor. */
static Vertex
find_parent(const Metric *metric, const Search *search, Direction side, Vertex vertex)
{
    const Topology *topology = &metric->topology;
    const Cost *tentative = search->tentative[side];

    for (Vertex lower = search->frontiers[side].reached[0]; lower < vertex;
         lower = topology_parent(topology, lower))
    {
        uint32_t column;

        if (tentative[lower] > tentative[vertex])
            continue;
        column = topology_column(topology, lower, vertex);
        if (column != NO_COLUMN &&
            tentative[lower] + metric_row(metric, lower)[column].way[side] == tentative[vertex])
            return lower;
    }
    return NO_VERTEX;
}

static Vertex
label(const Metric *metric, Search *search, Direction side, Vertex vertex)
{
    Vertex parent = find_parent(metric, search, side, vertex);

    frontier_relax(&search->frontiers[side], vertex, search->tentative[side][vertex], parent);
    return parent;
}

void
cch_label_route(const Metric *metric, Search *search)
{
    for (Direction side = FORWARD; side <= BACKWARD && metric->settings->query == QUERY_TREE;
         side++)
    {
        for (Vertex v = search->meeting; v != NO_VERTEX;)
            v = label(metric, search, side, v);
    }
}

void
cch_recall(const void *view, Search *search)
{
    const Metric *metric = view;

    for (Direction side = FORWARD; side <= BACKWARD && metric->settings->query == QUERY_TREE;
         side++)
    {
        Frontier *frontier = &search->frontiers[side];

        for (Vertex v = frontier->reached[0]; v != NO_VERTEX;
             v = topology_parent(&metric->topology, v))
            label(metric, search, side, v);
        while (frontier->queue_size > 0)
            frontier_settle(frontier);
    }
}
