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

bool
spot_find_passage(Finder finder, Search *search, const Spot *start, const Spot *end,
                  Passage *passage)
{
    const Method *method = finder.method;
    bool is_last_search = false;

    *passage = (Passage){INFINITE_COST, .is_direct = true};
    if (start->edge_id == end->edge_id && start->ends[0] == end->ends[0] &&
        start->ends[1] == end->ends[1])
        passage->cost = spot_cost(start, start->fraction, end->fraction);

    for (int choice = 0; choice < 4; choice++)
    {
        Passage way = {.exit = choice / 2, .entry = choice % 2};

        way.cost = cost_to_end(start, way.exit, FORWARD) + cost_to_end(end, way.entry, BACKWARD);
        if (way.cost >= passage->cost)
            continue;
        if (!method->find(finder.view, finder.graph, search, start->ends[way.exit],
                          end->ends[way.entry]))
            return false;
        way.cost += search->cost;
        is_last_search = way.cost < passage->cost;
        if (is_last_search)
            *passage = way;
    }

    return passage->is_direct ||
           ((is_last_search ||
             method->find(finder.view, finder.graph, search, start->ends[passage->exit],
                          end->ends[passage->entry])) &&
            method->unpack(finder.view, finder.graph, search, start->ends[passage->exit]));
}
