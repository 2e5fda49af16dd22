#include "engine/methods/cch/cch.h"

#include "engine/methods/cch/customize.h"
#include "engine/methods/cch/order.h"
#include "engine/methods/cch/partial.h"
#include "engine/methods/cch/query.h"

enum
{
    OPT_CUSTOMIZATION,
    OPT_QUERY
};

static const char *const customization_names[] = {"basic", "perfect", NULL};
static const char *const query_names[] = {
    [QUERY_TREE] = "tree", [QUERY_DIJKSTRA] = "dijkstra", [QUERY_STALLING] = "stalling", NULL};

static const OptionSpec cch_options[] = {
    [OPT_CUSTOMIZATION] = {"customization", OPTION_CHOICE, 0, .choices = customization_names},
    [OPT_QUERY] = {"query", OPTION_CHOICE, QUERY_TREE, .choices = query_names},
};

/* The metric has its settings, its topology and its ranks. */
static bool
write_metric(Task *task, const Graph *graph, Metric *metric, ImageWriter *writer)
{
    const Topology *topology = &metric->topology;
    Vertex *vertices = task_alloc(task, topology->vertex_count, sizeof(Vertex));

    if (vertices == NULL)
        return false;
    metric->vertices = memset(vertices, 0xff, topology->vertex_count * sizeof(Vertex));
    for (Vertex v = 0; v < graph->vertex_count; v++)
        vertices[metric->rank[v]] = v;
    if (!customize(task, graph, metric))
        return false;

    image_write(writer, metric->rank, graph->vertex_count, sizeof(Vertex));
    image_write(writer, vertices, topology->vertex_count, sizeof(Vertex));
    image_write(writer, metric->costs, topology->arc_count, sizeof(CostPair));
    image_write(writer, metric->vias, topology->arc_count, sizeof(ViaPair));
    for (Direction way = FORWARD; way <= BACKWARD && metric->settings->is_perfect; way++)
        adjacency_write(&metric->needed[way], writer);
    return true;
}

static bool
cch_build(Task *task, const BuildInput *input, ImageWriter *writer)
{
    const Metric *previous = input->previous;
    CchSettings *settings = task_alloc(task, 1, sizeof(CchSettings));
    Vertex *rank = task_alloc(task, input->graph->vertex_count, sizeof(Vertex));
    Metric metric = {.settings = settings, .rank = rank};

    if (!task_ok(task) ||
        !topology_build(task, input->graph, input->space,
                        previous != NULL ? &previous->topology : NULL, &metric.topology, rank))
        return false;
    *settings = (CchSettings){input->options[OPT_QUERY], input->options[OPT_CUSTOMIZATION]};
    image_write(writer, settings, 1, sizeof(CchSettings));
    topology_write(&metric.topology, writer);
    image_end_topology(writer);
    return write_metric(task, input->graph, &metric, writer);
}

static void
read_topology(Metric *metric, ImageReader *reader)
{
    *metric = (Metric){.settings = image_read(reader, 1, sizeof(CchSettings))};
    topology_read(&metric->topology, reader);
}

/* Customizing takes less time than unpacking its result from a table would. */
static bool
cch_derive(Task *task, const Graph *graph, Image topology, ImageWriter *writer)
{
    ImageReader reader = image_open((ImagePair){.topology = topology});
    Vertex *rank = task_alloc(task, graph->vertex_count, sizeof(Vertex));
    Metric metric;

    read_topology(&metric, &reader);
    metric.rank = rank;
    if (!task_ok(task) || !image_exhausted(&reader) || !topology_check(&metric.topology) ||
        !topology_fits(task, graph, &metric.topology, rank))
        return task_fail(task, TASK_DAMAGED);
    return write_metric(task, graph, &metric, writer);
}

static void
cch_attach(void *view, const Graph *graph, ImageReader *reader)
{
    Metric *metric = view;
    const Topology *topology = &metric->topology;

    read_topology(metric, reader);
    image_turn_to_metric(reader);
    metric->rank = image_read(reader, graph->vertex_count, sizeof(Vertex));
    metric->vertices = image_read(reader, topology->vertex_count, sizeof(Vertex));
    metric->costs = image_read(reader, topology->arc_count, sizeof(CostPair));
    metric->vias = image_read(reader, topology->arc_count, sizeof(ViaPair));
    for (Direction way = FORWARD;
         way <= BACKWARD && !reader->failed && metric->settings->is_perfect; way++)
        adjacency_read(&metric->needed[way], reader, topology->vertex_count);
}

static bool
check_ranks(const Metric *metric, const Graph *graph)
{
    for (Vertex v = 0; v < graph->vertex_count; v++)
    {
        if (metric->rank[v] >= metric->topology.vertex_count ||
            metric->vertices[metric->rank[v]] != v)
            return false;
    }
    for (Vertex r = 0; r < metric->topology.vertex_count; r++)
    {
        if (metric->vertices[r] >= graph->vertex_count && metric->vertices[r] != NO_VERTEX)
            return false;
    }
    return true;
}

/* Vias are checked as they are used. */
static bool
cch_check(const void *view, const Graph *graph)
{
    const Metric *metric = view;

    for (Direction way = FORWARD; way <= BACKWARD; way++)
    {
        for (uint32_t arc = 0; arc < metric->topology.arc_count; arc++)
        {
            if (!(metric->costs[arc].way[way] >= 0))
                return false;
        }
        if (metric->settings->is_perfect &&
            !adjacency_check(&metric->needed[way], metric->topology.arc_count))
            return false;
    }
    return check_ranks(metric, graph) && topology_check(&metric->topology);
}

static UpwardGraph
cch_upward(const void *view)
{
    return metric_upward(view);
}

const Method cch_method = {
    .name = "cch",
    .capabilities = METHOD_STORED | METHOD_HIERARCHY | METHOD_CUSTOMIZABLE,
    .options = cch_options,
    .option_count = LENGTH_OF(cch_options),
    .build = cch_build,
    .image = {sizeof(Metric), cch_attach, cch_check, cch_derive},
    .find = cch_find,
    .unpack = cch_unpack,
    .arrival = cch_arrival,
    .recall = cch_recall,
    .upward = cch_upward,
    .customize_partially = cch_customize_partially,
};
