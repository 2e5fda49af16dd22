#include "engine/queries/edge_point.h"

#include "engine/base/sort.h"
#include "engine/graph/junction.h"

/* How far rounding may move a point between an edge and its twin */
#define FRACTION_TOLERANCE 1e-9

typedef struct Inquiry
{
    EdgePoint *point;
    bool has_ends;
    EdgePointStatus status;
} Inquiry;

static void
consider(Inquiry *inquiry, LooseArc arc, ArcId arc_id)
{
    EdgePoint *point = inquiry->point;
    Vertex ends[] = {arc.tail, arc.head};
    Vertex source = ends[arc.reversed];
    Vertex target = ends[!arc.reversed];

    if (!inquiry->has_ends && inquiry->status == EDGE_POINT_MISSING)
    {
        point->ends[0] = source;
        point->ends[1] = target;
    }
    if (point->ends[0] == source && point->ends[1] == target)
    {
        if (arc.cost < point->cost[arc.reversed])
            point->arcs[arc.reversed] = arc_id;
        point->cost[arc.reversed] = cost_min(point->cost[arc.reversed], arc.cost);
        inquiry->status =
            inquiry->status == EDGE_POINT_MISSING ? EDGE_POINT_FOUND : inquiry->status;
    }
    else if (!inquiry->has_ends)
        inquiry->status = EDGE_POINT_AMBIGUOUS;
}

/* Edges that are closed both ways are not indexed by id, and count only if there is no other. */
static void
consider_closed(Inquiry *inquiry, const Graph *graph)
{
    const Delta *delta = graph->delta;

    for (uint32_t i = 0; i < graph->closed_count; i++)
    {
        if (graph->closed[i].edge_id == inquiry->point->edge_id &&
            (delta == NULL || !sorted_contains(delta->unclosed, delta->unclosed_count, i)))
            consider(inquiry, graph->closed[i], NO_ARC);
    }
    for (uint32_t i = 0; delta != NULL && i < delta->added_count; i++)
    {
        if (delta->added[i].edge_id == inquiry->point->edge_id &&
            delta->added[i].cost == INFINITE_COST)
            consider(inquiry, delta->added[i], NO_ARC);
    }
}

EdgePointStatus
edge_point_locate(const Graph *graph, EdgePoint *point)
{
    Inquiry inquiry = {point, point->ends[0] != NO_VERTEX, EDGE_POINT_MISSING};
    EdgeArcs arc_ids = graph_edge_arcs(graph, point->edge_id);
    ArcId arc_id;

    point->cost[FORWARD] = point->cost[BACKWARD] = INFINITE_COST;
    while (edge_arcs_next(&arc_ids, &arc_id))
    {
        LooseArc arc = graph_describe(graph, arc_id);

        if (graph_lists_arc(graph, arc.tail, arc_id))
            consider(&inquiry, arc, arc_id);
    }
    if (inquiry.status == EDGE_POINT_MISSING)
        consider_closed(&inquiry, graph);
    return inquiry.status;
}

Cost
edge_point_cost(const EdgePoint *point, double from, double to)
{
    return from == to ? 0 : fabs(to - from) * point->cost[to < from ? BACKWARD : FORWARD];
}

/* From an edge point at a vertex, a whole edge is found like any other. */
Cost
edge_point_cost_to_end(const EdgePoint *point, int end, Direction side)
{
    if (edge_point_vertex(point) != NO_VERTEX)
        return point->fraction == end ? 0 : INFINITE_COST;
    if (point->cost[end == (int) side ? BACKWARD : FORWARD] == INFINITE_COST)
        return INFINITE_COST;
    return side == FORWARD ? edge_point_cost(point, point->fraction, end)
                           : edge_point_cost(point, end, point->fraction);
}

