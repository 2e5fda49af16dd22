/*
 * Contracting a vertex makes a clique of its upper neighbours.  It is enough to hand them to the
 * lowest one, its parent, whose turn will pass them on.  So no shortcut is made twice over, and the
 * memory is linear in the result (Dibbelt, Strasser and Wagner 2014).
 */
#include "engine/methods/cch/elimination.h"

#include <string.h>

#define PHASE "contracting"

/* The elimination tree, by rank */
typedef struct Tree
{
    Vertex *parent;
    uint32_t *size; /* of the subtree */
} Tree;

static void
invert(const Vertex *order, uint32_t count, Vertex *rank)
{
    for (Vertex r = 0; r < count; r++)
        rank[order[r]] = r;
}

/* Liu's algorithm: each vertex adopts the roots of its lower neighbours' trees. */
static void
grow_tree(const UndirectedGraph *undirected, const Vertex *order, const Vertex *rank, Tree tree,
          Vertex *shortcut)
{
    for (Vertex r = 0; r < undirected->vertex_count; r++)
    {
        tree.parent[r] = shortcut[r] = NO_VERTEX;
        tree.size[r] = 1;
        for (uint32_t i = undirected->first[order[r]]; i < undirected->first[order[r] + 1]; i++)
        {
            for (Vertex lower = rank[undirected->neighbours[i]], next; lower < r; lower = next)
            {
                next = shortcut[lower];
                shortcut[lower] = r;
                if (next == NO_VERTEX)
                {
                    tree.parent[lower] = r;
                    tree.size[r] += tree.size[lower];
                }
            }
        }
    }
}

/* Turns `rank` into a postorder.  From the top, each vertex takes the end of its parent's room. */
static void
rank_in_postorder(Tree tree, const Vertex *order, uint32_t count, Vertex *rank, uint32_t *room)
{
    uint32_t room_for_roots = count;

    for (Vertex r = count; r-- > 0;)
    {
        uint32_t *end = tree.parent[r] != NO_VERTEX ? &room[tree.parent[r]] : &room_for_roots;

        rank[order[r]] = room[r] = *end - 1;
        *end -= tree.size[r];
    }
}

typedef struct Elimination
{
    uint32_t *first;
    Vertex *heads;
    Vertex *taken_by; /* the last vertex that has got this one as a head */
    Vertex *orphans;  /* a stack of the vertices whose parent is yet to come */
    uint32_t orphan_count;
} Elimination;

/* In a postorder, the children of a vertex are the last orphans. */
static void
gather_heads(Elimination *e, Vertex vertex, const Vertex *neighbours, uint32_t neighbour_count,
             const Vertex *rank)
{
    uint32_t end = e->first[vertex];
    bool is_sorted = true;

    e->taken_by[vertex] = vertex;
    for (;;)
    {
        Vertex child = e->orphan_count > 0 ? e->orphans[e->orphan_count - 1] : NO_VERTEX;
        bool inherits = child != NO_VERTEX && e->heads[e->first[child]] == vertex;
        uint32_t count = inherits ? e->first[child + 1] - e->first[child] : neighbour_count;

        for (uint32_t i = 0; i < count; i++)
        {
            Vertex head = inherits ? e->heads[e->first[child] + i] : rank[neighbours[i]];

            if (head < vertex || e->taken_by[head] == vertex)
                continue;
            is_sorted &= end == e->first[vertex] || e->heads[end - 1] < head;
            e->taken_by[head] = vertex;
            e->heads[end++] = head;
        }
        if (!inherits)
            break;
        e->orphan_count--;
    }

    if (!is_sorted)
        sort_distinct(e->heads + e->first[vertex], end - e->first[vertex]);
    if (end > e->first[vertex])
        e->orphans[e->orphan_count++] = vertex;
    e->first[vertex + 1] = end;
}

static bool
list_lower_arcs(Task *task, Topology *topology)
{
    uint32_t *first = task_alloc_zero(task, topology->vertex_count + 1, sizeof(uint32_t));
    LowerArc *lower = task_alloc(task, topology->arc_count, sizeof(LowerArc));

    if (!task_ok(task))
        return false;
    for (uint32_t arc = 0; arc < topology->arc_count; arc++)
        first[topology->heads[arc] + 1]++;
    sizes_to_starts(first, topology->vertex_count);
    for (Vertex tail = 0; tail < topology->vertex_count && task_step(task, PHASE, tail, UINT32_MAX);
         tail++)
    {
        for (uint32_t column = 0; column < topology_degree(topology, tail); column++)
            lower[first[topology_heads(topology, tail)[column] + 1]++] = (LowerArc){tail, column};
    }
    topology->first_lower = first;
    topology->lower = lower;
    return task_ok(task);
}

static bool
find_depths(Task *task, Topology *topology)
{
    uint32_t *depths = task_alloc(task, topology->vertex_count, sizeof(uint32_t));

    for (Vertex v = topology->vertex_count; depths != NULL && v-- > 0;)
        depths[v] = topology_degree(topology, v) > 0 ? depths[topology_parent(topology, v)] + 1 : 0;
    topology->depths = depths;
    return depths != NULL;
}

bool
eliminate(Task *task, const UndirectedGraph *undirected, Vertex *order, uint64_t arc_limit,
          Topology *topology, Vertex *rank)
{
    uint32_t count = undirected->vertex_count;
    uint32_t *scratch = task_alloc(task, count, 3 * sizeof(uint32_t));
    Elimination e = {.first = task_alloc_zero(task, count + 1, sizeof(uint32_t))};
    Tree tree;
    Vertex r = 0;

    e.heads = task_reserve(task, NULL, count, sizeof(Vertex));
    if (!task_ok(task))
        return false;

    tree = (Tree){scratch + count, scratch + 2 * (size_t) count};
    invert(order, count, rank);
    grow_tree(undirected, order, rank, tree, scratch);
    rank_in_postorder(tree, order, count, rank, scratch);
    invert(rank, count, order);

    e.taken_by = memset(scratch, 0xff, count * sizeof(Vertex));
    e.orphans = scratch + count;
    for (; r < count && e.first[r] <= arc_limit; r++)
    {
        const uint32_t *bounds = &undirected->first[order[r]];

        if ((uint64_t) e.first[r] + count > MAX_ARCS)
            return task_fail(task, TASK_TOO_LARGE);
        e.heads = task_reserve(task, e.heads, e.first[r] + (count - r), sizeof(Vertex));
        if (!task_ok(task) || (r % 64 == 0 && !task_proceed(task, PHASE, (double) r / count)))
            return false;
        gather_heads(&e, r, undirected->neighbours + bounds[0], bounds[1] - bounds[0], rank);
    }
    task_free(task, scratch);

    if (r < count)
    {
        task_free(task, e.first);
        task_free(task, e.heads);
        return false;
    }
    *topology = (Topology){count, e.first[count], .first = e.first, .heads = e.heads};
    return find_depths(task, topology) && list_lower_arcs(task, topology);
}
