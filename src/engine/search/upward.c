#include "engine/search/upward.h"

bool
upward_climb(const UpwardGraph *upward, Direction direction, Frontier *frontier, Task *task)
{
    for (uint64_t step = 0; frontier->queue_size > 0; step++)
    {
        Vertex rank = frontier_settle(frontier);

        if (rank < upward->rank_count)
            frontier_scan(frontier, upward_arcs(upward, direction, rank), rank);
        if (task != NULL && !task_step(task, "searching", step, UINT64_MAX))
            return false;
    }
    return task == NULL || task_ok(task);
}

Vertex
upward_vertex(const UpwardGraph *upward, const Graph *graph, Vertex rank)
{
    if (rank >= upward->rank_count)
        return graph_stored_vertices(graph) + (rank - upward->rank_count);
    if (upward->vertices != NULL)
        return upward->vertices[rank];
    for_each_arc (arc, &upward->arcs[BACKWARD], rank)
        return graph_arc(graph, shortcuts_last_arc(upward->shortcuts, graph, FORWARD, arc->id))
            .head;
    for_each_arc (arc, &upward->arcs[FORWARD], rank)
        return graph_tail(graph, shortcuts_last_arc(upward->shortcuts, graph, BACKWARD, arc->id));
    return NO_VERTEX;
}