/* Could a route have taken this arc from the point on, or up to it? */
static bool
is_inside_arc(const EdgePoint *point, const Graph *graph, ArcId arc_id)
{
    LooseArc arc = graph_describe(graph, arc_id);

    return edge_point_vertex(point) == NO_VERTEX && point->edge_id == arc.edge_id &&
           point->ends[arc.reversed] == arc.tail && point->ends[!arc.reversed] == arc.head &&
           point->cost[arc.reversed] <= arc.cost;
}

/*
 * Setting out the wrong way and coming back over the edge point can tie with the best way: on a
 * free edge, or by rounding right beside a vertex.  So can passing the other edge point and turning
 * round.
 */
static void
cut_turns(EdgeRoute *way, Route *route, const EdgePoint *start, const EdgePoint *end)
{
    if (route->length > 0 && is_inside_arc(start, route->graph, route->arc_ids[0]))
    {
        way->exit = !way->exit;
        route->start = start->ends[way->exit];
        memmove(route->arc_ids, route->arc_ids + 1, --route->length * sizeof(ArcId));
    }
    if (route->length > 0 && is_inside_arc(end, route->graph, route->arc_ids[route->length - 1]))
    {
        way->entry = !way->entry;
        route->length--;
    }
}

/* What entering a point's edge by an arc between states costs beyond the edge itself */
static Cost
penalty_of(const EdgePoint *point, Direction way, Cost turn_cost)
{
    return fmax(turn_cost - point->cost[way], 0);
}

/* The state of a route that begins at the point, in a direction that is open */
static Vertex
first_state(const StateSpace *space, const EdgePoint *point, Direction way)
{
    return point->has_state ? point->state : state_of_arc(space, point->arcs[way]);
}

/* To go along its edge in a direction is to enter at end `way`, and leave at the other. */
static void
add_origins(OriginList *list, const StateSpace *space, const EdgePoint *point, Direction side)
{
    if (edge_point_vertex(point) != NO_VERTEX)
    {
        origins_add_vertex(list, space, side, edge_point_vertex(point), 0);
        return;
    }
    for (Direction way = FORWARD; way <= BACKWARD; way++)
    {
        int end = (int) (side == FORWARD ? opposite(way) : way);
        Cost cost = edge_point_cost_to_end(point, end, side);
        StateCursor cursor = {.space = space};

        if (cost == INFINITE_COST)
            continue;
        if (!states_have_turns(space) || side == FORWARD)
        {
            origins_add(
                list, states_have_turns(space) ? first_state(space, point, way) : point->ends[end],
                cost);
            continue;
        }
        for (cursor.base = state_of_arc(space, point->arcs[way]); state_cursor_next(&cursor);)
        {
            if (point->has_state && point->state != cursor.state)
                continue;
            for_each_in (turn, graph_arcs(&space->states, BACKWARD, cursor.state))
                origins_add(list, turn->head, penalty_of(point, way, turn->cost) + cost);
        }
    }
}

bool
place_add_origins(OriginList *list, const StateSpace *space, Place place, Direction side)
{
    for (uint32_t i = 0; i < place.count; i++)
        add_origins(list, space, &place.points[i], side);
    return task_ok(list->task);
}

static double
share_passed(const EdgePoint *point, Direction way)
{
    return way == FORWARD ? point->fraction : 1 - point->fraction;
}

/* Is the place open along this arc, so far from its tail? */
static bool
lies_on_arc(Place place, ArcId arc_id, double share)
{
    for (const EdgePoint *point = place.points; point < place.points + place.count; point++)
    {
        for (Direction way = FORWARD; way <= BACKWARD; way++)
        {
            if (point->cost[way] < INFINITE_COST && point->arcs[way] == arc_id &&
                edge_point_vertex(point) == NO_VERTEX &&
                fabs(share_passed(point, way) - share) <= FRACTION_TOLERANCE)
                return true;
        }
    }
    return false;
}

