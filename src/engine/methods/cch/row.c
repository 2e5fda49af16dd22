/*
 * An arc costs the least of the graph's own arcs between its ends and of the ways round its lower
 * triangles (Dibbelt, Strasser and Wagner 2014).  A lower neighbour's arcs beyond this vertex all
 * close such a triangle, so a row is found by running along rows, with no search for the third arc.
 *
 * Of equal offers the first wins: the graph's own arc, and then the lowest triangle.  Among free
 * arcs only that choice keeps an arc's halves from overlapping, and its walk from growing
 * exponentially.
 */
#include "engine/methods/cch/row.h"

/* How many arcs ahead memory is asked for */
#define LOOKAHEAD 8

/* Fans are bundled if they are so long and so many, and then taken a block of arcs at a time. */
#define LEAST_LENGTH 12
#define LEAST_BUNDLE 3
#define MAX_BUNDLE 64
#define BLOCK 4

/* Both directions of an arc fit one vector instruction. */
typedef Cost Costs __attribute__((vector_size(sizeof(CostPair)), aligned(sizeof(Cost)), may_alias));
typedef int64_t Masks __attribute__((vector_size(sizeof(CostPair))));
typedef Via Vias __attribute__((vector_size(sizeof(ViaPair)), aligned(sizeof(Via)), may_alias));

/* Those of two arcs */
typedef Cost WideCosts
    __attribute__((vector_size(2 * sizeof(CostPair)), aligned(sizeof(Cost)), may_alias));
typedef int64_t WideMasks __attribute__((vector_size(2 * sizeof(CostPair))));

static ALWAYS_INLINE void
offer(Row row, size_t column, Costs costs, Vias vias)
{
    Costs *best = (Costs *) &row.costs[column];
    Vias *best_vias = (Vias *) &row.vias[column];
    Masks wins = costs < *best;
    Vias narrow_wins = __builtin_convertvector(wins, Vias);

    *best = (Costs) (((Masks) costs & wins) | ((Masks) *best & ~wins));
    *best_vias = (vias & narrow_wins) | (*best_vias & ~narrow_wins);
}

/* Which arcs lead upwards cannot be predicted, so the others make an offer that never wins. */
static ALWAYS_INLINE void
offer_own_arcs(const Metric *metric, const Graph *graph, Vertex vertex, Direction way,
               const uint32_t *columns, Row row)
{
    const Vertex *heads = topology_heads(&metric->topology, vertex);
    uint32_t last = topology_degree(&metric->topology, vertex) - 1;
    ArcRange arcs = graph_arcs(graph, way, metric->vertices[vertex]);
    static const Cost surcharges[] = {INFINITE_COST, 0};

    for_each_in (arc, arcs)
    {
        Vertex rank = arc->head < graph_stored_vertices(graph) ? metric->rank[arc->head] : vertex;
        uint32_t column = MIN_OF(columns[rank], last);
        Via via = via_of_arc(arc->id, graph->arc_count);
        Costs costs = {INFINITE_COST, INFINITE_COST};

        costs[way] = arc->cost + surcharges[heads[column] == rank];
        offer(row, column, costs, (Vias){via, via});
    }
}

/* The graph's arrays are in another order than the rows, and an arc has a part in each. */
static ALWAYS_INLINE void
look_ahead_in_graph(const Metric *metric, const Graph *graph, Vertex rank)
{
    Vertex last = metric->topology.vertex_count - 1;
    Vertex soon = metric->vertices[MIN_OF(rank + LOOKAHEAD / 2, last)];
    Vertex later = metric->vertices[MIN_OF(rank + LOOKAHEAD, last)];

    for (Direction way = FORWARD; way <= BACKWARD && MAX_OF(soon, later) != NO_VERTEX; way++)
    {
        const Adjacency *adjacency = &graph->adjacency[way];

        __builtin_prefetch(&adjacency->first[later]);
        __builtin_prefetch(&adjacency->arrays.heads[adjacency->first[soon]]);
        __builtin_prefetch(&adjacency->arrays.costs[adjacency->first[soon]]);
        if (way == BACKWARD)
            __builtin_prefetch(&adjacency->arrays.ids[adjacency->first[soon]]);
    }
}

