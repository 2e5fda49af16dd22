#include "engine/cch/topology.h"

#include "engine/cch/dissection.h"
#include "engine/cch/elimination.h"

/*
 * An order is kept until one in so many of its vertices have gone, or new edges have added one arc
 * for so many.  Small graphs get some leeway.
 */
#define WEAR_SHARE 8
#define LEEWAY 16

/* How an old topology compares with a graph */
typedef struct Fit
{
    uint32_t known_vertices;
    bool has_all;
} Fit;

/* Gives the vertices their old ranks, and NO_VERTEX to those that have none. */
static bool
recall_ranks(Task *task, const Graph *graph, const Topology *old, Vertex *rank, Fit *fit)
{
    *fit = (Fit){0, true};
    for (Vertex v = 0; v < graph->vertex_count; v++)
        rank[v] = NO_VERTEX;
    for (Vertex r = 0; r < old->vertex_count && task_step(task, "comparing", r, UINT32_MAX); r++)
    {
        Vertex vertex = graph_find_vertex(graph, old->ids[r]);

        if (vertex != NO_VERTEX && rank[vertex] == NO_VERTEX)
        {
            rank[vertex] = r;
            fit->known_vertices++;
        }
    }

    /* A closed edge needs no arc until it opens. */
    fit->has_all = fit->known_vertices == graph->vertex_count;
    for (Vertex v = 0;
         v < graph->vertex_count && fit->has_all && task_step(task, "comparing", v, UINT32_MAX);
         v++)
    {
        for_each_arc (arc, &graph->adjacency[FORWARD], v)
            fit->has_all &= arc->head == v || topology_joins(old, rank[v], rank[arc->head]);
    }
    return task_ok(task);
}

/* New vertices come first, and the others in their old order. */
static void
recall_order(const Graph *graph, const Topology *old, const Vertex *rank, Vertex *order)
{
    uint32_t count = 0;

    for (Vertex v = 0; v < graph->vertex_count; v++)
    {
        if (rank[v] == NO_VERTEX)
            order[count++] = v;
    }
    for (Vertex r = 0; r < old->vertex_count; r++)
    {
        Vertex vertex = graph_find_vertex(graph, old->ids[r]);

        if (vertex != NO_VERTEX && rank[vertex] == r)
            order[count++] = vertex;
    }
}

/* `worn` has an order that is worth trying, or is NULL. */
static bool
contract(Task *task, const Graph *graph, const Topology *worn, Topology *topology, Vertex *rank)
{
    Vertex *order = task_alloc(task, graph->vertex_count, sizeof(Vertex));
    int64_t *ids = task_alloc(task, graph->vertex_count, sizeof(int64_t));
    uint32_t *first_arc_count = task_alloc(task, 1, sizeof(uint32_t));
    bool is_done = false;
    Skeleton skeleton;

    if (!skeleton_build(task, graph, &skeleton))
        return false;

    if (worn != NULL)
    {
        uint64_t arcs = *first_arc_count = *worn->first_arc_count;

        recall_order(graph, worn, rank, order);
        is_done =
            eliminate(task, &skeleton, order, arcs + arcs / WEAR_SHARE + LEEWAY, topology, rank);
    }
    if (!is_done)
    {
        if (!task_ok(task) || !dissection_order(task, &skeleton, order) ||
            !eliminate(task, &skeleton, order, MAX_ARCS, topology, rank))
            return false;
        *first_arc_count = topology->arc_count;
    }

    for (Vertex r = 0; r < graph->vertex_count; r++)
        ids[r] = graph->vertex_ids[order[r]];
    topology->ids = ids;
    topology->first_arc_count = first_arc_count;
    skeleton_free(task, &skeleton);
    task_free(task, order);
    return true;
}

bool
topology_build(Task *task, const Graph *graph, const Topology *previous, Topology *topology,
               Vertex *rank)
{
    uint32_t leeway = graph->vertex_count / WEAR_SHARE + LEEWAY;
    Fit fit;

    if (previous == NULL)
        return contract(task, graph, NULL, topology, rank);

    if (!recall_ranks(task, graph, previous, rank, &fit))
        return false;
    if (MAX_OF(previous->vertex_count, graph->vertex_count) - fit.known_vertices > leeway)
        return contract(task, graph, NULL, topology, rank);
    if (!fit.has_all)
        return contract(task, graph, previous, topology, rank);

    *topology = *previous;
    return true;
}

void
topology_write(const Topology *topology, ImageWriter *writer)
{
    image_write(writer, topology->first_arc_count, 1, sizeof(uint32_t));
    image_write(writer, topology->ids, topology->vertex_count, sizeof(int64_t));
    image_write(writer, topology->first, topology->vertex_count + 1, sizeof(uint32_t));
    image_write(writer, topology->heads, topology->arc_count, sizeof(Vertex));
    image_write(writer, topology->first_lower, topology->vertex_count + 1, sizeof(uint32_t));
    image_write(writer, topology->lower, topology->arc_count, sizeof(LowerArc));
}

void
topology_read(Topology *topology, ImageReader *reader)
{
    size_t bounds;

    topology->first_arc_count = image_read(reader, 1, sizeof(uint32_t));
    topology->ids = image_read_counted(reader, &topology->vertex_count, sizeof(int64_t));
    bounds = (size_t) topology->vertex_count + 1;
    topology->first = image_read(reader, bounds, sizeof(uint32_t));
    topology->heads = image_read_counted(reader, &topology->arc_count, sizeof(Vertex));
    topology->first_lower = image_read(reader, bounds, sizeof(uint32_t));
    topology->lower = image_read(reader, topology->arc_count, sizeof(LowerArc));
}

static bool
check_bounds(const Topology *topology, const uint32_t *first)
{
    for (Vertex v = 0; v < topology->vertex_count; v++)
    {
        if (first[v] > first[v + 1])
            return false;
    }
    return first[0] == 0 && first[topology->vertex_count] == topology->arc_count;
}

static bool
check_vertex(const Topology *topology, Vertex vertex)
{
    const Vertex *heads = topology_heads(topology, vertex);

    for (uint32_t i = 0; i < topology_degree(topology, vertex); i++)
    {
        if (heads[i] <= (i > 0 ? heads[i - 1] : vertex) || heads[i] >= topology->vertex_count)
            return false;
    }
    for (uint32_t i = topology->first_lower[vertex]; i < topology->first_lower[vertex + 1]; i++)
    {
        LowerArc arc = topology->lower[i];

        if (arc.tail >= vertex || arc.column >= topology_degree(topology, arc.tail))
            return false;
    }
    return true;
}

bool
topology_check(const Topology *topology)
{
    if (topology->vertex_count > MAX_VERTICES || !check_bounds(topology, topology->first) ||
        !check_bounds(topology, topology->first_lower))
        return false;
    for (Vertex v = 0; v < topology->vertex_count; v++)
    {
        if (!check_vertex(topology, v))
            return false;
    }
    return true;
}
