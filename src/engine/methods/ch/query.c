#include "engine/methods/ch/query.h"

#include "engine/methods/ch/ascent.h"

static inline void
scan_unless_stalled(const void *context, Search *search, Direction side, Vertex vertex)
{
    const Hierarchy *hierarchy = context;

    if (!frontier_is_stalled(&search->frontiers[side],
                             ascent_arcs(hierarchy, opposite(side), vertex), vertex))
        search_scan(search, side, ascent_arcs(hierarchy, side, vertex), vertex);
}

void
hierarchy_find(const void *view, const Graph *graph, Search *search)
{
    const Hierarchy *hierarchy = view;

    (void) graph;
    if (hierarchy->transit.count > 0)
        ascent_find(hierarchy, search, NULL, NULL);
    else
        upward_search(hierarchy->rank, search, scan_unless_stalled, view);
}

static ArcId
step_arc(const void *context, Direction direction, Vertex parent, Vertex vertex)
{
    const Hierarchy *hierarchy = context;

    return arcs_find(ascent_arcs(hierarchy, direction, parent), vertex).id;
}

/* Appends the steps from one transit node to another to the trace. */
static bool
trace_transit(const Hierarchy *hierarchy, Search *search, Vertex from, Vertex to)
{
    const TransitTable *transit = &hierarchy->transit;
    Vertex lowest = hierarchy_transit_start(hierarchy);
    const TransitNode *parents = transit->parents + (size_t) (from - lowest) * transit->count;
    uint32_t first = search->trace.count;

    for (Vertex parent; to != from; to = parent)
    {
        Arc arc;

        parent = lowest + parents[to - lowest];
        arc = parent < to ? arcs_find(ascent_arcs(hierarchy, FORWARD, parent), to)
                          : arcs_find(ascent_arcs(hierarchy, BACKWARD, to), parent);
        if (arc.head == NO_VERTEX || search->trace.count - first == transit->count)
            return task_fail(search->task, TASK_DAMAGED);
        if (!vector_push(&search->trace, search->task, arc.id))
            return false;
    }
    vector_reverse_from(&search->trace, first);
    return true;
}

bool
hierarchy_unpack(const void *view, const Graph *graph, Search *search, Route *route)
{
    const Hierarchy *hierarchy = view;
    bool crosses_table = search->meeting >= hierarchy_transit_start(hierarchy);
    Vertex turn = crosses_table ? ascent_exit(hierarchy, search) : search->meeting;

    search->trace.count = 0;
    return search_trace_side(search, FORWARD, search->meeting, step_arc, view) &&
           (!crosses_table || trace_transit(hierarchy, search, search->meeting, turn)) &&
           search_trace_side(search, BACKWARD, turn, step_arc, view) &&
           shortcuts_unpack(hierarchy->shortcuts, graph, search, route);
}

ArcId
hierarchy_arrival(const void *view, const Graph *graph, const Search *search, Direction direction,
                  Vertex vertex)
{
    const Hierarchy *hierarchy = view;

    return shortcuts_last_arc(
        hierarchy->shortcuts, graph, direction,
        step_arc(hierarchy, direction, search_parent(search, direction, vertex), vertex));
}
