/*
 * Each tier is made from the one below, by a backward search within its cell from every vertex on a
 * cell's border.  As in Holzer, Schulz and Wagner (2008), a shortcut is left out if it passes
 * another border vertex, since two shorter ones do the same.
 */
#include "engine/methods/multilevel/tiers.h"

/* Both must be clearly shorter, or with free arcs and rounding each could rely on the other. */
#define CLEAR_SHARE 1e-6

/* What a search knows of a vertex's way to the root */
typedef struct Way
{
    ArcId id;         /* that stands for it, or NO_ARC until one is needed */
    Cost last_border; /* the cost from the next border vertex on it; 0 for the root */
} Way;

typedef struct Connection
{
    Task *task;
    const Graph *graph;
    Tiers *tiers;
    uint32_t level;
    Frontier tree;
    Way *ways;
    Vertex *stack;
    Shortcut *shortcuts;
    Arc *arcs; /* of the tier being made, backwards */
    uint32_t arc_count;
    uint64_t steps;
} Connection;

static bool
leaves_cell(const Connection *c, Vertex vertex, const ArcCursor *arc)
{
    return tiers_parting(c->tiers, vertex, arc->head) >= c->level;
}

static bool
is_on_border(const Connection *c, Vertex vertex)
{
    for (Direction side = FORWARD; side <= BACKWARD; side++)
    {
        for_each_arc (arc, &c->graph->adjacency[side], vertex)
        {
            if (leaves_cell(c, vertex, arc))
                return true;
        }
    }
    return false;
}

static bool
add_arc(Connection *c, Arc arc)
{
    if (c->arc_count == MAX_ARCS)
        return task_fail(c->task, TASK_TOO_LARGE);
    c->arcs = task_reserve(c->task, c->arcs, c->arc_count + 1, sizeof(Arc));
    if (task_ok(c->task))
        c->arcs[c->arc_count++] = arc;
    return task_ok(c->task);
}

/* A shortcut is a first step and the rest, so the ways in one tree share their ends. */
static bool
join_to_root(Connection *c, Vertex vertex, Vertex root)
{
    const Adjacency *below = &c->tiers->arcs[c->level - 1][BACKWARD];
    uint32_t *count = &c->tiers->shortcut_count;
    uint32_t depth = 0;

    for (; vertex != root && c->ways[vertex].id == NO_ARC;
         vertex = frontier_label(&c->tree, vertex)->parent)
        c->stack[depth++] = vertex;
    if ((uint64_t) c->graph->arc_count + *count + depth > MAX_ARCS)
        return task_fail(c->task, TASK_TOO_LARGE);
    c->shortcuts = task_reserve(c->task, c->shortcuts, *count + depth, sizeof(Shortcut));

    while (depth > 0 && task_ok(c->task))
    {
        Vertex parent = vertex;
        ArcId step;

        vertex = c->stack[--depth];
        step = arcs_find(adjacency_arcs(below, parent), vertex).id;
        c->ways[vertex].id = parent == root ? step : c->graph->arc_count + *count;
        if (parent != root)
            c->shortcuts[(*count)++] = (Shortcut){{step, c->ways[parent].id}};
    }
    return task_ok(c->task);
}

static bool
add_shortcuts_to(Connection *c, Vertex root, const bool *on_border)
{
    const Adjacency *below = &c->tiers->arcs[c->level - 1][BACKWARD];

    frontier_begin(&c->tree, root);
    while (c->tree.queue_size > 0)
    {
        Vertex vertex = frontier_settle(&c->tree);
        Vertex parent = frontier_label(&c->tree, vertex)->parent;
        Cost cost = frontier_cost(&c->tree, vertex);
        Cost passed = 0;

        if (vertex != root)
            passed =
                on_border[parent] ? frontier_cost(&c->tree, parent) : c->ways[parent].last_border;
        c->ways[vertex] = (Way){NO_ARC, passed};
        if (vertex != root && on_border[vertex] &&
            cost_min(passed, cost - passed) <= cost * CLEAR_SHARE &&
            !(join_to_root(c, vertex, root) && add_arc(c, (Arc){cost, vertex, c->ways[vertex].id})))
            return false;

        for_each_arc (arc, below, vertex)
        {
            if (!leaves_cell(c, vertex, arc))
                frontier_relax(&c->tree, arc->head, cost + arc->cost, vertex);
        }
        if (++c->steps % 1024 == 0 &&
            !task_proceed(c->task, "connecting cells", (double) root / c->graph->vertex_count))
            return false;
    }
    return true;
}

static bool
add_tier(Connection *c, bool *on_border)
{
    uint32_t vertex_count = c->graph->vertex_count;
    uint32_t *first = task_alloc_zero(c->task, vertex_count + 1, sizeof(uint32_t));
    Adjacency *tier = c->tiers->arcs[c->level];

    c->arcs = task_reserve(c->task, NULL, 0, sizeof(Arc));
    c->arc_count = 0;
    if (!task_ok(c->task))
        return false;

    for (Vertex v = 0; v < vertex_count; v++)
        on_border[v] = is_on_border(c, v);
    for (Vertex v = 0; v < vertex_count; v++)
    {
        for_each_arc (arc, &c->graph->adjacency[BACKWARD], v)
        {
            if (leaves_cell(c, v, arc) && !add_arc(c, (Arc){arc->cost, arc->head, arc->id}))
                return false;
        }
        if (on_border[v] && !add_shortcuts_to(c, v, on_border))
            return false;
        first[v + 1] = c->arc_count;
    }

    tier[BACKWARD] = adjacency_of_packed(vertex_count, c->arc_count, first, c->arcs);
    return adjacency_reverse(c->task, &tier[BACKWARD], &tier[FORWARD]);
}

bool
tiers_connect(Task *task, const Graph *graph, Tiers *tiers)
{
    Connection c = {.task = task, .graph = graph, .tiers = tiers};
    bool *on_border = task_alloc(task, graph->vertex_count, sizeof(bool));

    c.ways = task_alloc(task, graph->vertex_count, sizeof(Way));
    c.stack = task_alloc(task, graph->vertex_count, sizeof(Vertex));
    if (!frontier_init(&c.tree, task, graph->vertex_count))
        return false;

    memcpy(tiers->arcs[0], graph->adjacency, sizeof(graph->adjacency));
    for (c.level = 1; c.level <= tiers->levels; c.level++)
    {
        if (!add_tier(&c, on_border))
            return false;
    }
    tiers->shortcuts = c.shortcuts;
    frontier_free(&c.tree);
    task_free(task, c.ways);
    task_free(task, c.stack);
    task_free(task, on_border);
    return true;
}
