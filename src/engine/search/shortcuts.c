#include "engine/search/shortcuts.h"

bool
shortcuts_check(const Shortcut *shortcuts, uint32_t count, const Graph *graph)
{
    for (uint32_t i = 0; i < count; i++)
    {
        uint64_t own_id = (uint64_t) graph->arc_count + i;

        if (shortcuts[i].halves[0] >= own_id || shortcuts[i].halves[1] >= own_id)
            return false;
    }
    return true;
}

/*
 * Appends the graph's arcs that `arc_id` stands for.  The second halves that wait on the stack
 * begin at different vertices, so a sound index cannot overflow it.
 */
static bool
unpack_arc(const Shortcut *shortcuts, Search *search, Route *route, ArcId arc_id)
{
    uint32_t first_shortcut = route->graph->arc_count;
    Vector *stack = &search->stack;
    uint32_t depth = 0;

    for (uint64_t step = 0;; step++)
    {
        while (shortcuts != NULL && arc_id >= first_shortcut)
        {
            const Shortcut *shortcut = &shortcuts[arc_id - first_shortcut];

            if (depth == stack->room &&
                (depth >= search->capacity || !vector_reserve(stack, search->task, depth + 1)))
                return false;
            stack->items[depth++] = shortcut->halves[1];
            arc_id = shortcut->halves[0];
        }
        if (!route_append(route, arc_id) || !task_step(search->task, "unpacking", step, UINT64_MAX))
            return false;
        if (depth == 0)
            return true;
        arc_id = stack->items[--depth];
    }
}

bool
shortcuts_unpack(const Shortcut *shortcuts, const Graph *graph, Search *search, Route *route)
{
    bool is_sound =
        route_begin(route, graph, search_origin(search, FORWARD, search->meeting), search->cost);

    for (uint32_t i = 0; is_sound && i < search->trace.count; i++)
        is_sound = unpack_arc(shortcuts, search, route, search->trace.items[i]);
    return is_sound || task_fail(search->task, TASK_DAMAGED);
}

ArcId
shortcuts_last_arc(const Shortcut *shortcuts, const Graph *graph, Direction direction, ArcId arc_id)
{
    while (arc_id >= graph->arc_count)
        arc_id = shortcuts[arc_id - graph->arc_count].halves[direction == FORWARD];
    return arc_id;
}
