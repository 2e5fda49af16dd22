/*
 * Dijkstra's algorithm takes time for what it reaches, and PHAST (Delling, Goldberg, Nowatzyk and
 * Werneck 2011) much less for each vertex, but for all of them.  So a tree is begun, and given up
 * for a sweep if it grows large.  A sweep yields only costs; the tree is then read off the tight
 * arcs.
 */
#include "engine/queries/reach.h"

#include "engine/queries/tree.h"
#include "engine/search/phast.h"

#define PHASE "searching"

/* A tree is large if it has more than one in so many vertices. */
#define LARGE_TREE_SHARE 8

/* The scratch */
typedef struct Forest
{
    Finder finder;
    Search *search;
    Direction direction;
    Frontier *tree;
    Terminal roots; /* with the search's costs, which may be negative here */
    Cost limit;     /* likewise */

    Origin *origins;
    Vector order;        /* the frontier's numbers, each after its parent */
    const Vertex *names; /* the vertices by those numbers, or NULL if they are the same */
    Reached *reached;
} Forest;

/* What separates the user's cost at a vertex from the search's */
static Cost
lift(const Forest *forest, Vertex vertex)
{
    Cost potential = graph_potential(forest->finder.graph, vertex);

    return forest->direction == FORWARD ? potential : -potential;
}

/* False if it grows beyond `budget`. */
static bool
grow_tree(Forest *forest, uint32_t budget)
{
    Search *search = forest->search;
    Vertex vertex;

    search->settled = search->relaxed = forest->order.count = 0;
    frontier_begin_at(forest->tree, forest->roots, NULL);
    while (forest->order.count <= budget &&
           (vertex = tree_grow(search, forest->finder.graph, forest->direction, forest->limit)) !=
               NO_VERTEX &&
           vector_push(&forest->order, search->task, vertex))
        continue;
    return forest->order.count <= budget;
}

static bool
is_within(const Forest *forest, Cost cost)
{
    return cost <= forest->limit && cost < INFINITE_COST;
}

/* Adds a vertex to the tree if `offer` is its least cost, but for rounding. */
static ALWAYS_INLINE void
adopt_if_tight(Forest *forest, const Phast *phast, Vertex vertex, Cost offer, Vertex parent)
{
    Cost least = phast->costs[phast->upward.rank[vertex]];

    if (offer <= least + cost_rounding(least) && is_within(forest, least) &&
        frontier_lower(forest->tree, vertex, least, parent))
        forest->order.items[forest->order.count++] = vertex;
}

/*
 * Reads the tree off the costs of a sweep.  False if rounding has left a vertex without a tight
 * arc.
 */
static bool
adopt_all(Forest *forest, const Phast *phast, Task *task)
{
    uint32_t expected = 0;

    for (Vertex rank = 0; rank < phast->upward.rank_count; rank++)
        expected += is_within(forest, phast->costs[rank]);
    frontier_clear(forest->tree);
    forest->order.count = 0;
    if (!vector_reserve(&forest->order, task, forest->finder.graph->vertex_count))
        return false;

    for (uint32_t i = 0; i < forest->roots.count; i++)
        adopt_if_tight(forest, phast, forest->origins[i].vertex, forest->origins[i].cost,
                       origin_mark(i));
    for (uint32_t i = 0; i < forest->order.count && task_step(task, PHASE, i, UINT64_MAX); i++)
    {
        Vertex vertex = forest->order.items[i];
        Cost cost = frontier_cost(forest->tree, vertex);

        for_each_in (arc, graph_arcs(forest->finder.graph, forest->direction, vertex))
            adopt_if_tight(forest, phast, arc->head, cost + arc->cost, vertex);
    }
    return forest->order.count == expected;
}

/* The sweep has a task of its own, so that its arrays go at once while the search's may grow. */
static bool
sweep_tree(Forest *forest)
{
    UpwardGraph upward = forest->finder.method->upward(forest->finder.view);
    Task *task = forest->search->task;
    bool is_complete = false;
    Task scratch;
    Phast phast;

    task_begin(&scratch, task->host, task->memory_limit - task->memory_used);
    scratch.simd = task->simd;
    if (phast_init(&phast, &scratch, &upward, forest->direction, 1))
    {
        frontier_begin_at(&phast.climb, forest->roots, upward.rank);
        is_complete = phast_climb(&phast, 0, &scratch) && phast_descend(&phast, &scratch) &&
                      adopt_all(forest, &phast, task);
    }
    return task_end_within(&scratch, task) && is_complete;
}

