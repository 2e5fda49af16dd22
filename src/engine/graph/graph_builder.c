/*
 * Vertices are numbered three times: as they appear; by id, which forgets the order of the rows;
 * and in depth-first order, which puts neighbours on the same cache lines without needing
 * coordinates.
 */
#include "engine/graph/graph_builder.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/sort.h"
#include "engine/graph/johnson.h"

#define PHASE "arranging the graph"

/* A vertex with more arcs than this is no junction, and gets a sort that scales. */
#define FEW_ARCS 16

void
graph_builder_begin(GraphBuilder *builder, Task *task, bool directed)
{
    *builder = (GraphBuilder){.task = task, .directed = directed};
}

static bool
rebuild_id_table(GraphBuilder *builder)
{
    task_free(builder->task, builder->slots);
    builder->slots = id_table_build(builder->task, builder->vertex_ids, builder->vertex_count,
                                    &builder->vertex_by_id);
    return builder->slots != NULL;
}

static inline int
block_of(uint32_t position)
{
    return 31 - __builtin_clz(position + 1);
}

static inline LooseArc *
added_arc(const GraphBuilder *builder, uint32_t position)
{
    int block = block_of(position);

    return &builder->blocks[block][position + 1 - (UINT32_C(1) << block)];
}

/* NULL if the task has failed. */
static inline LooseArc *
add_arc(GraphBuilder *builder)
{
    int block = block_of(builder->arc_count);

    if (builder->blocks[block] == NULL)
        builder->blocks[block] = task_alloc(builder->task, (size_t) 1 << block, sizeof(LooseArc));
    return builder->blocks[block] != NULL ? added_arc(builder, builder->arc_count++) : NULL;
}

/* Makes room for the two vertices that an edge can add. */
static bool
reserve_edge(GraphBuilder *builder)
{
    Task *task = builder->task;

    if (builder->vertex_count > MAX_VERTICES - 2 || builder->arc_count > MAX_ARCS - 2)
        return task_fail(task, TASK_TOO_LARGE);

    builder->vertex_ids =
        task_reserve(task, builder->vertex_ids, builder->vertex_count + 2, sizeof(int64_t));
    if (task_ok(task) && builder->vertex_count >= id_table_capacity(&builder->vertex_by_id))
        rebuild_id_table(builder);
    return task_ok(task);
}

static Vertex
vertex_named(GraphBuilder *builder, int64_t id)
{
    Vertex *slot;

    /* Rows tend to follow a road, and this spares two cache misses. */
    for (int end = 0; end < 2 && builder->edge_count > 0; end++)
    {
        if (builder->vertex_ids[builder->last_ends[end]] == id)
            return builder->last_ends[end];
    }

    slot = &builder->slots[id_table_slot(&builder->vertex_by_id, builder->vertex_ids, id)];
    if (*slot == NO_VERTEX)
    {
        *slot = builder->vertex_count++;
        builder->vertex_ids[*slot] = id;
    }
    return *slot;
}

bool
graph_builder_add(GraphBuilder *builder, const Edge *edge)
{
    Vertex ends[2];

    if (!reserve_edge(builder))
        return false;

    ends[FORWARD] = vertex_named(builder, edge->source);
    ends[BACKWARD] = vertex_named(builder, edge->target);
    for (Direction way = FORWARD; way <= BACKWARD; way++)
    {
        Cost cost;
        LooseArc *arc;

        if (!edge_has_arc(edge, builder->directed, builder->negative_costs, way, &cost))
            continue;
        if ((arc = add_arc(builder)) == NULL)
            return false;
        *arc = (LooseArc){cost, edge->id, ends[opposite(way)], ends[way], way == BACKWARD};
        builder->closed_count += cost == INFINITE_COST;
    }
    memcpy(builder->last_ends, ends, sizeof(ends));
    builder->edge_count++;
    return true;
}

static int
compare_loose_arcs(const void *left, const void *right)
{
    const LooseArc *a = left;
    const LooseArc *b = right;

    if (a->head != b->head)
        return COMPARE(a->head, b->head);
    if (a->edge_id != b->edge_id)
        return COMPARE(a->edge_id, b->edge_id);
    return a->reversed != b->reversed ? a->reversed - b->reversed : COMPARE(a->cost, b->cost);
}

static void
sort_arcs(LooseArc *arcs, uint32_t count)
{
    if (count > FEW_ARCS)
        qsort(arcs, count, sizeof(LooseArc), compare_loose_arcs);
    for (uint32_t i = 1; i < count; i++)
    {
        LooseArc arc = arcs[i];
        uint32_t place = i;

        for (; place > 0 && compare_loose_arcs(&arc, &arcs[place - 1]) < 0; place--)
            arcs[place] = arcs[place - 1];
        arcs[place] = arc;
    }
}

static int
compare_vertices(const void *left, const void *right)
{
    return COMPARE(*(const Vertex *) left, *(const Vertex *) right);
}

