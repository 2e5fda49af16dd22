#include "engine/queries/one_way.h"

bool
one_way_throughout(Task *task, const Graph *graph)
{
    /* For each vertex, 1 + the last one that was seen to lead to it */
    Vertex *entered_from = task_alloc_zero(task, graph->vertex_count, sizeof(Vertex));
    bool has_arc = false;
    bool has_way_back = false;

    for (Vertex v = 0; v < graph->vertex_count && !has_way_back && task_ok(task) &&
                       task_step(task, "looking for ways back", v, graph->vertex_count);
         v++)
    {
        for_each_in (arc, graph_arcs(graph, FORWARD, v))
        {
            entered_from[arc->head] = v + 1;
            has_arc |= arc->head != v;
        }
        for_each_in (arc, graph_arcs(graph, BACKWARD, v))
            has_way_back |= arc->head != v && entered_from[arc->head] == v + 1;
    }
    task_free(task, entered_from);
    return task_ok(task) && has_arc && !has_way_back;
}
