#include "engine/methods/cch/order.h"

#include "engine/graph/expansion.h"
#include "engine/methods/cch/dissection.h"
#include "engine/methods/cch/elimination.h"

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

/*
 * Turn states are ordered street by street.  A separator of streets is a cut through the edges of
 * the roads, and is found in a graph of half the size (Buchhold, Wagner, Zeitz and Zündorf 2020).
 */
static bool
order_by_streets(Task *task, const UndirectedGraph *states, const StateSpace *space, Vertex *order)
{
    Vertex *streets = expansion_streets(task, space);
    uint32_t count = 0;
    UndirectedGraph merged;
    Vertex *places;
    uint32_t *first;

    if (streets == NULL)
        return false;
    for (Vertex s = 0; s < states->vertex_count; s++)
        count = MAX_OF(count, streets[s] + 1);
    if (!undirected_merge(task, states, streets, count, &merged) ||
        !dissection_order(task, &merged, order))
        return false;
    undirected_free(task, &merged);
    places = task_alloc(task, count, sizeof(Vertex));
    first = task_alloc_zero(task, count + 1, sizeof(uint32_t));
    if (!task_ok(task))
        return false;

    for (uint32_t i = 0; i < count; i++)
        places[order[i]] = i;
    for (Vertex s = 0; s < states->vertex_count; s++)
        first[places[streets[s]] + 1]++;
    sizes_to_starts(first, count);
    for (Vertex s = 0; s < states->vertex_count; s++)
        order[first[places[streets[s]] + 1]++] = s;
    task_free(task, streets);
    task_free(task, places);
    task_free(task, first);
    return true;
}

/* `worn` has an order that is worth trying, or is NULL. */
static bool
contract(Task *task, const Graph *graph, const StateSpace *space, const Topology *worn,
         Topology *topology, Vertex *rank)
{
    Vertex *order = task_alloc(task, graph->vertex_count, sizeof(Vertex));
    int64_t *ids = task_alloc(task, graph->vertex_count, sizeof(int64_t));
    uint32_t *first_arc_count = task_alloc(task, 1, sizeof(uint32_t));
    bool is_done = false;
    UndirectedGraph undirected;

    if (!undirected_build(task, graph, &undirected))
        return false;

    if (worn != NULL)
    {
        uint64_t arcs = *first_arc_count = *worn->first_arc_count;

        recall_order(graph, worn, rank, order);
        is_done =
            eliminate(task, &undirected, order, arcs + arcs / WEAR_SHARE + LEEWAY, topology, rank);
    }
    if (!is_done)
    {
        if (!task_ok(task) ||
            !(space != NULL ? order_by_streets(task, &undirected, space, order)
                            : dissection_order(task, &undirected, order)) ||
            !eliminate(task, &undirected, order, MAX_ARCS, topology, rank))
            return false;
        *first_arc_count = topology->arc_count;
    }

    for (Vertex r = 0; r < graph->vertex_count; r++)
        ids[r] = graph->vertex_ids[order[r]];
    topology->ids = ids;
    topology->first_arc_count = first_arc_count;
    undirected_free(task, &undirected);
    task_free(task, order);
    return true;
}

bool
topology_build(Task *task, const Graph *graph, const StateSpace *space, const Topology *previous,
               Topology *topology, Vertex *rank)
{
    uint32_t leeway = graph->vertex_count / WEAR_SHARE + LEEWAY;
    Fit fit;

    if (previous == NULL)
        return contract(task, graph, space, NULL, topology, rank);

    if (!recall_ranks(task, graph, previous, rank, &fit))
        return false;
    if (MAX_OF(previous->vertex_count, graph->vertex_count) - fit.known_vertices > leeway)
        return contract(task, graph, space, NULL, topology, rank);
    if (!fit.has_all)
        return contract(task, graph, space, previous, topology, rank);

    *topology = *previous;
    return true;
}

bool
topology_fits(Task *task, const Graph *graph, const Topology *topology, Vertex *rank)
{
    Fit fit;

    return recall_ranks(task, graph, topology, rank, &fit) && fit.has_all;
}
