#include "engine/cch/cch.h"

#include "engine/cch/adapt.h"
#include "engine/cch/customize.h"
#include "engine/cch/query.h"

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

static bool
cch_build(Task *task, const BuildInput *input, ImageWriter *writer)
{
    const Graph *graph = input->graph;
    const Metric *previous = input->previous;
    CchSettings *settings = task_alloc(task, 1, sizeof(CchSettings));
    Vertex *rank = task_alloc(task, graph->vertex_count, sizeof(Vertex));
    Metric metric = {.settings = settings, .rank = rank};
    const Topology *topology = &metric.topology;
    Vertex *vertices;

    if (!task_ok(task) ||
        !topology_build(task, graph, previous != NULL ? &previous->topology : NULL,
                        &metric.topology, rank))
        return false;

    *settings = (CchSettings){input->options[OPT_QUERY], input->options[OPT_CUSTOMIZATION]};
    metric.vertices = vertices = task_alloc(task, topology->vertex_count, sizeof(Vertex));
    if (vertices == NULL)
        return false;
    memset(vertices, 0xff, topology->vertex_count * sizeof(Vertex));
    for (Vertex v = 0; v < graph->vertex_count; v++)
        vertices[rank[v]] = v;
    if (!customize(task, graph, &metric))
        return false;

    image_write(writer, settings, 1, sizeof(CchSettings));
    image_write(writer, rank, graph->vertex_count, sizeof(Vertex));
    image_write(writer, vertices, topology->vertex_count, sizeof(Vertex));
    image_write(writer, metric.costs, topology->arc_count, sizeof(CostPair));
    image_write(writer, metric.vias, topology->arc_count, sizeof(ViaPair));
    for (Direction way = FORWARD; way <= BACKWARD && settings->is_perfect; way++)
        adjacency_write(&metric.needed[way], writer);
    topology_write(topology, writer);
    return true;
}

static void
cch_attach(void *view, const Graph *graph, ImageReader *reader)
{
    Metric *metric = view;
    uint32_t rank_count;
    uint32_t arc_count;

    *metric = (Metric){.settings = image_read(reader, 1, sizeof(CchSettings))};
    if (metric->settings == NULL)
        return;
    metric->rank = image_read(reader, graph->vertex_count, sizeof(Vertex));
    metric->vertices = image_read_counted(reader, &rank_count, sizeof(Vertex));
    metric->costs = image_read_counted(reader, &arc_count, sizeof(CostPair));
    metric->vias = image_read(reader, arc_count, sizeof(ViaPair));
    for (Direction way = FORWARD; way <= BACKWARD && metric->settings->is_perfect; way++)
        adjacency_read(&metric->needed[way], reader, rank_count);
    topology_read(&metric->topology, reader);
    reader->failed |=
        rank_count != metric->topology.vertex_count || arc_count != metric->topology.arc_count;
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

static Ladder
cch_ladder(const void *view)
{
    const Metric *metric = view;

    return (Ladder){.view = view,
                    .rank = metric->rank,
                    .rank_count = metric->topology.vertex_count,
                    .core_start = metric->topology.vertex_count,
                    .rungs = metric_rungs,
                    .metric = metric};
}

const Method cch_method = {
    .name = "cch",
    .options = cch_options,
    .option_count = LENGTH_OF(cch_options),
    .build = cch_build,
    .view_size = sizeof(Metric),
    .attach = cch_attach,
    .check = cch_check,
    .find = cch_find,
    .unpack = cch_unpack,
    .arrival = cch_arrival,
    .recall = cch_recall,
    .ladder = cch_ladder,
    .topology_arrays = TOPOLOGY_ARRAYS,
    .adapt = cch_adapt,
};
