#include "engine/methods/partition/partition.h"

#include "engine/methods/partition/geometric.h"
#include "engine/methods/partition/metis.h"

#define PHASE "partitioning"

typedef bool (*Cutter)(Task *task, const Patch *patch, uint32_t part_count, uint32_t *parts);

static bool
cut_with_metis(Task *task, const Patch *patch, uint32_t part_count, uint32_t *parts)
{
    return metis_partition(task, &patch->undirected, part_count, parts);
}

const char *const partition_names[] = {"metis", "kdtree", "quadtree", "grid", NULL};
static const Cutter cutters[] = {cut_with_metis, kdtree_partition, quadtree_partition,
                                 grid_partition};

typedef struct Partitioning
{
    Task *task;
    const BuildInput *input;
    UndirectedGraph undirected;
    uint32_t *scratch;
    uint32_t *parts; /* the result of divide(), by member */
    Membership *places;
    PartitionSize *size;
} Partitioning;

bool
partition_needs_points(const BuildInput *input)
{
    return cutters[input->options[OPT_PARTITION]] != cut_with_metis;
}

/* Numbers the parts that are in use from 0, and returns how many there are. */
static uint32_t
close_gaps(uint32_t *parts, uint32_t count)
{
    uint16_t numbers[MAX_REGIONS] = {0};
    uint32_t used = 0;

    for (uint32_t i = 0; i < count; i++)
    {
        if (numbers[parts[i]] == 0)
            numbers[parts[i]] = (uint16_t) ++used;
        parts[i] = numbers[parts[i]] - 1;
    }
    return used;
}

/* Cuts up these vertices, and returns into how many parts. */
static uint32_t
divide(Partitioning *p, const Vertex *members, uint32_t count, uint32_t part_count)
{
    Task *task = p->task;
    bool has_points = partition_needs_points(p->input);
    Patch patch = {.points = task_alloc(task, has_points ? count : 0, sizeof(Point))};

    if (!undirected_extract(task, &p->undirected, members, count, p->scratch, &patch.undirected))
        return 0;
    for (uint32_t i = 0; has_points && i < count; i++)
        patch.points[i] = p->input->points[members[i]];
    if (count > 0 && !cutters[p->input->options[OPT_PARTITION]](task, &patch, part_count, p->parts))
        return 0;

    undirected_free(task, &patch.undirected);
    task_free(task, patch.points);
    return close_gaps(p->parts, count);
}

/* The important vertices get the first regions, in the order given, and the rest are cut up. */
static bool
choose_regions(Partitioning *p)
{
    const Graph *graph = p->input->graph;
    Vertex *others = task_alloc(p->task, graph->vertex_count, sizeof(Vertex));
    uint32_t other_count = 0;
    uint32_t own_regions = 0;

    if (!task_proceed(p->task, PHASE, 0))
        return false;

    /* A vertex may have left the table since the index was defined. */
    for (int64_t i = 0; i < p->input->options[OPT_IMPORTANT]; i++)
    {
        Vertex vertex = graph_find_vertex(graph, p->input->lists[OPT_IMPORTANT][i]);

        if (vertex != NO_VERTEX && p->scratch[vertex] == 0)
        {
            p->scratch[vertex] = 1;
            p->places[vertex].region = (uint16_t) own_regions++;
        }
    }
    for (Vertex v = 0; v < graph->vertex_count; v++)
    {
        if (p->scratch[v] == 0)
            others[other_count++] = v;
        p->scratch[v] = 0;
    }

    p->size->regions =
        own_regions + divide(p, others, other_count, (uint32_t) p->input->options[OPT_REGIONS]);
    for (uint32_t i = 0; i < other_count && task_ok(p->task); i++)
        p->places[others[i]].region = (uint16_t) (own_regions + p->parts[i]);
    task_free(p->task, others);
    return task_proceed(p->task, PHASE, 0);
}

static bool
choose_subregions(Partitioning *p, const Partition *partition, uint32_t subregions)
{
    Census census;

    if (!census_take(p->task, partition, p->undirected.vertex_count, &census))
        return false;

    for (uint32_t region = 0; region < p->size->regions; region++)
    {
        const Vertex *members = census.vertices + census.first[region];
        uint32_t count = census.first[region + 1] - census.first[region];
        uint32_t used = divide(p, members, count, subregions);

        if (!task_proceed(p->task, PHASE, (double) region / p->size->regions))
            return false;
        for (uint32_t i = 0; i < count; i++)
            p->places[members[i]].subregion = (uint16_t) p->parts[i];
        if (used > p->size->subregions)
            p->size->subregions = used;
    }
    census_free(p->task, &census);
    return true;
}

bool
partition_build(Task *task, const BuildInput *input, uint32_t subregions, Partition *partition)
{
    uint32_t vertex_count = input->graph->vertex_count;
    Partitioning p = {.task = task, .input = input};

    p.scratch = task_alloc_zero(task, vertex_count, sizeof(uint32_t));
    p.parts = task_alloc(task, vertex_count, sizeof(uint32_t));
    partition->places = p.places = task_alloc_zero(task, vertex_count, sizeof(Membership));
    partition->size = p.size = task_alloc_zero(task, 1, sizeof(PartitionSize));
    if (!undirected_build(task, input->graph, &p.undirected) || !choose_regions(&p) ||
        (subregions > 1 && !choose_subregions(&p, partition, subregions)))
        return false;

    undirected_free(task, &p.undirected);
    task_free(task, p.scratch);
    task_free(task, p.parts);
    return true;
}

bool
census_take(Task *task, const Partition *partition, uint32_t vertex_count, Census *census)
{
    uint32_t stride = partition->size->subregions > 0 ? partition->size->subregions : 1;
    uint32_t group_count = partition->size->regions * stride;
    uint32_t *first = task_alloc_zero(task, group_count + 1, sizeof(uint32_t));
    const Membership *places = partition->places;

    *census = (Census){first, stride, task_alloc(task, vertex_count, sizeof(Vertex))};
    if (!task_ok(task))
        return false;

    for (Vertex v = 0; v < vertex_count; v++)
        first[places[v].region * stride + places[v].subregion + 1]++;
    sizes_to_starts(first, group_count);
    for (Vertex v = 0; v < vertex_count; v++)
        census->vertices[first[places[v].region * stride + places[v].subregion + 1]++] = v;
    return true;
}

void
census_free(Task *task, const Census *census)
{
    task_free(task, census->first);
    task_free(task, census->vertices);
}

void
partition_write(const Partition *partition, const Graph *graph, ImageWriter *writer)
{
    image_write(writer, partition->size, 1, sizeof(PartitionSize));
    image_write(writer, partition->places, graph->vertex_count, sizeof(Membership));
}

void
partition_read(Partition *partition, const Graph *graph, ImageReader *reader)
{
    partition->size = image_read(reader, 1, sizeof(PartitionSize));
    partition->places = image_read(reader, graph->vertex_count, sizeof(Membership));
}

bool
partition_check(const Partition *partition, const Graph *graph)
{
    const PartitionSize *size = partition->size;

    for (Vertex v = 0; v < graph->vertex_count; v++)
    {
        Membership place = partition->places[v];

        if (place.region >= size->regions ||
            (size->subregions > 0 && place.subregion >= size->subregions))
            return false;
    }
    return size->regions <= MAX_REGIONS + MAX_IMPORTANT && size->subregions <= MAX_SUBREGIONS;
}
