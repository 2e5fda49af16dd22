#include "engine/methods/ch/layout.h"

#define PHASE "laying out the hierarchy"

/* For each vertex, the contracted ones that have an arc to or from it */
typedef struct Dependants
{
    uint32_t *first;
    Vertex *vertices;
} Dependants;

/* Counts them in first[v + 1], and unless `vertices` is NULL places them, latest first. */
static void
deal_dependants(const Remainder *remainder, const Vertex *order, uint32_t count, Dependants lists)
{
    for (uint32_t i = count; i-- > 0 && task_step(remainder->task, PHASE, i, UINT64_MAX);)
    {
        for (Direction direction = remainder->is_symmetric ? BACKWARD : FORWARD;
             direction <= BACKWARD; direction++)
        {
            ArcSpan span = remainder_arcs(remainder, direction, order[i]);

            for (uint32_t j = 0; j < span.count; j++)
            {
                uint32_t place = lists.first[span.arcs[j].head + 1]++;

                if (lists.vertices != NULL)
                    lists.vertices[place] = order[i];
            }
        }
    }
}

/* Ranks whatever is below `root` and has no rank yet, each vertex right after its dependants. */
static void
rank_below(Dependants lists, uint32_t *next_dependant, Vertex *stack, Vertex root, Vertex *rank,
           Vertex *next_rank)
{
    uint32_t depth = 0;

    stack[depth++] = root;
    while (depth > 0)
    {
        Vertex vertex = stack[depth - 1];

        if (next_dependant[vertex] < lists.first[vertex + 1])
        {
            Vertex lower = lists.vertices[next_dependant[vertex]++];

            if (rank[lower] == NO_VERTEX)
                stack[depth++] = lower;
            continue;
        }
        if (rank[vertex] == NO_VERTEX)
            rank[vertex] = (*next_rank)++;
        depth--;
    }
}

/*
 * Any ranks will do with which all arcs lead upwards.  The last vertices keep their order, and the
 * first `count` are ranked depth first, so that a climb finds its first steps side by side.
 */
static Vertex *
rank_vertices(const Remainder *remainder, const Vertex *order, uint32_t count)
{
    Task *task = remainder->task;
    uint32_t vertex_count = remainder->graph->vertex_count;
    Vertex *rank = task_alloc(task, vertex_count, sizeof(Vertex));
    Dependants lists = {.first = task_alloc_zero(task, vertex_count + 1, sizeof(uint32_t))};
    uint32_t *scratch = task_alloc(task, vertex_count, 2 * sizeof(uint32_t));
    uint64_t total = 0;
    Vertex next_rank = 0;

    if (!task_proceed(task, PHASE, 0))
        return NULL;
    deal_dependants(remainder, order, count, lists);
    for (Vertex v = 0; v < vertex_count; v++)
        total += lists.first[v + 1];
    if (total > MAX_ARCS)
        task_fail(task, TASK_TOO_LARGE);
    lists.vertices = task_alloc(task, total, sizeof(Vertex));
    if (!task_proceed(task, PHASE, 0))
        return NULL;
    sizes_to_starts(lists.first, vertex_count);
    deal_dependants(remainder, order, count, lists);
    if (!task_ok(task))
        return NULL;

    for (uint32_t i = 0; i < vertex_count; i++)
    {
        rank[order[i]] = i < count ? NO_VERTEX : i;
        scratch[i] = lists.first[i];
    }
    for (uint32_t i = vertex_count; i-- > 0 && task_step(task, PHASE, i, UINT64_MAX);)
        rank_below(lists, scratch, scratch + vertex_count, order[i], rank, &next_rank);

    task_free(task, lists.first);
    task_free(task, lists.vertices);
    task_free(task, scratch);
    return task_ok(task) ? rank : NULL;
}

static bool
lay_out_arcs(Adjacency *upward, const Remainder *remainder, Direction direction, const Vertex *rank)
{
    Task *task = remainder->task;
    uint32_t vertex_count = remainder->graph->vertex_count;
    uint32_t *first = task_alloc_zero(task, vertex_count + 1, sizeof(uint32_t));
    Arc *arcs;

    if (first == NULL)
        return false;
    for (Vertex v = 0; v < vertex_count; v++)
        first[rank[v] + 1] = remainder_arcs(remainder, direction, v).count;
    for (Vertex v = 0; v < vertex_count; v++)
        first[v + 1] += first[v];

    arcs = task_alloc(task, first[vertex_count], sizeof(Arc));
    if (arcs == NULL)
        return false;
    for (Vertex v = 0; v < vertex_count; v++)
    {
        ArcSpan span = remainder_arcs(remainder, direction, v);
        Arc *own = arcs + first[rank[v]];

        for (uint32_t i = 0; i < span.count; i++)
            own[i] = (Arc){span.arcs[i].cost, rank[span.arcs[i].head], span.arcs[i].id};
        adjacency_sort_arcs(own, span.count);
        if (!task_step(task, PHASE, v, vertex_count))
            return false;
    }

    *upward = adjacency_of_packed(vertex_count, first[vertex_count], first, arcs);
    return true;
}