static void
sort_heads(Vertex *heads, uint32_t count)
{
    if (count > FEW_ARCS)
        qsort(heads, count, sizeof(Vertex), compare_vertices);
    for (uint32_t i = 1; i < count; i++)
    {
        Vertex head = heads[i];
        uint32_t place = i;

        for (; place > 0 && head < heads[place - 1]; place--)
            heads[place] = heads[place - 1];
        heads[place] = head;
    }
}

static bool
number_by_id(const GraphBuilder *builder, Vertex *number)
{
    Vertex *sorted =
        sort_positions_by_id(builder->task, builder->vertex_ids, builder->vertex_count);

    if (sorted == NULL)
        return false;
    for (Vertex v = 0; v < builder->vertex_count; v++)
        number[sorted[v]] = v;
    task_free(builder->task, sorted);
    return true;
}

/* Prepares `first` for grouping the arcs by the numbers of their tails. */
static bool
count_arcs(const GraphBuilder *builder, const Vertex *number, uint32_t *first)
{
    memset(first, 0, (builder->vertex_count + 1) * sizeof(uint32_t));
    for (uint32_t i = 0; i < builder->arc_count; i++)
        first[number[added_arc(builder, i)->tail] + 1]++;
    sizes_to_starts(first, builder->vertex_count);
    return task_proceed(builder->task, PHASE, 0);
}

/* Each vertex's heads, in order and in groups as `first` tells, all by their numbers.  Or NULL. */
static Vertex *
list_heads(const GraphBuilder *builder, const Vertex *number, uint32_t *first)
{
    Vertex *heads = task_alloc(builder->task, builder->arc_count, sizeof(Vertex));

    if (!count_arcs(builder, number, first))
        return NULL;
    for (uint32_t i = 0; i < builder->arc_count; i++)
    {
        const LooseArc *arc = added_arc(builder, i);

        heads[first[number[arc->tail] + 1]++] = number[arc->head];
    }
    for (Vertex v = 0; v < builder->vertex_count; v++)
    {
        sort_heads(heads + first[v], first[v + 1] - first[v]);
        if (!task_step(builder->task, PHASE, v, builder->vertex_count))
            return NULL;
    }
    return heads;
}

/*
 * Replaces the numbers, which settle the order of the search.  A vertex gets its new one when it is
 * first seen, so siblings end up side by side.
 */
static bool
number_depth_first(const GraphBuilder *builder, Vertex *number, uint32_t *first)
{
    Task *task = builder->task;
    Vertex *heads = list_heads(builder, number, first);
    Vertex *stack = task_alloc(task, builder->vertex_count, sizeof(Vertex));
    Vertex *found_as = task_alloc(task, builder->vertex_count, sizeof(Vertex));
    Vertex next = 0;

    if (heads == NULL || !task_ok(task))
        return false;

    memset(found_as, 0xff, builder->vertex_count * sizeof(Vertex));
    for (Vertex root = 0; root < builder->vertex_count; root++)
    {
        uint32_t depth = 0;

        if (found_as[root] != NO_VERTEX)
            continue;
        found_as[root] = next++;
        stack[depth++] = root;
        while (depth > 0)
        {
            Vertex tail = stack[--depth];

            for (uint32_t i = first[tail]; i < first[tail + 1]; i++)
            {
                if (found_as[heads[i]] == NO_VERTEX)
                {
                    found_as[heads[i]] = next++;
                    stack[depth++] = heads[i];
                }
            }
        }
    }
    for (Vertex v = 0; v < builder->vertex_count; v++)
        number[v] = found_as[number[v]];

    task_free(task, heads);
    task_free(task, stack);
    task_free(task, found_as);
    return true;
}

/* Gives each vertex v the number number[v].  Returns the arcs, sorted as `first` tells, or NULL. */
static LooseArc *
renumber(GraphBuilder *builder, const Vertex *number, uint32_t *first)
{
    Task *task = builder->task;
    uint32_t vertex_count = builder->vertex_count;
    int64_t *ids = task_alloc(task, vertex_count, sizeof(int64_t));
    LooseArc *arcs = task_alloc(task, builder->arc_count, sizeof(LooseArc));

    if (!count_arcs(builder, number, first))
        return NULL;
    for (uint32_t i = 0; i < builder->arc_count; i++)
    {
        LooseArc arc = *added_arc(builder, i);

        arc.tail = number[arc.tail];
        arc.head = number[arc.head];
        arcs[first[arc.tail + 1]++] = arc;
    }
    for (size_t block = 0; block < LENGTH_OF(builder->blocks); block++)
        task_free(task, builder->blocks[block]);

    for (Vertex v = 0; v < vertex_count; v++)
    {
        ids[number[v]] = builder->vertex_ids[v];
        sort_arcs(arcs + first[v], first[v + 1] - first[v]);
        if (!task_step(task, PHASE, v, vertex_count))
            return NULL;
    }

    task_free(task, builder->vertex_ids);
    builder->vertex_ids = ids;
    return arcs;
}

