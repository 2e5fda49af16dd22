#include "engine/many/spot.h"

#include "engine/core/sort.h"

typedef struct Inquiry
{
    Spot *spot;
    bool has_ends;
    SpotStatus status;
} Inquiry;

static void
consider(Inquiry *inquiry, LooseArc arc)
{
    Spot *spot = inquiry->spot;
    Vertex ends[] = {arc.tail, arc.head};
    Vertex source = ends[arc.reversed];
    Vertex target = ends[!arc.reversed];

    if (!inquiry->has_ends && inquiry->status == SPOT_MISSING)
    {
        spot->ends[0] = source;
        spot->ends[1] = target;
    }
    if (spot->ends[0] == source && spot->ends[1] == target)
    {
        spot->cost[arc.reversed] = cost_min(spot->cost[arc.reversed], arc.cost);
        inquiry->status = inquiry->status == SPOT_MISSING ? SPOT_FOUND : inquiry->status;
    }
    else if (!inquiry->has_ends)
        inquiry->status = SPOT_AMBIGUOUS;
}

static bool
is_listed(const Graph *graph, Vertex tail, Link link)
{
    ArcRange arcs = graph_arcs(graph, FORWARD, tail);

    for_each_in (arc, arcs)
    {
        if (arc->link == link)
            return true;
    }
    return false;
}

/* Edges that are closed both ways are not indexed by id, and count only if there is no other. */
static void
consider_closed(Inquiry *inquiry, const Graph *graph)
{
    const Overlay *overlay = graph->overlay;

    for (uint32_t i = 0; i < graph->closed_count; i++)
    {
        if (graph->closed[i].edge_id == inquiry->spot->edge_id &&
            (overlay == NULL || !sorted_contains(overlay->unclosed, overlay->unclosed_count, i)))
            consider(inquiry, graph->closed[i]);
    }
    for (uint32_t i = 0; overlay != NULL && i < overlay->added_count; i++)
    {
        if (overlay->added[i].edge_id == inquiry->spot->edge_id &&
            overlay->added[i].cost == INFINITE_COST)
            consider(inquiry, overlay->added[i]);
    }
}

SpotStatus
spot_locate(const Graph *graph, Spot *spot)
{
    Inquiry inquiry = {spot, spot->ends[0] != NO_VERTEX, SPOT_MISSING};
    EdgeLinks links = graph_edge_links(graph, spot->edge_id);
    Link link;

    spot->cost[FORWARD] = spot->cost[BACKWARD] = INFINITE_COST;
    while (edge_links_next(&links, &link))
    {
        LooseArc arc = graph_describe(graph, link);

        if (is_listed(graph, arc.tail, link))
            consider(&inquiry, arc);
    }
    if (inquiry.status == SPOT_MISSING)
        consider_closed(&inquiry, graph);
    return inquiry.status;
}

Cost
spot_cost(const Spot *spot, double from, double to)
{
    return from == to ? 0 : fabs(to - from) * spot->cost[to < from ? BACKWARD : FORWARD];
}

/* From a spot at a vertex, a whole edge is found like any other. */
static Cost
cost_to_end(const Spot *spot, int end, Direction direction)
{
    if (spot_vertex(spot) != NO_VERTEX && spot->fraction != end)
        return INFINITE_COST;
    return direction == FORWARD ? spot_cost(spot, spot->fraction, end)
                                : spot_cost(spot, end, spot->fraction);
}

static bool
is_on_edge(const Spot *spot, int64_t edge_id, Vertex source, Vertex target)
{
    return spot->edge_id == edge_id && spot->ends[0] == source && spot->ends[1] == target;
}

static bool
is_inside_arc(const Spot *spot, LooseArc arc)
{
    Vertex ends[] = {arc.tail, arc.head};

    return spot_vertex(spot) == NO_VERTEX &&
           is_on_edge(spot, arc.edge_id, ends[arc.reversed], ends[!arc.reversed]);
}

/*
 * Setting out the wrong way and coming back over the spot can tie with the best way: on a free
 * edge, or by rounding right beside a vertex.  So can passing the other spot and turning round.
 */
static void
cut_turns(Passage *passage, Route *route, const Spot *start, const Spot *end)
{
    if (route->length > 0 && is_inside_arc(start, graph_describe(route->graph, route->links[0])))
    {
        passage->exit = !passage->exit;
        route->start = start->ends[passage->exit];
        memmove(route->links, route->links + 1, --route->length * sizeof(Link));
    }
    if (route->length > 0 &&
        is_inside_arc(end, graph_describe(route->graph, route->links[route->length - 1])))
    {
        passage->entry = !passage->entry;
        route->length--;
    }
}

bool
spot_find_passage(Finder finder, Search *search, const Spot *start, const Spot *end,
                  Passage *passage)
{
    const Method *method = finder.method;
    bool is_last_search = false;

    *passage = (Passage){INFINITE_COST, .is_direct = true};
    if (is_on_edge(start, end->edge_id, end->ends[0], end->ends[1]) &&
        (spot_vertex(start) == NO_VERTEX || spot_vertex(start) != spot_vertex(end)))
        passage->cost = spot_cost(start, start->fraction, end->fraction);

    for (int choice = 0; choice < 4; choice++)
    {
        Passage way = {.exit = choice / 2, .entry = choice % 2};

        way.cost = cost_to_end(start, way.exit, FORWARD) + cost_to_end(end, way.entry, BACKWARD);
        if (way.cost >= (finder.graph->heights == NULL ? passage->cost : INFINITE_COST))
            continue;
        if (!method->find(finder.view, finder.graph, search, start->ends[way.exit],
                          end->ends[way.entry]))
            return false;
        way.cost += graph_own_distance(finder.graph, start->ends[way.exit], end->ends[way.entry],
                                       search->cost);
        is_last_search = way.cost < passage->cost;
        if (is_last_search)
            *passage = way;
    }

    if (passage->is_direct)
        return true;
    if (!is_last_search && !method->find(finder.view, finder.graph, search,
                                         start->ends[passage->exit], end->ends[passage->entry]))
        return false;
    if (!method->unpack(finder.view, finder.graph, search, start->ends[passage->exit]))
        return false;
    cut_turns(passage, &search->route, start, end);
    return true;
}