/* Would every U-turn after one of the point's arcs come back to the place? */
static bool
has_ways_back(const StateSpace *space, Place place, const EdgePoint *point, Direction way)
{
    const Graph *roads = &space->roads;
    Vertex tail = point->ends[way];

    for_each_in (back, graph_arcs(roads, FORWARD, point->ends[opposite(way)]))
    {
        if (back->head == tail && !lies_on_arc(place, back->id, 1 - share_passed(point, way)) &&
            junction_is_u_turn(space, graph_describe_from(roads, tail, point->arcs[way]), back->id))
            return false;
    }
    return point->cost[way] == graph_arc(roads, point->arcs[way]).cost;
}

static bool
is_foldable(const StateSpace *space, Place place)
{
    for (const EdgePoint *point = place.points; point < place.points + place.count; point++)
    {
        for (Direction way = FORWARD; way <= BACKWARD; way++)
        {
            if (edge_point_vertex(point) == NO_VERTEX && point->cost[way] < INFINITE_COST &&
                (point->has_state || !has_ways_back(space, place, point, way)))
                return false;
        }
    }
    return true;
}

Terminal
place_terminal(OriginList *list, const StateSpace *space, Place place, Direction side)
{
    uint32_t first = list->count;
    Terminal terminal = {0};

    if (place_add_origins(list, space, place, side) && list->count > first)
        terminal = terminal_make(&space->states, side, list->items + first, list->count - first);
    terminal.is_foldable = states_have_turns(space) && is_foldable(space, place);
    list->count = first + terminal.count;
    return terminal;
}

/* Which of a place's points a search has used, if it began or ended in this state */
static uint32_t
point_of_state(OriginList *list, const StateSpace *space, Place place, Direction side, Vertex state)
{
    Cost least = INFINITE_COST;
    uint32_t best = 0;

    for (uint32_t i = 0; i < place.count && place.count > 1; i++)
    {
        list->count = 0;
        add_origins(list, space, &place.points[i], side);
        for (const Origin *origin = list->items; origin < list->items + list->count; origin++)
        {
            if (origin->vertex == state && origin->cost < least)
            {
                least = origin->cost;
                best = i;
            }
        }
    }
    return best;
}

/* Which end of its edge the vertex is.  Of a loop's two, the cheaper. */
static int
end_at(const EdgePoint *point, Direction side, Vertex vertex)
{
    return point->ends[0] != vertex ||
           (point->ends[1] == vertex &&
            edge_point_cost_to_end(point, 1, side) < edge_point_cost_to_end(point, 0, side));
}

/* Completes a way from its route, which is still in states. */
static bool
leave_states(const Traveller *t, const EdgePoint *start, const EdgePoint *end, EdgeRoute *way)
{
    bool is_from_vertex = edge_point_vertex(start) != NO_VERTEX;
    Cost least = INFINITE_COST;

    way->exit = is_from_vertex ? start->fraction == 1
                               : start->cost[FORWARD] < INFINITE_COST &&
                                     first_state(t->space, start, FORWARD) == t->route->start;
    way->entry = end->fraction == 1;
    for_each_in (turn, graph_arcs(&t->space->states, FORWARD, route_end(t->route)))
    {
        for (Direction entry = FORWARD; entry <= BACKWARD && edge_point_vertex(end) == NO_VERTEX;
             entry++)
        {
            Cost penalty = penalty_of(end, entry, turn->cost);
            Cost cost = penalty + edge_point_cost_to_end(end, entry, BACKWARD);

            if (cost >= least || state_last_arc(t->space, turn->head) != end->arcs[entry] ||
                (end->has_state && end->state != turn->head))
                continue;
            least = cost;
            way->entry = entry;
            way->penalty = penalty;
        }
    }
    return states_to_roads(t->space, t->route, is_from_vertex);
}

static bool
is_closed(const EdgePoint *point)
{
    return point->cost[FORWARD] == INFINITE_COST && point->cost[BACKWARD] == INFINITE_COST;
}

