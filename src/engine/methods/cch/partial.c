/*
 * A row depends on its vertex's own arcs and on the rows of its lower neighbours.  So rows are
 * worked out again from the bottom up: first those of the vertices whose arcs have changed, and
 * then whichever a changed row could bear on.  That serves rises and falls alike, and taking a
 * change back is just one more change.
 */
#include "engine/methods/cch/partial.h"

#include "engine/methods/cch/row.h"

typedef struct PartialCustomization
{
    Frontier outdated; /* a queue by rank */
    uint32_t *columns;
    CostPair *costs; /* of the row in hand */
    ViaPair *vias;
    uint32_t *changed; /* its columns */
    Vertex *owners;    /* of own rows */
    uint32_t owner_count;
    uint32_t used;    /* of the own rows' costs */
    uint32_t *copied; /* the blocks of own vias */
    uint32_t copied_count;
    ArcId *uncovered;
} PartialCustomization;

static bool
begin_partial(Metric *metric, Task *task)
{
    uint32_t vertex_count = metric->topology.vertex_count;
    uint32_t block_count = metric->topology.arc_count / VIA_BLOCK + 1;
    PartialCustomization *a = metric->partial =
        task_alloc_zero(task, 1, sizeof(PartialCustomization));

    if (a == NULL)
        return false;
    metric->own.starts = task_alloc_zero(task, vertex_count, sizeof(uint32_t));
    metric->own.blocks = task_alloc_zero(task, block_count, sizeof(uint32_t));
    a->costs = task_alloc(task, vertex_count, sizeof(CostPair));
    a->vias = task_alloc(task, vertex_count, sizeof(ViaPair));
    a->changed = task_alloc(task, vertex_count, sizeof(uint32_t));
    a->owners = task_alloc(task, vertex_count, sizeof(Vertex));
    a->copied = task_alloc(task, block_count, sizeof(uint32_t));
    a->columns = task_alloc_zero(task, vertex_count, sizeof(uint32_t));
    return frontier_init(&a->outdated, task, vertex_count);
}

static void
forget_own_rows(Metric *metric)
{
    PartialCustomization *a = metric->partial;

    while (a->owner_count > 0)
        metric->own.starts[a->owners[--a->owner_count]] = 0;
    while (a->copied_count > 0)
        metric->own.blocks[a->copied[--a->copied_count]] = 0;
    a->used = 0;
}

static void
mark_outdated(PartialCustomization *a, Vertex rank)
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
        for_each_in (arc, left)
        {
            Arc other = arc_at(&right.arrays, right.begin++);

            if (arc->head != other.head || arc->cost != other.cost ||
                via_of_arc(arc->id, a->arc_count) != via_of_arc(other.id, b->arc_count))
                return false;
        }
    }
    return true;
}

/* Marks the touched vertices of one graph that differ in the other, and counts them. */
static uint32_t
mark_differences(const Metric *metric, const Graph *graph, const Graph *other)
{
    const Delta *delta = graph->delta;
    uint32_t count = 0;

    for (uint32_t i = 0; delta != NULL && i < delta->touched_count; i++)
    {
        Vertex vertex = delta->touched[i];

        if (vertex < graph_stored_vertices(graph) && !has_same_arcs(graph, other, vertex))
        {
            mark_outdated(metric->partial, metric->rank[vertex]);
            count++;
        }
    }
    return count;
}

static void
mark_changes(Metric *metric, const Graph *from, const Graph *to)
{
    Frontier *outdated = &metric->partial->outdated;
    Graph stored = *to;

    frontier_clear(outdated);

    /* If most of the old changes are gone, as after a rollback, it is quicker to start over. */
    if (from->delta != NULL && mark_differences(metric, from, to) > from->delta->touched_count / 2)
    {
        frontier_clear(outdated);
        forget_own_rows(metric);
        stored.delta = NULL;
        from = &stored;
    }
    mark_differences(metric, to, from);
}