/* Shortcuts being copied into their final order */
typedef struct Packing
{
    const Remainder *remainder;
    ArcId *new_ids; /* by old shortcut; 0, which is no shortcut's arc id, until it is copied */
    ArcId *stack;
    Shortcut *shortcuts;
    uint32_t count;
} Packing;

static bool
is_packed(const Packing *packing, ArcId arc_id)
{
    uint32_t arc_count = packing->remainder->graph->arc_count;

    return arc_id < arc_count || packing->new_ids[arc_id - arc_count] != 0;
}

static ArcId
packed_id(const Packing *packing, ArcId arc_id)
{
    uint32_t arc_count = packing->remainder->graph->arc_count;

    return arc_id < arc_count ? arc_id : packing->new_ids[arc_id - arc_count];
}

/* Copies whatever `root` stands for, halves first, and returns its new arc id. */
static ArcId
pack_arc(Packing *packing, ArcId root)
{
    uint32_t arc_count = packing->remainder->graph->arc_count;
    uint32_t depth = 0;

    if (!is_packed(packing, root))
        packing->stack[depth++] = root;
    while (depth > 0)
    {
        uint32_t old = packing->stack[depth - 1] - arc_count;
        const ArcId *halves = packing->remainder->shortcuts[old].halves;

        if (!is_packed(packing, halves[0]))
            packing->stack[depth++] = halves[0];
        else if (!is_packed(packing, halves[1]))
            packing->stack[depth++] = halves[1];
        else
        {
            packing->shortcuts[packing->count] =
                (Shortcut){{packed_id(packing, halves[0]), packed_id(packing, halves[1])}};
            packing->new_ids[old] = arc_count + packing->count++;
            depth--;
        }
    }
    return packed_id(packing, root);
}

/*
 * Renumbers the shortcuts depth first from the top of the hierarchy, so that unpacking a long one
 * reads neighbouring memory.  Those that cheaper ones replaced drop out.
 */
static bool
lay_out_shortcuts(Hierarchy *hierarchy, const Remainder *remainder)
{
    Task *task = remainder->task;
    Packing packing = {.remainder = remainder};

    packing.new_ids = task_alloc_zero(task, remainder->shortcut_count, sizeof(ArcId));
    packing.stack = task_alloc(task, remainder->graph->vertex_count, sizeof(ArcId));
    packing.shortcuts = task_alloc(task, remainder->shortcut_count, sizeof(Shortcut));
    if (!task_proceed(task, PHASE, 1))
        return false;

    for (Vertex v = remainder->graph->vertex_count; v-- > 0;)
    {
        if (!task_step(task, PHASE, v, UINT64_MAX))
            return false;
        for (Direction direction = FORWARD; direction <= BACKWARD; direction++)
        {
            Arc *arcs = (Arc *) adjacency_packed(&hierarchy->upward[direction]);

            for_each_arc (arc, &hierarchy->upward[direction], v)
                arcs[arc->position].id = pack_arc(&packing, arc->id);
        }
    }

    hierarchy->shortcuts = packing.shortcuts;
    hierarchy->shortcut_count = packing.count;
    task_free(task, packing.new_ids);
    task_free(task, packing.stack);
    return true;
}

bool
layout_hierarchy(Hierarchy *hierarchy, const Remainder *remainder, const Vertex *order)
{
    uint32_t vertex_count = remainder->graph->vertex_count;
    uint32_t top_count = MAX_OF(remainder->vertex_count, hierarchy_top_count(vertex_count));
    Vertex *core_start = task_alloc(remainder->task, 1, sizeof(Vertex));

    *hierarchy = (Hierarchy){vertex_count, .core_start = core_start};
    hierarchy->rank = rank_vertices(remainder, order, vertex_count - top_count);
    if (hierarchy->rank == NULL)
        return false;

    *core_start = vertex_count - remainder->vertex_count;
    return lay_out_arcs(&hierarchy->upward[FORWARD], remainder, FORWARD, hierarchy->rank) &&
           lay_out_arcs(&hierarchy->upward[BACKWARD], remainder, BACKWARD, hierarchy->rank) &&
           lay_out_shortcuts(hierarchy, remainder);
}
