#include "engine/core/search.h"

bool
search_init(Search *search, Task *task, uint32_t capacity)
{
    *search = (Search){.task = task, .capacity = capacity};
    search->trace = task_alloc(task, capacity, 2 * sizeof(Link));
    search->stack = task_alloc(task, capacity, sizeof(Link));
    return frontier_init(&search->frontiers[FORWARD], task, capacity) &&
           frontier_init(&search->frontiers[BACKWARD], task, capacity) &&
           route_init(&search->route, task, capacity);
}

/* Follows one side's parents from the meeting vertex, storing a link for each step. */
static uint32_t
trace_side(const Frontier *frontier, const Adjacency *adjacency, Vertex vertex, Link *links)
{
    uint32_t count = 0;
    Vertex parent;

    while ((parent = frontier->labels[vertex].parent) != NO_VERTEX)
    {
        links[count++] = adjacency_find(adjacency, parent, vertex)->link;
        vertex = parent;
    }
    return count;
}

uint32_t
search_trace(Search *search, const Adjacency adjacency[2])
{
    Link *trace = search->trace;
    uint32_t count =
        trace_side(&search->frontiers[FORWARD], &adjacency[FORWARD], search->meeting, trace);

    for (uint32_t i = 0; i < count / 2; i++)
    {
        Link link = trace[i];

        trace[i] = trace[count - 1 - i];
        trace[count - 1 - i] = link;
    }
    return count + trace_side(&search->frontiers[BACKWARD], &adjacency[BACKWARD], search->meeting,
                              trace + count);
}
