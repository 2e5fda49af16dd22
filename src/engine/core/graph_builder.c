/*
 * Vertices are numbered three times: as they appear; by id, which forgets the order of the rows;
 * and in depth-first order, which puts neighbours on the same cache lines without needing
 * coordinates.
 */
#include "engine/core/graph_builder.h"

#include <stdlib.h>
#include <string.h>

#define PHASE "arranging the graph"

typedef struct LooseArc
{
    Vertex tail;
    Vertex head;
    Cost cost;
    int64_t edge_id;
} LooseArc;

typedef struct NamedVertex
{
    int64_t id;
    Vertex vertex;
} NamedVertex;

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
    Vertex *slot = &builder->slots[id_table_slot(&builder->vertex_by_id, builder->vertex_ids, id)];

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
    Cost cost[2];

    if (!reserve_edge(builder))
        return false;

    ends[FORWARD] = vertex_named(builder, edge->source);
    ends[BACKWARD] = vertex_named(builder, edge->target);
    for (Direction way = FORWARD; way <= BACKWARD; way++)
    {
        assert(!isnan(edge->cost[way]));
        cost[way] = edge->cost[way] < 0 ? INFINITE_COST : fabs(edge->cost[way]); /* no -0 */
    }
    if (!builder->directed)
        cost[FORWARD] = cost[BACKWARD] = fmin(cost[FORWARD], cost[BACKWARD]);

    for (Direction way = FORWARD; way <= BACKWARD; way++)
    {
        if (cost[way] < INFINITE_COST)
            builder->arcs[builder->arc_count++] =
                (LooseArc){ends[way], ends[opposite(way)], cost[way], edge->id};
    }
    builder->edge_count++;
    return true;
}

static int
compare_ids(const void *left, const void *right)
{
    return COMPARE(((const NamedVertex *) left)->id, ((const NamedVertex *) right)->id);
}

static int
compare_loose_arcs(const void *left, const void *right)
{
    const LooseArc *a = left;
    const LooseArc *b = right;

    if (a->head != b->head)
        return COMPARE(a->head, b->head);
    return a->cost != b->cost ? COMPARE(a->cost, b->cost) : COMPARE(a->edge_id, b->edge_id);
}

static bool
number_by_id(const GraphBuilder *builder, Vertex *number)
{
    NamedVertex *sorted = task_alloc(builder->task, builder->vertex_count, sizeof(NamedVertex));

    if (sorted == NULL)
        return false;

    for (Vertex v = 0; v < builder->vertex_count; v++)
        sorted[v] = (NamedVertex){builder->vertex_ids[v], v};
    qsort(sorted, builder->vertex_count, sizeof(NamedVertex), compare_ids);
    for (Vertex v = 0; v < builder->vertex_count; v++)
        number[sorted[v].vertex] = v;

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
        qsort(arcs + first[v], first[v + 1] - first[v], sizeof(LooseArc), compare_loose_arcs);
        if (!task_step(task, PHASE, v, vertex_count))
            return false;
    }

    task_free(task, builder->vertex_ids);
    task_free(task, builder->arcs);
    builder->vertex_ids = ids;
    builder->arcs = arcs;
    return true;
}

/* Writes the image of a builder whose arcs are sorted. */
static bool
write_image(GraphBuilder *builder, const uint32_t *first, Image *image)
{
    Task *task = builder->task;
    Arc *arcs = task_alloc(task, builder->arc_count, sizeof(Arc));
    int64_t *edge_ids = task_alloc(task, builder->arc_count, sizeof(int64_t));
    GraphSummary summary = {.edge_count = builder->edge_count, .least_cost = INFINITE_COST};
    Graph graph = {.vertex_count = builder->vertex_count,
                   .arc_count = builder->arc_count,
                   .summary = &summary,
                   .vertex_ids = builder->vertex_ids,
                   .adjacency[FORWARD] = {builder->vertex_count, builder->arc_count, first, arcs},
                   .edge_ids = edge_ids};
    ImageWriter writer = {0};

    if (!task_ok(task))
        return false;

    for (Link link = 0; link < builder->arc_count; link++)
    {
        const LooseArc *arc = &builder->arcs[link];

        arcs[link] = (Arc){arc->cost, arc->head, link};
        edge_ids[link] = arc->edge_id;
        if (arc->tail != arc->head && arc->cost < summary.least_cost)
            summary.least_cost = arc->cost;
    }
    task_free(task, builder->arcs);

    if (!rebuild_id_table(builder) ||
        !adjacency_reverse(task, &graph.adjacency[FORWARD], &graph.adjacency[BACKWARD]))
        return false;
    graph.vertex_by_id = builder->vertex_by_id;

    graph_write(&graph, &writer);
    if (!image_assemble(task, &writer, image))
        return false;

    adjacency_free(task, &graph.adjacency[FORWARD]);
    adjacency_free(task, &graph.adjacency[BACKWARD]);
    task_free(task, edge_ids);
    task_free(task, builder->vertex_ids);
    task_free(task, builder->slots);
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
