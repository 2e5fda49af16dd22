/*
 * An arc remembers no halves, since those would change with the costs.  It stands for a lower
 * triangle if one costs the same, and otherwise for one of the graph's arcs.
 */
#include "engine/cch/query.h"

#define NO_LINK UINT32_MAX

/* Of travelling from one rank to another along the arc between them */
static Cost
step_cost(const Metric *metric, Vertex from, Vertex to)
{
    Vertex tail = MIN_OF(from, to);
    uint32_t column = topology_column(&metric->topology, tail, MAX_OF(from, to));

    return column != NO_COLUMN ? metric_row(metric, tail)[column].way[tail == to] : NAN;
}

static Link
find_own_arc(const Metric *metric, const Graph *graph, Vertex from, Vertex to, Cost cost)
{
    const Arc *arc = NULL;

    if (metric->vertices[from] != NO_VERTEX)
        arc = arcs_find(graph_arcs(graph, FORWARD, metric->vertices[from]), metric->vertices[to]);
    return arc != NULL && arc->cost == cost ? arc->link : NO_LINK;
}

/*
 * Merges the lower neighbours of both ends.  Most arcs pass over a high one, so the merge starts
 * there.  But among free arcs only the lowest choice keeps the halves from overlapping, and the
 * walk from growing exponentially.
 */
static Vertex
find_middle(const Metric *metric, Vertex from, Vertex to, Cost cost, bool lowest)
{
    const uint32_t *first = metric->topology.first_lower;
    const LowerArc *down = metric->topology.lower + first[from];
    const LowerArc *up = metric->topology.lower + first[to];
    uint32_t downs = first[from + 1] - first[from];
    uint32_t ups = first[to + 1] - first[to];
    Vertex middle = NO_VERTEX;

    if (from < to)
        FIRST_POSITION_AFTER(ups, ups, i, up[i].tail < from);
    else
        FIRST_POSITION_AFTER(downs, downs, i, down[i].tail < to);

    while (downs > 0 && ups > 0 && (middle == NO_VERTEX || lowest))
    {
        LowerArc a = down[downs - 1];
        LowerArc b = up[ups - 1];

        if (a.tail == b.tail)
        {
            const CostPair *row = metric_row(metric, a.tail);

            if (row[a.column].way[BACKWARD] + row[b.column].way[FORWARD] == cost)
                middle = a.tail;
        }
        downs -= a.tail >= b.tail;
        ups -= b.tail >= a.tail;
    }
    return middle;
}

/* Returns the vertex that the step passes over, or else sets `link`.  Damage may leave neither. */
static Vertex
split_step(const Metric *metric, const Graph *graph, Vertex from, Vertex to, bool may_cycle,
           Link *link)
{
    Cost cost = step_cost(metric, from, to);
    Vertex middle = find_middle(metric, from, to, cost, may_cycle);

    *link = middle == NO_VERTEX ? find_own_arc(metric, graph, from, to, cost) : NO_LINK;
    return middle;
}

/* The stack holds the ranks that are still to be reached, and they rise towards its bottom. */
static bool
unpack_step(const Metric *metric, const Graph *graph, Search *search, Vertex from, Vertex to)
{
    uint32_t depth = 0;

    search->stack[depth++] = to;
    for (uint64_t step = 0; depth > 0; step++)
    {
        Link link;
        Vertex middle = split_step(metric, graph, from, search->stack[depth - 1],
                                   search->route.may_cycle, &link);

        if (middle != NO_VERTEX && depth < search->capacity)
            search->stack[depth++] = middle;
        else if (link != NO_LINK && route_append(&search->route, link))
            from = search->stack[--depth];
        else
            return false;
        if (!task_step(search->task, "unpacking", step, UINT64_MAX))
            return false;
    }
    return true;
}

/* Here a step is known by the rank that it leads to. */
static Link
step_target(const void *context, Direction direction, Vertex parent, Vertex vertex)
{
    (void) context;
    return direction == FORWARD ? vertex : parent;
}

bool
cch_unpack(const void *view, const Graph *graph, Search *search, Vertex start)
{
    const Metric *metric = view;
    uint32_t count;

    cch_label_route(metric, search);
    count = search_trace(search, step_target, NULL);
    route_begin(&search->route, graph, start, search->cost);
    for (uint32_t i = 0; i < count; i++)
    {
        if (!unpack_step(metric, graph, search, i > 0 ? search->trace[i - 1] : metric->rank[start],
                         search->trace[i]))
            return task_fail(search->task, TASK_DAMAGED);
    }
    return true;
}

Link
cch_arrival(const void *view, const Graph *graph, const Search *search, Direction direction,
            Vertex vertex)
{
    Vertex other = search_parent(search, direction, vertex);
    Link link = 0;

    while (other != NO_VERTEX)
        other = direction == FORWARD ? split_step(view, graph, other, vertex, true, &link)
                                     : split_step(view, graph, vertex, other, true, &link);
    return link != NO_LINK ? link : 0;
}
