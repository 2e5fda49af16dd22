#include "engine/core/shortcuts.h"

bool
shortcuts_check(const Shortcut *shortcuts, uint32_t count, const Graph *graph)
{
    for (uint32_t i = 0; i < count; i++)
    {
        uint64_t own_link = (uint64_t) graph->arc_count + i;

        if (shortcuts[i].halves[0] >= own_link || shortcuts[i].halves[1] >= own_link)
            return false;
    }
    return true;
}

/*
 * Appends the graph's arcs that `link` stands for.  The second halves that wait on the stack
 * begin at different vertices, so a sound index cannot overflow it.
 */
static bool
unpack_link(const Shortcut *shortcuts, const Graph *graph, Search *search, Link link)
{
    uint32_t depth = 0;

    for (uint64_t step = 0;; step++)
    {
        while (shortcuts != NULL && link >= graph->arc_count)
        {
            const Shortcut *shortcut = &shortcuts[link - graph->arc_count];

            if (depth == search->capacity)
                return false;
            search->stack[depth++] = shortcut->halves[1];
            link = shortcut->halves[0];
        }
        if (!route_append(&search->route, link) ||
            !task_step(search->task, "unpacking", step, UINT64_MAX))
            return false;
        if (depth == 0)
            return true;
        link = search->stack[--depth];
    }
}

bool
shortcuts_unpack(const Shortcut *shortcuts, const Graph *graph, Search *search, Vertex start,
                 uint32_t count)
{
    route_begin(&search->route, graph, start, search->cost);
    for (uint32_t i = 0; i < count; i++)
    {
        if (!unpack_link(shortcuts, graph, search, search->trace[i]))
            return task_fail(search->task, TASK_DAMAGED);
    }
    return true;
}

Link
shortcuts_last_arc(const Shortcut *shortcuts, const Graph *graph, Direction direction, Link link)
{
    while (link >= graph->arc_count)
        link = shortcuts[link - graph->arc_count].halves[direction == FORWARD];
    return link;
}