static bool
keep_row(Metric *metric, Task *task, Vertex vertex, const CostPair *row)
{
    PartialCustomization *a = metric->partial;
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
keep_vias(Metric *metric, Task *task, uint32_t arc, ViaPair vias)
{
    PartialCustomization *a = metric->partial;
    OwnRows *own = &metric->own;
    uint32_t block = arc / VIA_BLOCK;
    uint32_t first = block * VIA_BLOCK;

    if (own->blocks[block] == 0)
    {
        own->vias = task_reserve(task, own->vias, a->copied_count + 1, VIA_BLOCK * sizeof(ViaPair));
        if (!task_ok(task))
            return false;
        memcpy(own->vias + (size_t) a->copied_count * VIA_BLOCK, metric->vias + first,
               MIN_OF(VIA_BLOCK, metric->topology.arc_count - first) * sizeof(ViaPair));
        a->copied[a->copied_count++] = block;
        own->blocks[block] = a->copied_count;
    }
    own->vias[(size_t) (own->blocks[block] - 1) * VIA_BLOCK + arc % VIA_BLOCK] = vias;
    return true;
}

static bool
same_pair(CostPair a, CostPair b)
{
    return a.way[FORWARD] == b.way[FORWARD] && a.way[BACKWARD] == b.way[BACKWARD];
}

/* A row as it was and as it will be */
typedef struct RowChange
{
    const Vertex *heads;
    uint32_t degree;
    const CostPair *old;
    const CostPair *new;
    uint32_t count;
    const uint32_t *columns; /* those that differ, in order */
} RowChange;

/* Has a way round a triangle changed, and was it the best for its third arc, or may it be now? */
static ALWAYS_INLINE bool
triangle_matters(const RowChange *change, uint32_t low, uint32_t high, CostPair third)
{
    bool matters = false;

    for (Direction way = FORWARD; way <= BACKWARD; way++)
    {
        Cost before = change->old[low].way[opposite(way)] + change->old[high].way[way];
        Cost after = change->new[low].way[opposite(way)] + change->new[high].way[way];

        matters |= (before != after) & (cost_min(before, after) <= third.way[way]);
    }
    return matters;
}

/*
 * Does the change bear on the row of the head in column `low`?  `next` is the place of the first
 * changed column from there on.  Unless that is `low` itself, only the changed ones count.
 */
static bool
bears_on(const Metric *metric, const RowChange *change, uint32_t low, uint32_t next)
{
    Vertex upper = change->heads[low];
    const Vertex *heads = topology_heads(&metric->topology, upper);
    const CostPair *row = metric_row(metric, upper);
    uint32_t degree = topology_degree(&metric->topology, upper);
    bool takes_all = change->columns[next] == low;
    uint32_t skipped = 0;

    for (uint32_t i = takes_all ? low + 1 : next; i < (takes_all ? change->degree : change->count);
         i++)
    {
        uint32_t high = takes_all ? i : change->columns[i];
        uint32_t column = high - (low + 1) + skipped;

        /* The upper row has all of this one's later heads, and others among them. */
        for (; column < degree && heads[column] < change->heads[high]; column++)
            skipped++;
        if (column < degree && triangle_matters(change, low, high, row[column]))
            return true;
    }
    return false;
}

static bool
update_row(Metric *metric, Task *task, const Graph *graph, Vertex vertex)
{
    PartialCustomization *a = metric->partial;
    RowChange change = {topology_heads(&metric->topology, vertex),
                        topology_degree(&metric->topology, vertex), metric_row(metric, vertex),
                        a->costs, .columns = a->changed};
    uint32_t first = metric->topology.first[vertex];

    row_compute(metric, graph, vertex, task->simd, a->columns, (Row){a->costs, a->vias});
    for (uint32_t i = 0; i < change.degree; i++)
    {
        if (!same_pair(change.old[i], change.new[i]))
            a->changed[change.count++] = i;
        if (memcmp(metric_vias(metric, first + i), &a->vias[i], sizeof(ViaPair)) != 0 &&
            !keep_vias(metric, task, first + i, a->vias[i]))
            return false;
    }

    for (uint32_t low = 0, next = 0; next < change.count;
         next += change.columns[next] == low, low++)
    {
        if (isinf(frontier_cost(&a->outdated, change.heads[low])) &&
            bears_on(metric, &change, low, next))
            mark_outdated(a, change.heads[low]);
    }
    return change.count == 0 || keep_row(metric, task, vertex, a->costs);
}

/* The new arcs for which the topology has no place */
static bool
find_uncovered(const Metric *metric, Task *task, const Graph *graph, UncoveredArcs *uncovered)
{
    const Delta *delta = graph->delta;
    PartialCustomization *a = metric->partial;

    a->uncovered = task_reserve(task, a->uncovered, delta->added_count, sizeof(ArcId));
    *uncovered = (UncoveredArcs){0, a->uncovered};
    for (uint32_t i = 0; task_ok(task) && i < delta->added_count; i++)
    {
        LooseArc arc = delta->added[i];
        Vertex tail = arc.tail;

        if (arc.cost < INFINITE_COST && tail != arc.head &&
            (MAX_OF(tail, arc.head) >= graph_stored_vertices(graph) ||
             !topology_joins(&metric->topology, metric->rank[tail], metric->rank[arc.head])))
            a->uncovered[uncovered->count++] = graph->arc_count + i;
    }
    return task_ok(task);
}

bool
cch_customize_partially(void *view, Task *task, const Graph *from, const Graph *to,
                        UncoveredArcs *uncovered)
{
    Metric *metric = view;
    Frontier *outdated;

    assert(to->delta != NULL && to->delta->below == NULL);
    if (metric->partial == NULL && !begin_partial(metric, task))
        return false;

    mark_changes(metric, from, to);
    outdated = &metric->partial->outdated;
    for (uint32_t step = 1; outdated->queue_size > 0; step++)
    {
        if (!update_row(metric, task, to, frontier_settle(outdated)) ||
            (step % 16 == 0 && !task_proceed(task, "customizing", 0)))
            return false;
    }
    return find_uncovered(metric, task, to, uncovered);
}