/* Deals the sorted arcs out to the graph's arrays. */
static bool
lay_out_arcs(const GraphBuilder *builder, const LooseArc *sorted, uint32_t *first, Graph *graph,
             GraphSummary *summary)
{
    Task *task = builder->task;
    Vertex *heads = task_alloc(task, graph->arc_count, sizeof(Vertex));
    Cost *costs = task_alloc(task, graph->arc_count, sizeof(Cost));
    int64_t *edge_ids = task_alloc(task, graph->arc_count, sizeof(int64_t));
    uint8_t *reversed = task_alloc_zero(task, graph->arc_count / 8 + 1, sizeof(uint8_t));
    LooseArc *closed = task_alloc(task, builder->closed_count, sizeof(LooseArc));
    uint32_t next = 0;
    ArcId arc_id = 0;

    if (!task_ok(task))
        return false;

    for (Vertex v = 0; v < graph->vertex_count; v++)
    {
        for (; next < first[v + 1]; next++)
        {
            const LooseArc *arc = &sorted[next];

            if (arc->cost == INFINITE_COST)
            {
                closed[graph->closed_count++] = *arc;
                continue;
            }
            if (arc->head != v)
                summary->least_cost = cost_min(summary->least_cost, arc->cost);
            heads[arc_id] = arc->head;
            costs[arc_id] = arc->cost;
            edge_ids[arc_id] = arc->edge_id;
            reversed[arc_id / 8] |= arc->reversed << (arc_id % 8);
            arc_id++;
        }
        first[v + 1] = arc_id;
    }

    graph->adjacency[FORWARD] =
        (Adjacency){graph->vertex_count, graph->arc_count, first, {heads, costs, NULL, 1, 1}};
    graph->edge_ids = edge_ids;
    graph->reversed = reversed;
    graph->closed = closed;
    return true;
}

static bool
lay_out_backward_arcs(Task *task, Graph *graph)
{
    uint32_t *first = task_alloc_zero(task, graph->vertex_count + 1, sizeof(uint32_t));
    Vertex *tails = task_alloc(task, graph->arc_count, sizeof(Vertex));
    Cost *costs = task_alloc(task, graph->arc_count, sizeof(Cost));
    ArcId *ids = task_alloc(task, graph->arc_count, sizeof(ArcId));

    if (!task_ok(task))
        return false;
    for (ArcId arc_id = 0; arc_id < graph->arc_count; arc_id++)
        first[graph_arc(graph, arc_id).head + 1]++;
    sizes_to_starts(first, graph->vertex_count);
    for (Vertex tail = 0; tail < graph->vertex_count; tail++)
    {
        for_each_arc (arc, &graph->adjacency[FORWARD], tail)
        {
            uint32_t position = first[arc->head + 1]++;

            tails[position] = tail;
            costs[position] = arc->cost;
            ids[position] = arc->id;
        }
    }
    graph->adjacency[BACKWARD] =
        (Adjacency){graph->vertex_count, graph->arc_count, first, {tails, costs, ids, 1, 1}};
    return true;
}

static bool
write_image(GraphBuilder *builder, LooseArc *sorted, uint32_t *first, Image *image)
{
    Task *task = builder->task;
    GraphSummary summary = {.edge_count = builder->edge_count,
                            .least_cost = INFINITE_COST,
                            .negative_costs = builder->negative_costs};
    Graph graph = {.vertex_count = builder->vertex_count,
                   .arc_count = builder->arc_count - builder->closed_count,
                   .summary = &summary,
                   .vertex_ids = builder->vertex_ids};
    ImageWriter writer = {0};

    if (!lay_out_arcs(builder, sorted, first, &graph, &summary))
        return false;
    task_free(task, sorted);
    if (builder->negative_costs && !johnson_reweight(task, &graph, &summary, &builder->cycle_edge))
        return false;

    graph.arcs_by_edge = sort_positions_by_id(task, graph.edge_ids, graph.arc_count);
    if (!rebuild_id_table(builder) || !lay_out_backward_arcs(task, &graph))
        return false;
    graph.vertex_by_id = builder->vertex_by_id;

    graph_write(&graph, &writer);
    if (!image_assemble(task, &writer, image))
        return false;

    for (uint32_t i = 0; i < writer.array_count; i++)
    {
        if (writer.arrays[i] != &summary)
            task_free(task, (void *) writer.arrays[i]);
    }
    return true;
}

bool
graph_builder_finish(GraphBuilder *builder, Image *image)
{
    Task *task = builder->task;
    Vertex *number = task_alloc(task, builder->vertex_count, sizeof(Vertex));
    uint32_t *first = task_alloc(task, builder->vertex_count + 1, sizeof(uint32_t));
    LooseArc *sorted;

    if (!task_ok(task) || !number_by_id(builder, number) ||
        !number_depth_first(builder, number, first) ||
        (sorted = renumber(builder, number, first)) == NULL)
        return false;

    task_free(task, number);
    return write_image(builder, sorted, first, image);
}
