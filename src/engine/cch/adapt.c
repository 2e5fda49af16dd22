/*
 * A row depends on its vertex's own arcs and on the rows of its lower neighbours.  So rows are
 * worked out again from the bottom up: first those of the vertices whose arcs have changed, and
 * then whichever a changed row could bear on.  That serves rises and falls alike, and taking a
 * change back is just one more change.
 */
#include "engine/cch/adapt.h"

#include "engine/cch/customize.h"

typedef struct Adaptation
{
    Frontier outdated; /* a queue by rank */
    CostPair *scratch;
    CostPair *row;
    Vertex *owners; /* of own rows */
    uint32_t owner_count;
    uint32_t used; /* of the own rows' costs */
    Link *gains;
} Adaptation;

static bool
begin_adapting(Metric *metric, Task *task)
{
    uint32_t vertex_count = metric->topology.vertex_count;
    Adaptation *a = metric->adaptation = task_alloc_zero(task, 1, sizeof(Adaptation));

    if (a == NULL)
        return false;
    metric->own.starts = task_alloc_zero(task, vertex_count, sizeof(uint32_t));
    a->scratch = task_alloc_zero(task, vertex_count, sizeof(CostPair));
    a->row = task_alloc(task, vertex_count, sizeof(CostPair));
    a->owners = task_alloc(task, vertex_count, sizeof(Vertex));
    return frontier_init(&a->outdated, task, vertex_count);
}

static void
forget_own_rows(Metric *metric)
{
    Adaptation *a = metric->adaptation;

    while (a->owner_count > 0)
        metric->own.starts[a->owners[--a->owner_count]] = 0;
    a->used = 0;
}

static void
mark_outdated(Adaptation *a, Vertex rank)
{
    frontier_relax(&a->outdated, rank, rank, NO_VERTEX);
}

static bool
has_same_arcs(const Graph *a, const Graph *b, Vertex vertex)
{
    for (Direction way = FORWARD; way <= BACKWARD; way++)
    {
        ArcRange left = graph_arcs(a, way, vertex);
        ArcRange right = graph_arcs(b, way, vertex);

        if (left.end - left.begin != right.end - right.begin)
            return false;
        for (; left.begin < left.end; left.begin++, right.begin++)
        {
            if (left.begin->head != right.begin->head || left.begin->cost != right.begin->cost)
                return false;
        }
    }
    return true;
}

/* Marks those of one graph's touched vertices that differ in the other, and returns their number.
 */
static uint32_t
mark_differences(const Metric *metric, const Graph *graph, const Graph *other)
{
    const Overlay *overlay = graph->overlay;
    uint32_t count = 0;

    for (uint32_t i = 0; overlay != NULL && i < overlay->touched_count; i++)
    {
        Vertex vertex = overlay->touched[i];

        if (vertex < graph_stored_vertices(graph) && !has_same_arcs(graph, other, vertex))
        {
            mark_outdated(metric->adaptation, metric->rank[vertex]);
            count++;
        }
    }
    return count;
}

static void
mark_changes(Metric *metric, const Graph *from, const Graph *to)
{
    Frontier *outdated = &metric->adaptation->outdated;
    Graph stored = *to;

    frontier_clear(outdated);

    /* If most of the old changes are gone, as after a rollback, it is quicker to start over. */
    if (from->overlay != NULL &&
        mark_differences(metric, from, to) > from->overlay->touched_count / 2)
    {
        frontier_clear(outdated);
        forget_own_rows(metric);
        stored.overlay = NULL;
        from = &stored;
    }
    mark_differences(metric, to, from);
}

static bool
keep_row(Metric *metric, Task *task, Vertex vertex, const CostPair *row)
{
    Adaptation *a = metric->adaptation;
    uint32_t degree = topology_degree(&metric->topology, vertex);
    OwnRows *own = &metric->own;

    if (own->starts[vertex] == 0)
    {
        own->costs = task_reserve(task, own->costs, a->used + degree, sizeof(CostPair));
        if (!task_ok(task))
            return false;
        own->starts[vertex] = a->used + 1;
        a->used += degree;
        a->owners[a->owner_count++] = vertex;
    }
    memcpy(own->costs + (own->starts[vertex] - 1), row, degree * sizeof(CostPair));
    return true;
}

static bool
same_pair(CostPair a, CostPair b)
{
    return a.way[FORWARD] == b.way[FORWARD] && a.way[BACKWARD] == b.way[BACKWARD];
}

static bool
update_row(Metric *metric, Task *task, const Graph *graph, Vertex vertex)
{
    Adaptation *a = metric->adaptation;
    const CostPair *old = metric_row(metric, vertex);
    uint32_t end = topology_degree(&metric->topology, vertex);

    customize_row(metric, graph, vertex, task->simd, a->scratch, a->row);
    while (end > 0 && same_pair(old[end - 1], a->row[end - 1]))
        end--;
    for (uint32_t i = 0; i < end; i++)
        mark_outdated(a, topology_heads(&metric->topology, vertex)[i]);
    return end == 0 || keep_row(metric, task, vertex, a->row);
}

/* The new arcs for which the topology has no place */
static bool
find_gains(const Metric *metric, Task *task, const Graph *graph, Gains *gains)
{
    const Overlay *overlay = graph->overlay;
    Adaptation *a = metric->adaptation;

    a->gains = task_reserve(task, a->gains, overlay->added_count, sizeof(Link));
    *gains = (Gains){0, a->gains};
    for (uint32_t i = 0; task_ok(task) && i < overlay->added_count; i++)
    {
        LooseArc arc = overlay->added[i];
        Vertex tail = arc.tail;

        if (arc.cost < INFINITE_COST && tail != arc.head &&
            (MAX_OF(tail, arc.head) >= graph_stored_vertices(graph) ||
             !topology_joins(&metric->topology, metric->rank[tail], metric->rank[arc.head])))
            a->gains[gains->count++] = graph->arc_count + i;
    }
    return task_ok(task);
}

bool
cch_adapt(void *view, Task *task, const Graph *from, const Graph *to, Gains *gains)
{
    Metric *metric = view;
    Frontier *outdated;

    assert(to->overlay != NULL && to->overlay->below == NULL);
    if (metric->adaptation == NULL && !begin_adapting(metric, task))
        return false;

    mark_changes(metric, from, to);
    outdated = &metric->adaptation->outdated;
    for (uint32_t step = 1; outdated->queue_size > 0; step++)
    {
        if (!update_row(metric, task, to, frontier_settle(outdated)) ||
            (step % 16 == 0 && !task_proceed(task, "customizing", 0)))
            return false;
    }
    return find_gains(metric, task, to, gains);
}
