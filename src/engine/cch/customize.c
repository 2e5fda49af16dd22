/*
 * Customization by triangles (Dibbelt, Strasser and Wagner 2014).
 *
 * Basic: from the bottom up, an arc costs the least of the graph's own arcs between its ends and of
 * the ways round its lower triangles.  A lower neighbour's arcs beyond this vertex all close such a
 * triangle, so a row is found by running along rows, with no search for the third arc.
 *
 * Perfect: from the top down, the other triangles then bring each arc to the true distance between
 * its ends.  An arc that gets cheaper by that is on no shortest path, and queries can leave it out.
 * One that merely ties stays, so neither free cycles nor rounding can remove all of several.
 */
#include "engine/cch/customize.h"

#include "engine/cch/levels.h"

/* How far ahead memory is asked for, in arcs or vertices */
#define LOOKAHEAD 6

static const CostPair no_way = {{INFINITE_COST, INFINITE_COST}};

typedef struct Customization
{
    const Graph *graph;
    const Metric *metric;
    SimdLevel simd;
    CostPair *costs; /* the result */
    CostPair *scratch[MAX_THREADS];
} Customization;

static ALWAYS_INLINE CostPair
pair_turned(CostPair pair)
{
    return (CostPair){{pair.way[BACKWARD], pair.way[FORWARD]}};
}

/* Offers an arc the way along two others.  Both directions fit one vector instruction. */
static ALWAYS_INLINE void
pair_offer(CostPair *restrict best, CostPair first, CostPair second)
{
    for (int way = 0; way < 2; way++)
        best->way[way] = cost_min(first.way[way] + second.way[way], best->way[way]);
}

/* Entries of `scratch` that are not the vertex's upper neighbours get nonsense. */
static ALWAYS_INLINE void
offer_own_arcs(const Metric *metric, const Graph *graph, Vertex vertex, CostPair *scratch)
{
    for (Direction way = FORWARD; way <= BACKWARD && metric->vertices[vertex] != NO_VERTEX; way++)
    {
        ArcRange arcs = graph_arcs(graph, way, metric->vertices[vertex]);

        for_each_in (arc, arcs)
        {
            if (arc->head < graph_stored_vertices(graph))
            {
                Cost *best = &scratch[metric->rank[arc->head]].way[way];

                *best = cost_min(arc->cost, *best);
            }
        }
    }
}

static ALWAYS_INLINE void
compute_row(const Metric *metric, const Graph *graph, Vertex vertex, CostPair *restrict scratch,
            CostPair *restrict row, uint64_t *triangles)
{
    const Topology *topology = &metric->topology;
    const Vertex *heads = topology_heads(topology, vertex);
    uint32_t degree = topology_degree(topology, vertex);
    uint64_t count = 0;

    for (uint32_t i = 0; i < degree; i++)
        row[i] = scratch[heads[i]] = no_way;
    offer_own_arcs(metric, graph, vertex, scratch);

    for (uint32_t i = topology->first_lower[vertex]; i < topology->first_lower[vertex + 1]; i++)
    {
        LowerArc arc = topology->lower[i];
        const CostPair *onward = metric_row(metric, arc.tail) + arc.column + 1;
        const Vertex *onward_heads = topology_heads(topology, arc.tail) + arc.column + 1;
        size_t length = topology_degree(topology, arc.tail) - arc.column - 1;
        CostPair down = pair_turned(onward[-1]);
        LowerArc later = topology->lower[MIN_OF(i + LOOKAHEAD, topology->arc_count - 1)];

        __builtin_prefetch(metric->costs + topology->first[later.tail] + later.column);
        __builtin_prefetch(topology_heads(topology, later.tail) + later.column);

        /* Within a separator the two rows mostly match, and then wide vectors pay. */
        if (length == degree)
        {
            for (size_t j = 0; j < length; j++)
                pair_offer(&row[j], down, onward[j]);
        }
        else
        {
            for (size_t j = 0; j < length; j++)
                pair_offer(&scratch[onward_heads[j]], down, onward[j]);
        }
        count += length + 1;
    }

    for (uint32_t i = 0; i < degree; i++)
        pair_offer(&row[i], (CostPair){{-0.0, -0.0}}, scratch[heads[i]]);
    *triangles = count;
}

SIMD_VERSIONS(compute_row,
              (const Metric *metric, const Graph *graph, Vertex vertex, CostPair *scratch,
               CostPair *row, uint64_t *triangles),
              (metric, graph, vertex, scratch, row, triangles));

uint64_t
customize_row(const Metric *metric, const Graph *graph, Vertex vertex, SimdLevel simd,
              CostPair *scratch, CostPair *row)
{
    uint64_t triangles;

    compute_row_versions[simd](metric, graph, vertex, scratch, row, &triangles);
    return triangles;
}

static uint64_t
do_basic(uint32_t hand, Vertex vertex, void *argument)
{
    const Customization *c = argument;
    const Vertex *vertices = c->metric->vertices;
    Vertex last = c->metric->topology.vertex_count - 1;
    Vertex soon = vertices[MIN_OF(vertex + LOOKAHEAD, last)];
    Vertex later = vertices[MIN_OF(vertex + 2 * LOOKAHEAD, last)];

    for (Direction way = FORWARD; way <= BACKWARD && soon != NO_VERTEX && later != NO_VERTEX; way++)
    {
        __builtin_prefetch(&c->graph->adjacency[way].first[later]);
        __builtin_prefetch(adjacency_arcs(&c->graph->adjacency[way], soon).begin);
    }
    return customize_row(c->metric, c->graph, vertex, c->simd, c->scratch[hand],
                         c->costs + c->metric->topology.first[vertex]);
}

/* Any two upper neighbours are joined by an arc, which has its true distance by now. */
static uint64_t
do_perfect(uint32_t hand, Vertex vertex, void *argument)
{
    const Customization *c = argument;
    const Topology *topology = &c->metric->topology;
    const Vertex *heads = topology_heads(topology, vertex);
    uint32_t degree = topology_degree(topology, vertex);
    const CostPair *basic = metric_row(c->metric, vertex);
    CostPair *row = c->costs + topology->first[vertex];

    (void) hand;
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

    metric->needed[way] = (Adjacency){topology->vertex_count, count, first, arcs};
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
    uint32_t hands = levels_hands(task, topology);
    Customization c = {.graph = graph, .metric = metric, .simd = task->simd};

    metric->costs = c.costs = task_alloc(task, topology->arc_count, sizeof(CostPair));
    for (uint32_t i = 0; i < hands; i++)
        c.scratch[i] = task_alloc_zero(task, topology->vertex_count, sizeof(CostPair));
    if (!task_ok(task) || !levels_run(task, "customizing", topology, true, do_basic, &c))
        return false;
    for (uint32_t i = 0; i < hands; i++)
        task_free(task, c.scratch[i]);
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
