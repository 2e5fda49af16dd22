#include "engine/graph/points.h"

static bool
is_known(Point point)
{
    return isfinite(point.at[0]) && isfinite(point.at[1]);
}

Point *
points_begin(Task *task, const Graph *graph)
{
    Point *points = task_alloc(task, graph->vertex_count, sizeof(Point));

    for (Vertex v = 0; points != NULL && v < graph->vertex_count; v++)
        points[v] = (Point){{INFINITY, INFINITY}};
    return points;
}

/* Where the edges at a vertex disagree, the least point wins. */
void
points_offer(Point *points, const Graph *graph, int64_t id, Point point)
{
    Vertex vertex = graph_find_vertex(graph, id);
    int axis;

    if (vertex == NO_VERTEX || !is_known(point))
        return;
    axis = point.at[0] == points[vertex].at[0] ? 1 : 0;
    if (point.at[axis] < points[vertex].at[axis])
        points[vertex] = point;
}

bool
points_complete(Task *task, const Graph *graph, Point *points)
{
    Vertex *known = task_alloc(task, graph->vertex_count, sizeof(Vertex));
    uint32_t count = 0;

    if (known == NULL)
        return false;

    for (Vertex v = 0; v < graph->vertex_count; v++)
    {
        if (is_known(points[v]))
            known[count++] = v;
    }
    for (uint32_t i = 0; i < count && count < graph->vertex_count; i++)
    {
        for (Direction direction = FORWARD; direction <= BACKWARD; direction++)
        {
            for_each_arc (arc, &graph->adjacency[direction], known[i])
            {
                if (!is_known(points[arc->head]))
                {
                    points[arc->head] = points[known[i]];
                    known[count++] = arc->head;
                }
            }
        }
    }

    /* An island without any point may go anywhere. */
    for (Vertex v = 0; count > 0 && v < graph->vertex_count; v++)
    {
        if (!is_known(points[v]))
            points[v] = points[known[0]];
    }
    task_free(task, known);
    return count > 0 || graph->vertex_count == 0;
}

/* In halves, so that no finite coordinates can overflow. */
Point *
points_normalize(Task *task, const Graph *graph, const Point *points)
{
    Point *result = task_alloc(task, graph->vertex_count, sizeof(Point));
    Point low = {{INFINITY, INFINITY}};
    Point high = {{-INFINITY, -INFINITY}};
    double size;

    for (size_t i = 0; i < 2 * (size_t) graph->vertex_count; i++)
    {
        low.at[i % 2] = fmin(low.at[i % 2], points[i / 2].at[i % 2] / 2);
        high.at[i % 2] = fmax(high.at[i % 2], points[i / 2].at[i % 2] / 2);
    }
    size = fmax(high.at[0] - low.at[0], high.at[1] - low.at[1]);
    for (size_t i = 0; result != NULL && i < 2 * (size_t) graph->vertex_count; i++)
        result[i / 2].at[i % 2] =
            size > 0 ? (points[i / 2].at[i % 2] / 2 - low.at[i % 2]) / size : 0;
    return result;
}
