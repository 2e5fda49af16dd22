#include "engine/astar/heading.h"

#include <float.h>

/* What underflow can take from the lengths of a route's arcs, which are found by their squares */
#define LOST_LENGTH 1e-150

Point
heading_new_point(const Heading *heading, Vertex vertex)
{
    for (Direction side = FORWARD; side <= BACKWARD; side++)
    {
        ArcRange arcs = graph_arcs(heading->graph, side, vertex);

        for_each_in (arc, arcs)
        {
            if (arc->head < graph_stored_vertices(heading->graph))
                return heading->points[arc->head];
        }
    }
    return (Point){{0, 0}};
}

Heading
heading_for(const Bound *bound, const Graph *graph, Vertex start, Vertex end, bool both_ends)
{
    Heading heading = {.graph = graph, .points = bound->points, .both_ends = both_ends};
    const Overlay *overlay = graph->overlay;

    if (bound->points == NULL)
        return heading;

    heading.ratio = *bound->ratio;
    for (uint32_t i = 0; overlay != NULL && i < overlay->added_count; i++)
    {
        double length = point_distance(heading_point(&heading, overlay->added[i].tail),
                                       heading_point(&heading, overlay->added[i].head));

        if (length > 0)
            heading.ratio = fmin(heading.ratio, overlay->added_arcs[i].cost / length);
    }
    if (heading.ratio == 0)
        return (Heading){.graph = graph, .both_ends = both_ends};

    heading.origins[FORWARD] = heading_point(&heading, start);
    heading.origins[BACKWARD] = heading_point(&heading, end);
    heading.span = point_distance(heading.origins[FORWARD], heading.origins[BACKWARD]);
    heading.head_start = heading.ratio * (heading.span - LOST_LENGTH) - 4 * DBL_MIN;
    return heading;
}