/* Of going from one point to another without leaving their edge */
static Cost
direct_cost(const StateSpace *space, const EdgePoint *start, const EdgePoint *end)
{
    if (start->edge_id != end->edge_id || start->ends[0] != end->ends[0] ||
        start->ends[1] != end->ends[1] ||
        (start->row != end->row && start->row != 0 && end->row != 0) ||
        (edge_point_vertex(start) != NO_VERTEX &&
         edge_point_vertex(start) == edge_point_vertex(end)))
        return INFINITE_COST;
    for (Direction way = FORWARD; way <= BACKWARD; way++)
    {
        if ((way == FORWARD ? start->fraction <= end->fraction
                            : start->fraction >= end->fraction) &&
            start->cost[way] < INFINITE_COST && end->cost[way] < INFINITE_COST &&
            (!end->has_state || end->state == first_state(space, start, way)))
            return edge_point_cost(start, start->fraction, end->fraction);
    }
    return start->fraction == end->fraction && is_closed(start) && is_closed(end) ? 0
                                                                                  : INFINITE_COST;
}

EdgeRoute
edge_route_local(const StateSpace *space, Place start, Place end)
{
    EdgeRoute best = {INFINITE_COST, .is_direct = true};

    for (uint32_t from = 0; from < start.count; from++)
    {
        const EdgePoint *a = &start.points[from];

        for (uint32_t to = 0; to < end.count; to++)
        {
            const EdgePoint *b = &end.points[to];
            Cost cost = direct_cost(space, a, b);

            if (cost < best.cost)
                best = (EdgeRoute){cost, from, to, .is_direct = true};
            for (int entry = 0; entry < 2 && states_have_turns(space); entry++)
            {
                cost = edge_point_cost_to_end(b, entry, BACKWARD);
                if (b->ends[entry] == edge_point_vertex(a) && cost < best.cost &&
                    (!b->has_state || b->state == state_of_arc(space, b->arcs[entry])))
                    best = (EdgeRoute){cost, from, to, false, a->fraction == 1, entry, 0};
            }
        }
    }
    return best;
}

bool
edge_route_complete(const Traveller *traveller, Place start, Place end, EdgeRoute *way)
{
    const StateSpace *space = traveller->space;
    OriginList *list = trip_origins(traveller->search);
    Route *route = traveller->route;
    const EdgePoint *first;
    const EdgePoint *last;

    if (list == NULL)
        return false;
    way->from = point_of_state(list, space, start, FORWARD, route->start);
    way->to = point_of_state(list, space, end, BACKWARD, route_end(route));
    first = &start.points[way->from];
    last = &end.points[way->to];
    if (states_have_turns(space))
        return leave_states(traveller, first, last, way) && task_ok(list->task);

    way->exit = end_at(first, FORWARD, route->start);
    way->entry = end_at(last, BACKWARD, route_end(route));
    cut_turns(way, route, first, last);
    return task_ok(list->task);
}

bool
edge_route_find(const Traveller *traveller, Place start, Place end, bool unpack, EdgeRoute *way)
{
    const StateSpace *space = traveller->space;
    Search *search = traveller->search;
    OriginList *lists = trip_origins(search);
    Terminal from;
    Terminal to;
    Cost cost;

    *way = edge_route_local(space, start, end);
    if (lists == NULL)
        return false;
    from = place_terminal(&lists[FORWARD], space, start, FORWARD);
    to = place_terminal(&lists[BACKWARD], space, end, BACKWARD);

    /* Rounding could let a walk with a U-turn beat the local way. */
    from.is_foldable &= way->cost == INFINITE_COST;
    if (!task_ok(search->task) || !finder_find(traveller->finder, search, from, to))
        return false;
    cost = terminal_own_cost(from, to, search->cost);
    if (cost >= way->cost)
        return way->is_direct || route_begin(traveller->route, &space->roads,
                                             edge_point_vertex(&start.points[way->from]), 0);

    *way = (EdgeRoute){.cost = cost};
    return !unpack || (finder_unpack(traveller->finder, search, traveller->route) &&
                       edge_route_complete(traveller, start, end, way));
}
