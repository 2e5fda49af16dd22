/*
 * Customization by triangles (Dibbelt, Strasser and Wagner 2014).
 *
 * Basic: from the bottom up, each row follows from those below it; see row.c.
 *
 * Perfect: from the top down, the other triangles then bring each arc to the true distance between
 * its ends.  An arc that gets cheaper by that is on no shortest path, and queries can leave it out.
 * One that merely ties stays, so neither free cycles nor rounding can remove all of several.
 */
#include "engine/methods/cch/customize.h"

#include "engine/methods/cch/levels.h"
#include "engine/methods/cch/row.h"

/* How many vertices ahead memory is asked for */
#define LOOKAHEAD 12

typedef struct Customization
{
    const Graph *graph;
    const Metric *metric;
    CostPair *costs; /* the result */
    ViaPair *vias;
    SimdLevel simd;
    uint32_t *columns[MAX_THREADS];
} Customization;

static uint64_t
do_basic(uint32_t thread, Vertex vertex, void *argument)
{
    const Customization *c = argument;
    const Vertex *vertices = c->metric->vertices;
    uint32_t first = c->metric->topology.first[vertex];
    Vertex last = c->metric->topology.vertex_count - 1;
    Vertex soon = vertices[MIN_OF(vertex + LOOKAHEAD, last)];
    Vertex later = vertices[MIN_OF(vertex + 2 * LOOKAHEAD, last)];

    for (Direction way = FORWARD; way <= BACKWARD && soon != NO_VERTEX && later != NO_VERTEX; way++)
    {
        const Adjacency *arcs = &c->graph->adjacency[way];

        __builtin_prefetch(&arcs->first[later]);
        __builtin_prefetch(&c->metric->rank[later]);
        __builtin_prefetch(arcs->arrays.heads + arcs->first[soon]);
        __builtin_prefetch(arcs->arrays.costs + arcs->first[soon]);
        if (way == BACKWARD)
            __builtin_prefetch(arcs->arrays.ids + arcs->first[soon]);
    }
    return row_compute(c->metric, c->graph, vertex, c->simd, c->columns[thread],
                       (Row){c->costs + first, c->vias + first});
}

/* Any two upper neighbours are joined by an arc, which has its true distance by now. */
static uint64_t
do_perfect(uint32_t thread, Vertex vertex, void *argument)
{
    const Customization *c = argument;
    const Topology *topology = &c->metric->topology;
    const Vertex *heads = topology_heads(topology, vertex);
    uint32_t degree = topology_degree(topology, vertex);
    const CostPair *basic = metric_row(c->metric, vertex);
    CostPair *row = c->costs + topology->first[vertex];

    (void) thread;
    memcpy(row, basic, degree * sizeof(CostPair));
    for (uint32_t low = 0; low < degree; low++)
    {
        uint32_t across = topology->first[heads[low]];

        for (uint32_t high = low + 1; high < degree; high++)
        {
            while (topology->heads[across] != heads[high])
                across++;
            pair_offer(&row[high], basic[low], c->costs[across]);
            pair_offer(&row[low], basic[high], pair_turned(c->costs[across]));
        }
    }
    return (uint64_t) degree * degree;
}

static bool
is_needed(const Metric *metric, const CostPair *distances, uint32_t arc, Direction way)
{
    Cost cost = metric->costs[arc].way[way];

    return cost < INFINITE_COST && cost <= distances[arc].way[way] * (1 + COST_TOLERANCE);
}

static bool
list_needed_arcs(Task *task, Metric *metric, const CostPair *distances, Direction way)
{
    const Topology *topology = &metric->topology;
    uint32_t *first = task_alloc_zero(task, topology->vertex_count + 1, sizeof(uint32_t));
    uint32_t count = 0;
    Arc *arcs;

    for (uint32_t arc = 0; arc < topology->arc_count; arc++)
        count += is_needed(metric, distances, arc, way);
    arcs = task_alloc(task, count, sizeof(Arc));
    if (!task_proceed(task, "perfecting", 1))
        return false;

    metric->needed[way] = adjacency_of_packed(topology->vertex_count, count, first, arcs);
    for (Vertex v = 0; v < topology->vertex_count; v++)
    {
        first[v + 1] = first[v];
        for (uint32_t arc = topology->first[v]; arc < topology->first[v + 1]; arc++)
        {
            if (is_needed(metric, distances, arc, way))
                arcs[first[v + 1]++] =
                    (Arc){metric->costs[arc].way[way], topology->heads[arc], arc};
        }
    }
    return true;
}

bool
customize(Task *task, const Graph *graph, Metric *metric)
{
    const Topology *topology = &metric->topology;
    uint32_t threads = levels_threads(task, topology);
    Customization c = {.graph = graph, .metric = metric, .simd = task->simd};

    metric->costs = c.costs = task_alloc(task, topology->arc_count, sizeof(CostPair));
    metric->vias = c.vias = task_alloc(task, topology->arc_count, sizeof(ViaPair));
    for (uint32_t i = 0; i < threads; i++)
        c.columns[i] = task_alloc_zero(task, topology->vertex_count, sizeof(uint32_t));
    if (!task_ok(task) || !levels_run(task, "customizing", topology, true, do_basic, &c))
        return false;
    for (uint32_t i = 0; i < threads; i++)
        task_free(task, c.columns[i]);
    if (!metric->settings->is_perfect)
        return true;

    c.costs = task_alloc(task, topology->arc_count, sizeof(CostPair));
    if (!task_ok(task) || !levels_run(task, "perfecting", topology, false, do_perfect, &c) ||
        !list_needed_arcs(task, metric, c.costs, FORWARD) ||
        !list_needed_arcs(task, metric, c.costs, BACKWARD))
        return false;
    task_free(task, c.costs);
    return true;
}
