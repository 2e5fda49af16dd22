#include "engine/core/route.h"

bool
route_init(Route *route, Task *task, uint32_t capacity)
{
    *route = (Route){.links = task_alloc(task, capacity, sizeof(Link))};
    route->arrival = task_alloc_zero(task, capacity, sizeof(uint32_t));
    return task_ok(task);
}

void
route_begin(Route *route, const Graph *graph, Vertex start, Cost cost)
{
    route->graph = graph;
    route->start = start;
    route->length = 0;
    route->may_cycle = graph->summary->least_cost <= cost * COST_TOLERANCE;
}

bool
route_cut_cycle(Route *route, Link link)
{
    Vertex head = graph_arc(route->graph, link)->head;
    uint32_t step = route->arrival[head];

    if (head == route->start)
        route->length = 0;
    else if (step < route->length && graph_arc(route->graph, route->links[step])->head == head)
        route->length = step + 1;
    else
    {
        route->arrival[head] = route->length;
        return false;
    }
    return true;
}
