#include "engine/graph/route.h"

bool
route_begin(Route *route, const Graph *graph, Vertex start, Cost cost)
{
    SparseArray *arrivals = &route->arrivals;

    route->graph = graph;
    route->start = start;
    route->length = 0;
    route->has_costs = false;
    route->may_cycle = graph->summary->least_cost <= cost * COST_TOLERANCE;
    if (!route->may_cycle)
        return true;

    if (arrivals->items != NULL && graph->vertex_count + SPARSE_PAGE <= arrivals->most)
    {
        sparse_clear(arrivals);
        return true;
    }
    sparse_free(arrivals);
    return sparse_init(arrivals, route->task, graph->vertex_count, sizeof(uint32_t));
}

/* If the arc leads back onto the route, cuts the route at that vertex and returns true. */
static bool
cut_cycle(Route *route, ArcId arc_id, uint32_t *arrival)
{
    Vertex head = graph_arc(route->graph, arc_id).head;
    uint32_t step = *arrival;

    if (head == route->start)
        route->length = 0;
    else if (step < route->length && graph_arc(route->graph, route->arc_ids[step]).head == head)
        route->length = step + 1;
    else
    {
        *arrival = route->length;
        return false;
    }
    return true;
}

bool
route_append_slowly(Route *route, ArcId arc_id)
{
    if (route->may_cycle)
    {
        uint32_t *arrival = sparse_edit(&route->arrivals, graph_arc(route->graph, arc_id).head);

        if (arrival == NULL || cut_cycle(route, arc_id, arrival))
            return arrival != NULL;
    }
    if (route->length >= route->graph->vertex_count)
        return false;
    if (route->length == route->room)
    {
        uint32_t room = MIN_OF(2 * route->room + 64, route->graph->vertex_count);

        route->arc_ids = task_resize(route->task, route->arc_ids, room, sizeof(ArcId));
        if (!task_ok(route->task))
            return false;
        route->room = room;
    }
    route->arc_ids[route->length++] = arc_id;
    return true;
}

bool
route_give_costs(Route *route, uint32_t length)
{
    route->arc_ids = task_reserve(route->task, route->arc_ids, length, sizeof(ArcId));
    route->costs = task_reserve(route->task, route->costs, length, sizeof(Cost));
    route->has_costs = true;
    return task_ok(route->task);
}