static ALWAYS_INLINE void
look_ahead(const Topology *topology, const CostPair *costs, uint32_t position)
{
    size_t last = topology->arc_count - 1;
    LowerArc soon = topology->lower[MIN_OF((size_t) position + LOOKAHEAD, last)];
    LowerArc later = topology->lower[MIN_OF((size_t) position + 3 * LOOKAHEAD, last)];
    uint32_t arc = topology->first[soon.tail] + soon.column;

    __builtin_prefetch(&topology->first[later.tail]);
    __builtin_prefetch(&topology->heads[arc]);
    __builtin_prefetch(&costs[arc]);
    __builtin_prefetch(&costs[MIN_OF((size_t) arc + 4, last)]);
}

/* The triangles with one lower vertex: its arc to the vertex in hand, and its arcs beyond */
typedef struct Fan
{
    const CostPair *costs;
    const Vertex *heads;
    uint32_t length; /* of both */
    bool can_tell;
    int64_t via; /* without the gap */
} Fan;

static ALWAYS_INLINE Fan
fan_at(const Metric *metric, const Topology *topology, uint32_t position, uint32_t last_arc)
{
    LowerArc arc = topology->lower[position];
    uint32_t to_tail = topology->first[arc.tail] + arc.column;
    uint32_t length = topology->first[arc.tail + 1] - to_tail;
    bool can_tell = via_can_tell(last_arc, to_tail, to_tail + length - 1);

    return (Fan){metric_row(metric, arc.tail) + arc.column, topology->heads + to_tail, length,
                 can_tell, can_tell ? via_of_side(to_tail) : VIA_UNTOLD};
}

static ALWAYS_INLINE void
offer_fan(Fan fan, const uint32_t *columns, uint32_t last, Row row)
{
    Costs down = {fan.costs->way[BACKWARD], fan.costs->way[FORWARD]};
    Vias vias = {(Via) fan.via, (Via) fan.via};

    for (size_t gap = 1; gap < fan.length; gap++)
    {
        vias += (Via) fan.can_tell;
        offer(row, MIN_OF(columns[fan.heads[gap]], last), down + *(const Costs *) &fan.costs[gap],
              vias);
    }
}

/*
 * A vertex's upper neighbours are among those of its parent.  So if as many of each lie beyond the
 * vertex in hand, they are the same.
 */
static ALWAYS_INLINE uint32_t
count_like_fans(const Topology *topology, uint32_t position, uint32_t end, uint32_t length)
{
    uint32_t count = 1;

    for (; count < MAX_BUNDLE && position + count < end; count++)
    {
        LowerArc arc = topology->lower[position + count];
        Vertex before = topology->lower[position + count - 1].tail;

        if (topology_degree(topology, arc.tail) - arc.column != length ||
            *topology_heads(topology, before) != arc.tail)
            break;
    }
    return count;
}

/* The best offers for two arcs, and their vias without the gaps */
typedef struct Lead
{
    WideCosts costs;
    WideMasks vias;
} Lead;

static ALWAYS_INLINE void
challenge(Lead *lead, const Fan *fan, size_t gap)
{
    const Cost *down = fan->costs->way;
    WideCosts costs = (WideCosts){down[BACKWARD], down[FORWARD], down[BACKWARD], down[FORWARD]} +
                      *(const WideCosts *) &fan->costs[gap];
    WideMasks wins = costs < lead->costs;

    lead->costs = (WideCosts) (((WideMasks) costs & wins) | ((WideMasks) lead->costs & ~wins));
    lead->vias = (fan->via & wins) | (lead->vias & ~wins);
}

/*
 * For fans with the same heads, as along a separator, which can all tell their vias.  They compete
 * in registers, and only the best offer looks up its column.  The last block may overlap.
 */