/* Lists a vertex after those of its ancestors that are not listed yet, and marks them as queued. */
static void
list_with_ancestors(Forest *forest, Vertex number)
{
    uint32_t first = forest->order.count;

    for (; number != NO_VERTEX && frontier_is_settled(forest->tree, number);
         number = frontier_parent(forest->tree, number))
    {
        frontier_label(forest->tree, number)->slot = 0;
        forest->order.items[forest->order.count++] = number;
    }
    vector_reverse_from(&forest->order, first);
}

/* In the method's own order, ancestors mostly come first. */
static void
grow_by_method(Forest *forest)
{
    Finder finder = forest->finder;
    Search *search = forest->search;
    Numbering numbering = finder.method->numbering(finder.view, forest->direction);
    Frontier *tree = forest->tree;
    bool is_large;

    forest->names = numbering.vertices;
    search->settled = search->relaxed = forest->order.count = 0;
    frontier_clear(tree);
    for (uint32_t i = 0; i < forest->roots.count; i++)
    {
        if (forest->origins[i].cost <= forest->limit)
            frontier_lower(tree, numbering.of_vertex[forest->origins[i].vertex],
                           forest->origins[i].cost, origin_mark(i));
    }
    if (!finder.method->grow(finder.view, search, forest->direction, forest->limit) ||
        !vector_reserve(&forest->order, search->task, tree->reached_count))
        return;

    is_large = tree->reached_count > finder.graph->vertex_count / LARGE_TREE_SHARE;
    for (uint32_t i = 0; i < (is_large ? finder.graph->vertex_count : tree->reached_count); i++)
        list_with_ancestors(forest, is_large ? i : tree->reached[i]);
}

static void
find_forest(Forest *forest)
{
    const Method *method = forest->finder.method;
    uint32_t budget = UINT32_MAX;

    if (method_is_hierarchy(method) && !method->upward(forest->finder.view).is_folded)
        budget = forest->finder.graph->vertex_count / LARGE_TREE_SHARE;
    forest->names = NULL;
    if (method_can(method, METHOD_GROWS_TREES))
        grow_by_method(forest);
    else if (!grow_tree(forest, budget) && !sweep_tree(forest) && task_ok(forest->search->task))
        grow_tree(forest, UINT32_MAX);
}

static Vertex
name_of(const Forest *forest, Vertex number)
{
    return forest->names != NULL && number != NO_VERTEX ? forest->names[number] : number;
}

/* On the way, each label's parent gives way to the mark of its origin, for its children to find. */
static void
read_off(Forest *forest, Reach *reach)
{
    bool is_lifted = forest->finder.graph->potentials != NULL;

    for (uint32_t i = 0; i < forest->order.count; i++)
    {
        Vertex number = forest->order.items[i];
        Label *label = frontier_label(forest->tree, number);
        Vertex parent = is_origin_mark(label->parent) ? NO_VERTEX : label->parent;
        Reached it = {name_of(forest, number), name_of(forest, parent), .cost = label_cost(label)};

        if (parent != NO_VERTEX)
            label->parent = frontier_label(forest->tree, parent)->parent;
        it.root = forest->origins[origin_mark(label->parent)].vertex;
        it.cost += lift(forest, it.vertex);
        if (!is_lifted || it.cost <= reach->limit)
            forest->reached[reach->count++] = it;
    }
}

bool
reach_find(Reach *reach, Finder finder, Search *search)
{
    static const ScratchKind kind = {sizeof(Forest), NULL};
    Forest *forest = search_scratch(search, &kind);
    Task *task = search->task;

    reach->count = 0;
    if (forest != NULL)
        forest->origins = task_reserve(task, forest->origins, reach->origin_count, sizeof(Origin));
    if (forest == NULL || !task_ok(task))
        return false;
    forest->finder = finder;
    forest->search = search;
    forest->direction = reach->direction;
    forest->tree = &search->frontiers[reach->direction];
    forest->roots = (Terminal){reach->origin_count, .origins = forest->origins};
    forest->limit =
        reach->limit - (reach->direction == FORWARD ? finder.graph->summary->least_potential : 0);
    for (uint32_t i = 0; i < reach->origin_count; i++)
    {
        Origin origin = reach->origins[i];

        forest->origins[i] = (Origin){origin.vertex, origin.cost - lift(forest, origin.vertex)};
    }

    find_forest(forest);
    reach->reached = forest->reached =
        task_reserve(task, forest->reached, forest->order.count, sizeof(Reached));
    if (task_ok(task))
        read_off(forest, reach);
    return task_ok(task);
}
