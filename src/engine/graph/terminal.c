#include "engine/graph/terminal.h"

Terminal
terminal_make(const Graph *graph, Direction side, Origin *origins, uint32_t count)
{
    Terminal terminal = {.origins = origins};
    Cost least = INFINITE_COST;

    for (uint32_t i = 0; i < count; i++)
    {
        Cost potential = graph_potential(graph, origins[i].vertex);
        Cost cost = origins[i].cost + (side == FORWARD ? -potential : potential);

        least = cost_min(least, cost);
        if (cost < INFINITE_COST)
            origins[terminal.count++] = (Origin){origins[i].vertex, cost};
    }
    if (terminal.count > 0 && (graph->potentials != NULL || least < 0))
        terminal.offset = least;
    for (uint32_t i = 0; i < terminal.count; i++)
        origins[i].cost -= terminal.offset;
    return terminal;
}

bool
terminals_of_vertices(Task *task, const Graph *graph, Direction side, const Vertex *vertices,
                      uint32_t count, TerminalSet *set)
{
    Terminal *terminals = task_alloc(task, count, sizeof(Terminal));
    Origin *origins = task_alloc(task, count, sizeof(Origin));

    if (!task_ok(task))
        return false;
    for (uint32_t i = 0; i < count; i++)
    {
        origins[i] = (Origin){vertices[i], 0};
        terminals[i] = terminal_make(graph, side, &origins[i], 1);
    }
    *set = (TerminalSet){count, terminals};
    return true;
}
