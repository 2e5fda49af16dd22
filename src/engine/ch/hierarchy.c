#include "engine/ch/hierarchy.h"

#define PHASE "laying out the hierarchy"

/*
 * Ranks by level, and within a level in the graph's order.  No arc joins two vertices of one level,
 * so this is as valid as the order of contraction, and it keeps neighbours close in memory.
 */
static Vertex *
rank_by_level(Task *task, const uint32_t *levels, uint32_t vertex_count)
{
    /* Levels lie below the number of vertices, which leaves that number for the core. */
    uint32_t *first = task_alloc_zero(task, vertex_count + 2, sizeof(uint32_t));
    Vertex *rank = task_alloc(task, vertex_count, sizeof(Vertex));

    if (!task_ok(task))
        return NULL;

    for (Vertex v = 0; v < vertex_count; v++)
        first[(levels[v] == CORE_LEVEL ? vertex_count : levels[v]) + 1]++;
    adjacency_sizes_to_starts(first, vertex_count + 1);
    for (Vertex v = 0; v < vertex_count; v++)
        rank[v] = first[(levels[v] == CORE_LEVEL ? vertex_count : levels[v]) + 1]++;

    task_free(task, first);
    return rank;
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
            own[i] = (Arc){span.arcs[i].cost, rank[span.arcs[i].head], span.arcs[i].link};
        adjacency_sort_arcs(own, span.count);
        if (!task_step(task, PHASE, v, vertex_count))
            return false;
    }

    *upward = (Adjacency){vertex_count, first[vertex_count], first, arcs};
    return true;
}

/* Shortcuts being copied into their final order */
typedef struct Packing
{
    const Remainder *remainder;
    Link *new_links; /* by old shortcut; 0, which is no shortcut's link, until it is copied */
    Link *stack;
    Shortcut *shortcuts;
    uint32_t count;
} Packing;

static bool
is_packed(const Packing *packing, Link link)
{
    uint32_t arc_count = packing->remainder->graph->arc_count;

    return link < arc_count || packing->new_links[link - arc_count] != 0;
}

static Link
packed_link(const Packing *packing, Link link)
{
    uint32_t arc_count = packing->remainder->graph->arc_count;

    return link < arc_count ? link : packing->new_links[link - arc_count];
}

/* Copies whatever `root` stands for, halves first, and returns its new link. */
static Link
pack_link(Packing *packing, Link root)
{
    uint32_t arc_count = packing->remainder->graph->arc_count;
    uint32_t depth = 0;

    if (!is_packed(packing, root))
        packing->stack[depth++] = root;
    while (depth > 0)
    {
        uint32_t old = packing->stack[depth - 1] - arc_count;
        const Link *halves = packing->remainder->shortcuts[old].halves;

        if (!is_packed(packing, halves[0]))
            packing->stack[depth++] = halves[0];
        else if (!is_packed(packing, halves[1]))
            packing->stack[depth++] = halves[1];
        else
        {
            packing->shortcuts[packing->count] =
                (Shortcut){{packed_link(packing, halves[0]), packed_link(packing, halves[1])}};
            packing->new_links[old] = arc_count + packing->count++;
            depth--;
        }
    }
    return packed_link(packing, root);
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

    packing.new_links = task_alloc_zero(task, remainder->shortcut_count, sizeof(Link));
    packing.stack = task_alloc(task, remainder->graph->vertex_count, sizeof(Link));
    packing.shortcuts = task_alloc(task, remainder->shortcut_count, sizeof(Shortcut));
    if (!task_proceed(task, PHASE, 1))
        return false;

    for (Vertex v = remainder->graph->vertex_count; v-- > 0;)
    {
        for (Direction direction = FORWARD; direction <= BACKWARD; direction++)
        {
            for_each_arc (arc, &hierarchy->upward[direction], v)
                ((Arc *) arc)->link = pack_link(&packing, arc->link);
        }
    }

    hierarchy->shortcuts = packing.shortcuts;
    hierarchy->shortcut_count = packing.count;
    task_free(task, packing.new_links);
    task_free(task, packing.stack);
    return true;
}

bool
hierarchy_lay_out(Hierarchy *hierarchy, const Remainder *remainder, const uint32_t *levels)
{
    Vertex *core_start = task_alloc(remainder->task, 1, sizeof(Vertex));

    hierarchy->core_start = core_start;
    hierarchy->rank = rank_by_level(remainder->task, levels, remainder->graph->vertex_count);
    if (hierarchy->rank == NULL)
        return false;

    *core_start = remainder->graph->vertex_count - remainder->vertex_count;
    return lay_out_arcs(&hierarchy->upward[FORWARD], remainder, FORWARD, hierarchy->rank) &&
           lay_out_arcs(&hierarchy->upward[BACKWARD], remainder, BACKWARD, hierarchy->rank) &&
           lay_out_shortcuts(hierarchy, remainder);
}

void
hierarchy_write(const Hierarchy *hierarchy, ImageWriter *writer)
{
    image_write(writer, hierarchy->core_start, 1, sizeof(Vertex));
    image_write(writer, hierarchy->rank, hierarchy->upward[FORWARD].vertex_count, sizeof(Vertex));
    adjacency_write(&hierarchy->upward[FORWARD], writer);
    adjacency_write(&hierarchy->upward[BACKWARD], writer);
    image_write(writer, hierarchy->shortcuts, hierarchy->shortcut_count, sizeof(Shortcut));
}

void
hierarchy_read(Hierarchy *hierarchy, const Graph *graph, ImageReader *reader)
{
    hierarchy->core_start = image_read(reader, 1, sizeof(Vertex));
    hierarchy->rank = image_read(reader, graph->vertex_count, sizeof(Vertex));
    adjacency_read(&hierarchy->upward[FORWARD], reader, graph->vertex_count);
    adjacency_read(&hierarchy->upward[BACKWARD], reader, graph->vertex_count);
    hierarchy->shortcuts = image_read_counted(reader, &hierarchy->shortcut_count, sizeof(Shortcut));
}

bool
hierarchy_check(const Hierarchy *hierarchy, const Graph *graph)
{
    uint64_t link_count = (uint64_t) graph->arc_count + hierarchy->shortcut_count;

    for (Vertex v = 0; v < graph->vertex_count; v++)
    {
        if (hierarchy->rank[v] >= graph->vertex_count)
            return false;
    }
    return shortcuts_check(hierarchy->shortcuts, hierarchy->shortcut_count, graph) &&
           *hierarchy->core_start <= graph->vertex_count &&
           adjacency_check(&hierarchy->upward[FORWARD], link_count) &&
           adjacency_check(&hierarchy->upward[BACKWARD], link_count);
}
