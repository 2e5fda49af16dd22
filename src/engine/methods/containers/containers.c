/*
 * Geometric containers (Wagner and Willhalm 2003).  A search ignores the arcs whose box does not
 * hold its goal.  A backward search has boxes of its own, unless the graph is the same both ways.
 */
#include "engine/methods/containers/containers.h"

#include "engine/methods/astar/heading.h"
#include "engine/methods/ch/contract.h"
#include "engine/methods/containers/boxes.h"

enum
{
    OPT_MAX_VERTICES = HEADING_OPTION_COUNT
};

static const OptionSpec containers_options[] = {
    HEADING_OPTIONS,
    [OPT_MAX_VERTICES] = {"max_vertices", OPTION_INTEGER, 100000, .min = 1, .max = MAX_VERTICES},
};

typedef struct Layout
{
    uint32_t bidirectional;
    uint32_t shares_boxes;
} Layout;

typedef struct BoxedGraph
{
    const Layout *layout;
    const Site *sites;         /* by vertex */
    const Container *boxes[2]; /* by Direction */
    Bound bound;
} BoxedGraph;

static const char *
containers_objection(const BuildInput *input)
{
    if (input->graph->vertex_count <= input->options[OPT_MAX_VERTICES])
        return NULL;
    return "It has more vertices than option \"max_vertices\" allows, and the time to build grows "
           "with their square.";
}

static Site *
place_sites(Task *task, const BuildInput *input)
{
    Point *points = points_normalize(task, input->graph, input->points);
    Site *sites = task_alloc(task, input->graph->vertex_count, sizeof(Site));

    for (Vertex v = 0; sites != NULL && v < input->graph->vertex_count; v++)
        sites[v] = (Site){{(float) points[v].at[0], (float) points[v].at[1]}};
    task_free(task, points);
    return sites;
}

static bool
containers_build(Task *task, const BuildInput *input, ImageWriter *writer)
{
    const Graph *graph = input->graph;
    Layout *layout = task_alloc(task, 1, sizeof(Layout));
    const Site *sites = place_sites(task, input);
    Hierarchy hierarchy;
    Bound bound = {0};

    if (!task_ok(task) || !contract_graph(task, graph, &default_contraction, &hierarchy) ||
        (input->options[HEADING_GOAL_DIRECTED] && !bound_build(task, graph, input->points, &bound)))
        return false;

    layout->bidirectional = (uint32_t) input->options[HEADING_BIDIRECTIONAL];
    layout->shares_boxes = !layout->bidirectional || graph_is_symmetric(graph);
    image_write(writer, layout, 1, sizeof(Layout));
    image_write(writer, sites, graph->vertex_count, sizeof(Site));
    for (Direction side = FORWARD; side <= (layout->shares_boxes ? FORWARD : BACKWARD); side++)
        image_write(writer, boxes_build(task, graph, &hierarchy, sites, side), graph->arc_count,
                    sizeof(Container));
    bound_write(&bound, graph, writer);
    return task_ok(task);
}

static void
containers_attach(void *view, const Graph *graph, ImageReader *reader)
{
    BoxedGraph *self = view;

    self->layout = image_read(reader, 1, sizeof(Layout));
    self->sites = image_read(reader, graph->vertex_count, sizeof(Site));
    self->boxes[FORWARD] = self->boxes[BACKWARD] =
        image_read(reader, graph->arc_count, sizeof(Container));
    if (self->layout != NULL && !self->layout->shares_boxes)
        self->boxes[BACKWARD] = image_read(reader, graph->arc_count, sizeof(Container));
    bound_read(&self->bound, graph, reader);
}

static bool
containers_check(const void *view, const Graph *graph)
{
    return bound_check(&((const BoxedGraph *) view)->bound, graph);
}

typedef struct Query
{
    const BoxedGraph *index;
    Heading heading;
} Query;

static inline void
scan_boxed(const void *context, Search *search, Direction side, Vertex vertex)
{
    const Query *query = context;
    const Adjacency *adjacency = &query->heading.graph->adjacency[side];
    Terminal goal = search->ends[opposite(side)];

    for_each_arc (arc, adjacency, vertex)
    {
        bool leads_there = false;

        for (uint32_t i = 0; i < goal.count; i++)
            leads_there |= container_holds(&query->index->boxes[side][arc->position],
                                           query->index->sites[goal.origins[i].vertex]);
        if (leads_there)
            heading_relax(&query->heading, side, vertex, arc);
    }
}

static void
containers_find(const void *view, const Graph *graph, Search *search)
{
    const BoxedGraph *self = view;
    Query query = {self, heading_for(&self->bound, graph, search, self->layout->bidirectional)};

    heading_run(&query.heading, scan_boxed, &query);
}

const Method containers_method = {
    .name = "containers",
    .capabilities = METHOD_STORED,
    .options = containers_options,
    .option_count = LENGTH_OF(containers_options),
    .needs_points = method_always,
    .objection = containers_objection,
    .build = containers_build,
    .image = {sizeof(BoxedGraph), containers_attach, containers_check},
    .find = containers_find,
    .unpack = dijkstra_unpack,
    .arrival = dijkstra_arrival,
};