static ALWAYS_INLINE void
offer_bundle(const Fan *fans, uint32_t count, const uint32_t *columns, uint32_t last, Row row)
{
    for (size_t next = 1; next < fans->length; next += BLOCK)
    {
        size_t gap = MIN_OF(next, fans->length - BLOCK);
        Lead none = {.costs = {INFINITE_COST, INFINITE_COST, INFINITE_COST, INFINITE_COST}};
        Lead leads[] = {none, none};

        for (const Fan *fan = fans; fan < fans + count; fan++)
        {
            challenge(&leads[0], fan, gap);
            challenge(&leads[1], fan, gap + 2);
        }
#pragma GCC unroll 4
        for (size_t i = 0; i < BLOCK; i++)
        {
            const Lead *lead = &leads[i / 2];
            size_t lane = i % 2 * 2;

            offer(row, MIN_OF(columns[fans->heads[gap + i]], last),
                  (Costs){lead->costs[lane], lead->costs[lane + 1]},
                  (Vias){(Via) lead->vias[lane], (Via) lead->vias[lane + 1]} + (Via) (gap + i));
        }
    }
}

/* Bundles pay only with instructions that take two arcs at once. */
static ALWAYS_INLINE uint64_t
offer_triangles(const Metric *metric, Vertex vertex, bool bundles, const uint32_t *columns, Row row)
{
    const Topology topology = metric->topology;
    uint32_t last = topology_degree(&topology, vertex) - 1;
    uint32_t last_arc = topology.first[vertex] + last;
    uint32_t end = topology.first_lower[vertex + 1];
    uint64_t triangles = 0;

    for (uint32_t i = topology.first_lower[vertex], count; i < end; i += count)
    {
        Fan fan = fan_at(metric, &topology, i, last_arc);
        Fan fans[MAX_BUNDLE];

        look_ahead(&topology, metric->costs, i);
        if (bundles && fan.length >= LEAST_LENGTH && fan.can_tell &&
            (count = count_like_fans(&topology, i, end, fan.length)) >= LEAST_BUNDLE)
        {
            fans[0] = fan;
            for (uint32_t j = 1; j < count; j++)
            {
                look_ahead(&topology, metric->costs, i + j);
                fans[j] = fan_at(metric, &topology, i + j, last_arc);
            }
            offer_bundle(fans, count, columns, last, row);
        }
        else
        {
            offer_fan(fan, columns, last, row);
            count = 1;
        }
        triangles += (uint64_t) count * fan.length;
    }
    return triangles;
}

static ALWAYS_INLINE void
compute(const Metric *metric, const Graph *graph, Vertex vertex, SimdLevel simd, uint32_t *columns,
        Row row, uint64_t *triangles)
{
    uint32_t degree = topology_degree(&metric->topology, vertex);
    const Vertex *heads = topology_heads(&metric->topology, vertex);

    look_ahead_in_graph(metric, graph, vertex);
    for (uint32_t i = 0; i < degree; i++)
    {
        columns[heads[i]] = i;
        row.costs[i] = (CostPair){{INFINITE_COST, INFINITE_COST}};
        row.vias[i] = (ViaPair){{VIA_UNTOLD, VIA_UNTOLD}};
    }
    if (metric->vertices[vertex] != NO_VERTEX)
    {
        offer_own_arcs(metric, graph, vertex, FORWARD, columns, row);
        offer_own_arcs(metric, graph, vertex, BACKWARD, columns, row);
    }
    *triangles = offer_triangles(metric, vertex, simd != SIMD_PORTABLE, columns, row);
}

SIMD_VERSIONS(compute,
              (const Metric *metric, const Graph *graph, Vertex vertex, SimdLevel simd,
               uint32_t *columns, Row row, uint64_t *triangles),
              (metric, graph, vertex, simd, columns, row, triangles));

uint64_t
row_compute(const Metric *metric, const Graph *graph, Vertex vertex, SimdLevel simd,
            uint32_t *columns, Row row)
{
    uint64_t triangles = 0;

    if (topology_degree(&metric->topology, vertex) > 0)
        compute_versions[simd](metric, graph, vertex, simd, columns, row, &triangles);
    return triangles;
}
