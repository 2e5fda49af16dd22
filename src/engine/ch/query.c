#include "engine/ch/query.h"

#include "engine/ch/ascent.h"

static inline Rungs
hierarchy_rungs(const void *view, Direction direction, Vertex vertex)
{
    return rungs_of_arcs(adjacency_arcs(&((const Hierarchy *) view)->upward[direction], vertex));
}

static inline void
scan_unless_stalled(const void *context, Search *search, Direction side, Vertex vertex)
{
    const Hierarchy *hierarchy = context;

    if (!frontier_is_stalled(&search->frontiers[side],
                             hierarchy_rungs(hierarchy, opposite(side), vertex), vertex))
        search_scan(search, side, adjacency_arcs(&hierarchy->upward[side], vertex), vertex);
}

bool
hierarchy_find(const void *view, const Graph *graph, Search *search, Vertex start, Vertex end)
{
    const Hierarchy *hierarchy = view;

    (void) graph;
    if (hierarchy->summit.count > 0)
        return ascent_find(hierarchy, search, start, end, NULL, NULL);
    return hierarchy_climb(hierarchy->rank, search, start, end, scan_unless_stalled, view);
}

static Link
step_link(const void *context, Direction direction, Vertex parent, Vertex vertex)
{
    const Hierarchy *hierarchy = context;

    return arcs_find(adjacency_arcs(&hierarchy->upward[direction], parent), vertex)->link;
}

/* Appends the steps from one vertex of the summit to another to the trace.  False on damage. */
static bool
trace_summit(const Hierarchy *hierarchy, Vertex from, Vertex to, Link *trace, uint32_t *length)
{
    const Summit *summit = &hierarchy->summit;
    Vertex lowest = hierarchy_summit_start(hierarchy);
    const Peak *parents = summit->parents + (size_t) (from - lowest) * summit->count;
    uint32_t count = 0;

    trace += *length;
    for (Vertex parent; to != from; to = parent)
    {
        const Arc *arc;

        parent = lowest + parents[to - lowest];
        arc = parent < to ? arcs_find(adjacency_arcs(&hierarchy->upward[FORWARD], parent), to)
                          : arcs_find(adjacency_arcs(&hierarchy->upward[BACKWARD], to), parent);
        if (arc == NULL || count == summit->count)
            return false;
        trace[count++] = arc->link;
    }
    links_reverse(trace, count);
    *length += count;
    return true;
}

bool
hierarchy_unpack(const void *view, const Graph *graph, Search *search, Vertex start)
{
    const Hierarchy *hierarchy = view;
    Vertex turn = search->meeting; /* at which the backward side takes over */
    uint32_t length = search_trace_side(search, FORWARD, turn, step_link, view, search->trace);

    if (turn >= hierarchy_summit_start(hierarchy))
    {
        turn = ascent_exit(hierarchy, search);
        if (!trace_summit(hierarchy, search->meeting, turn, search->trace, &length))
            return task_fail(search->task, TASK_DAMAGED);
    }
    length += search_trace_side(search, BACKWARD, turn, step_link, view, search->trace + length);
    return shortcuts_unpack(hierarchy->shortcuts, graph, search, start, length);
}

Link
hierarchy_arrival(const void *view, const Graph *graph, const Search *search, Direction direction,
                  Vertex vertex)
{
    const Hierarchy *hierarchy = view;

    return shortcuts_last_arc(
        hierarchy->shortcuts, graph, direction,
        step_link(hierarchy, direction, search_parent(search, direction, vertex), vertex));
}

Ladder
hierarchy_ladder(const void *view)
{
    const Hierarchy *hierarchy = view;

    return (Ladder){.view = view,
                    .rank = hierarchy->rank,
                    .rank_count = hierarchy->upward[FORWARD].vertex_count,
                    .core_start = *hierarchy->core_start,
                    .rungs = hierarchy_rungs,
                    .with_summit = hierarchy->summit.count > 0 ? hierarchy : NULL};
}
