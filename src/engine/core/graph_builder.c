/*
 * Vertices are numbered three times: as they appear; by id, which forgets the order of the rows;
 * and in depth-first order, which puts neighbours on the same cache lines without needing
 * coordinates.
 */
#include "engine/core/graph_builder.h"

#include <stdlib.h>
#include <string.h>

#include "engine/core/reweight.h"
#include "engine/core/sort.h"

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

/* Makes room for the two vertices and two arcs that an edge can add. */
static bool
reserve_edge(GraphBuilder *builder)
{
    Task *task = builder->task;

    if (builder->vertex_count > MAX_VERTICES - 2 || builder->arc_count > MAX_ARCS - 2)
        return task_fail(task, TASK_TOO_LARGE);

    builder->vertex_ids =
        task_reserve(task, builder->vertex_ids, builder->vertex_count + 2, sizeof(int64_t));
    builder->arcs = task_reserve(task, builder->arcs, builder->arc_count + 2, sizeof(LooseArc));
    if (task_ok(task) && builder->vertex_count >= id_table_capacity(&builder->vertex_by_id))
        rebuild_id_table(builder);
    return task_ok(task);
}

static Vertex
vertex_named(GraphBuilder *builder, int64_t id)
{
    const LooseArc *last = builder->arc_count > 0 ? &builder->arcs[builder->arc_count - 1] : NULL;
    Vertex *slot;

    /* Rows tend to follow a road, and this spares two cache misses. */
    if (last != NULL && builder->vertex_ids[last->tail] == id)
        return last->tail;
    if (last != NULL && builder->vertex_ids[last->head] == id)
        return last->head;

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

        if (!edge_has_arc(edge, builder->directed, builder->negative_costs, way, &cost))
            continue;
        builder->arcs[builder->arc_count++] =
            (LooseArc){cost, edge->id, ends[opposite(way)], ends[way], way == BACKWARD};
        builder->closed_count += cost == INFINITE_COST;
    }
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
    if (a->cost != b->cost)
        return COMPARE(a->cost, b->cost);
    return a->edge_id != b->edge_id ? COMPARE(a->edge_id, b->edge_id) : a->reversed - b->reversed;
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

/* A vertex is numbered when it is first seen, so siblings end up side by side. */
static bool
number_depth_first(const GraphBuilder *builder, const uint32_t *first, Vertex *number)
{
    Vertex *stack = task_alloc(builder->task, builder->vertex_count, sizeof(Vertex));
    Vertex next = 0;

    if (stack == NULL)
        return false;

    memset(number, 0xff, builder->vertex_count * sizeof(Vertex));
    for (Vertex root = 0; root < builder->vertex_count; root++)
    {
        uint32_t depth = 0;

        if (number[root] != NO_VERTEX)
            continue;
        number[root] = next++;
        stack[depth++] = root;
        while (depth > 0)
        {
            Vertex tail = stack[--depth];

            for (uint32_t i = first[tail]; i < first[tail + 1]; i++)
            {
                Vertex head = builder->arcs[i].head;

                if (number[head] == NO_VERTEX)
                {
                    number[head] = next++;
                    stack[depth++] = head;
                }
            }
        }
    }

    task_free(builder->task, stack);
    return true;
}

