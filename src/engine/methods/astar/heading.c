#include "engine/methods/astar/heading.h"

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
heading_for(const Bound *bound, const Graph *graph, Search *search, bool both_ends)
{
    Heading heading = {
        .graph = graph, .points = bound->points, .both_ends = both_ends, .search = search};
    const Delta *delta = graph->delta;

    if (search->ends[FORWARD].count == 0 || search->ends[BACKWARD].count == 0)
        heading.points = NULL;
    if (heading.points == NULL)
        return heading;

    heading.ratio = *bound->ratio;
    for (uint32_t i = 0; delta != NULL && i < delta->added_count; i++)
    {
        double length = point_distance(heading_point(&heading, delta->added[i].tail),
                                       heading_point(&heading, delta->added[i].head));

        if (length > 0)
            heading.ratio = fmin(heading.ratio, delta->added_arcs[i].cost / length);
    }
    if (heading.ratio == 0)
        heading.points = NULL;
    return heading;
}

Rounding
heading_begin(const Heading *heading)
{
    search_begin(heading->search, NULL);
    if (heading->points == NULL)
        return NO_ROUNDING;
    for (Direction side = FORWARD; side <= BACKWARD; side++)
        astar_rekey(heading->search, side, heading_potential, heading);
    return (Rounding){heading->ratio * LOST_LENGTH + 4 * DBL_MIN, ROUNDING_SHARE};
}
