#include "engine/methods/astar/astar.h"

#include "engine/methods/astar/heading.h"

static bool
astar_build(Task *task, const BuildInput *input, ImageWriter *writer)
{
    Bound bound;

    if (!bound_build(task, input->graph, input->points, &bound))
        return false;
    bound_write(&bound, input->graph, writer);
    return true;
}

static void
astar_attach(void *view, const Graph *graph, ImageReader *reader)
{
    bound_read(view, graph, reader);
}

static bool
astar_check(const void *view, const Graph *graph)
{
    return bound_check(view, graph);
}

static inline void
scan_all(const void *context, Search *search, Direction side, Vertex vertex)
{
    const Heading *heading = context;
    ArcRange arcs = graph_arcs(heading->graph, side, vertex);

    (void) search;
    for_each_in (arc, arcs)
        heading_relax(heading, side, vertex, arc);
}

static void
astar_find(const void *view, const Graph *graph, Search *search)
{
    Heading heading = heading_for(view, graph, search, true);

    heading_run(&heading, scan_all, &heading);
}

const Method astar_method = {
    .name = "astar",
    .capabilities = METHOD_TRANSIENT,
    .needs_points = method_always,
    .build = astar_build,
    .image = {sizeof(Bound), astar_attach, astar_check},
    .find = astar_find,
    .unpack = dijkstra_unpack,
    .arrival = dijkstra_arrival,
};