/* Gives each vertex v the number number[v], and sorts the arcs into groups as `first` tells. */
static bool
renumber(GraphBuilder *builder, const Vertex *number, uint32_t *first)
{
    Task *task = builder->task;
    uint32_t vertex_count = builder->vertex_count;
    int64_t *ids = task_alloc(task, vertex_count, sizeof(int64_t));
    LooseArc *arcs = task_alloc(task, builder->arc_count, sizeof(LooseArc));

    if (!task_proceed(task, PHASE, 0))
        return false;

    memset(first, 0, (vertex_count + 1) * sizeof(uint32_t));
    for (uint32_t i = 0; i < builder->arc_count; i++)
        first[number[builder->arcs[i].tail] + 1]++;
    adjacency_sizes_to_starts(first, vertex_count);
    for (uint32_t i = 0; i < builder->arc_count; i++)
    {
        LooseArc arc = builder->arcs[i];

        arc.tail = number[arc.tail];
        arc.head = number[arc.head];
        arcs[first[arc.tail + 1]++] = arc;
    }

    for (Vertex v = 0; v < vertex_count; v++)
    {
        ids[number[v]] = builder->vertex_ids[v];
        sort_arcs(arcs + first[v], first[v + 1] - first[v]);
        if (!task_step(task, PHASE, v, vertex_count))
            return false;
    }

    task_free(task, builder->vertex_ids);
    task_free(task, builder->arcs);
    builder->vertex_ids = ids;
    builder->arcs = arcs;
    return true;
}

/* Deals the builder's arcs, which are sorted, out to the graph's arrays. */
static bool
lay_out_arcs(const GraphBuilder *builder, uint32_t *first, Graph *graph, GraphSummary *summary)
{
    Task *task = builder->task;
    Arc *arcs = task_alloc(task, graph->arc_count, sizeof(Arc));
    int64_t *edge_ids = task_alloc(task, graph->arc_count, sizeof(int64_t));
    uint8_t *reversed = task_alloc_zero(task, graph->arc_count / 8 + 1, sizeof(uint8_t));
    LooseArc *closed = task_alloc(task, builder->closed_count, sizeof(LooseArc));
    uint32_t next = 0;
    Link link = 0;

    if (!task_ok(task))
        return false;

    for (Vertex v = 0; v < graph->vertex_count; v++)
    {
        for (; next < first[v + 1]; next++)
        {
            const LooseArc *arc = &builder->arcs[next];

            if (arc->cost == INFINITE_COST)
            {
                closed[graph->closed_count++] = *arc;
                continue;
            }
            if (arc->head != v)
                summary->least_cost = cost_min(summary->least_cost, arc->cost);
            arcs[link] = (Arc){arc->cost, arc->head, link};
            edge_ids[link] = arc->edge_id;
            reversed[link / 8] |= arc->reversed << (link % 8);
            link++;
        }
        first[v + 1] = link;
    }

    graph->adjacency[FORWARD] = (Adjacency){graph->vertex_count, graph->arc_count, first, arcs};
    graph->edge_ids = edge_ids;
    graph->reversed = reversed;
    graph->closed = closed;
    return true;
}

static bool
write_image(GraphBuilder *builder, uint32_t *first, Image *image)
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

    if (!lay_out_arcs(builder, first, &graph, &summary))
        return false;
    task_free(task, builder->arcs);
    if (builder->negative_costs && !reweight(task, &graph, &summary, &builder->cycle_edge))
        return false;

    graph.links_by_edge = sort_positions_by_id(task, graph.edge_ids, graph.arc_count);
    if (!rebuild_id_table(builder) ||
        !adjacency_reverse(task, &graph.adjacency[FORWARD], &graph.adjacency[BACKWARD]))
        return false;
    graph.vertex_by_id = builder->vertex_by_id;

    graph_write(&graph, &writer);
    if (!image_assemble(task, &writer, image))
        return false;

    /* All arrays but the first, the summary, are the task's. */
    for (uint32_t i = 1; i < writer.array_count; i++)
        task_free(task, (void *) writer.arrays[i]);
    return true;
}

bool
graph_builder_finish(GraphBuilder *builder, Image *image)
{
    Task *task = builder->task;
    Vertex *number = task_alloc(task, builder->vertex_count, sizeof(Vertex));
    uint32_t *first = task_alloc(task, builder->vertex_count + 1, sizeof(uint32_t));

    if (!task_ok(task) || !number_by_id(builder, number) || !renumber(builder, number, first) ||
        !number_depth_first(builder, first, number) || !renumber(builder, number, first))
        return false;

    task_free(task, number);
    return write_image(builder, first, image);
}
