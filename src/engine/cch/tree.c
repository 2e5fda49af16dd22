/*
 * All that a vertex can climb to are its ancestors, so each end simply walks up the elimination
 * tree and relaxes whatever it passes, with no queue (Dibbelt, Strasser and Wagner 2014).  It keeps
 * no parents either: the few that a route needs are quicker to find afterwards.
 *
 * Most of the arcs belong to chains, in which each row has the heads of the one before but for its
 * first.  Their offers are gathered in a dense array, the front, by vector instructions and without
 * reading any head, and handed out at the end of the chain.  Invariant: an ancestor's tentative
 * cost is the lesser of its own and its entry in the front.
 */
#include "engine/cch/tree.h"

/* So many arcs fill the widest vector. */
#define BLOCK 4

typedef struct Ancestor
{
    CostPair tentative; /* by side */
    Vertex child[2];    /* by side: towards its origin, and NO_VERTEX there */
} Ancestor;

static_assert(sizeof(Ancestor) == TREE_ROOM, "the ancestors must fit");
static_assert(TREE_ROOM + sizeof(CostPair) <= SEARCH_ROOM &&
                  BLOCK * sizeof(CostPair) <= SEARCH_ROOM,
              "the front must fit, and be aligned");

static const CostPair no_way = {{INFINITE_COST, INFINITE_COST}};

/* In a postorder, a vertex with any lower neighbour is the parent of the one before. */
static ALWAYS_INLINE bool
chain_goes_on(const Topology *topology, Vertex vertex)
{
    return vertex + 1 < topology->vertex_count &&
           topology_degree(topology, vertex) == topology_degree(topology, vertex + 1) + 1 &&
           topology->first_lower[vertex + 1] < topology->first_lower[vertex + 2];
}

static ALWAYS_INLINE Vertex
parent_of(const Topology *topology, Vertex vertex)
{
    return chain_goes_on(topology, vertex) ? vertex + 1 : topology_parent(topology, vertex);
}

typedef struct Walk
{
    const Metric *metric;
    Search *search;
    Ancestor *ancestors; /* by rank */
    CostPair *front_end; /* the last column of any row comes right before this */
    Vertex junction;     /* the lowest ancestor of both ends, or NO_VERTEX */
} Walk;

static void
clear_front(Walk *walk, uint32_t length)
{
    char *end = (char *) tree_spare_room(walk->search) + length * sizeof(CostPair);

    walk->front_end = (CostPair *) (end + -(uintptr_t) end % (BLOCK * sizeof(CostPair)));
    for (CostPair *entry = walk->front_end - length; entry < walk->front_end; entry++)
        *entry = no_way;
}

/* The two ends take turns, so that they wait for memory together. */
static void
prepare_walk(Walk *walk, Vertex start, Vertex end)
{
    const Topology *topology = &walk->metric->topology;
    Vertex at[] = {[FORWARD] = start, [BACKWARD] = end};
    Vertex child[] = {NO_VERTEX, NO_VERTEX};
    uint32_t widest = 0;

    walk->junction = NO_VERTEX;
    while (at[FORWARD] != NO_VERTEX || at[BACKWARD] != NO_VERTEX)
    {
        for (Direction side = FORWARD; side <= BACKWARD; side++)
        {
            Vertex vertex = at[side];

            if (vertex == NO_VERTEX)
                continue;
            __builtin_prefetch(walk->metric->costs + topology->first[vertex]);
            widest = MAX_OF(widest, topology_degree(topology, vertex));
            walk->ancestors[vertex].tentative = no_way;
            walk->ancestors[vertex].child[side] = child[side];
            child[side] = vertex;
            at[side] = parent_of(topology, vertex);
        }
    }

    /* From a common root, the ways down part at the junction. */
    while (child[FORWARD] == child[BACKWARD] && child[FORWARD] != NO_VERTEX)
    {
        walk->junction = child[FORWARD];
        memcpy(child, walk->ancestors[walk->junction].child, sizeof(child));
    }

    walk->ancestors[start].tentative.way[FORWARD] = 0;
    walk->ancestors[end].tentative.way[BACKWARD] = 0;
    clear_front(walk, widest + 1);
}

/* Blocks are counted from the end, so that each row loads just the vectors that the last stored. */
static ALWAYS_INLINE void
offer_to_front(CostPair *restrict front, CostPair here, const CostPair *restrict row, size_t degree)
{
    size_t column = 0;

    for (; column < degree % BLOCK; column++)
        pair_offer(&front[column], here, row[column]);
    for (; column < degree; column += BLOCK)
    {
        for (size_t i = 0; i < BLOCK; i++)
            pair_offer(&front[column + i], here, row[column + i]);
    }
}

/* Leaves the front empty. */
static ALWAYS_INLINE void
hand_out(const Walk *walk, Vertex vertex, CostPair here)
{
    const Vertex *heads = topology_heads(&walk->metric->topology, vertex);
    uint32_t degree = topology_degree(&walk->metric->topology, vertex);
    const CostPair *row = metric_row(walk->metric, vertex);
    CostPair *front = walk->front_end - degree;
    Ancestor *ancestors = walk->ancestors;

    for (uint32_t i = 0; i < degree; i++)
    {
        CostPair best = front[i];

        front[i] = no_way;
        pair_offer(&best, here, row[i]);
        pair_lower(&ancestors[heads[i]].tentative, best);
    }
}

static void
relax_needed_arcs(const Walk *walk, Vertex vertex, CostPair here)
{
    for (Direction side = FORWARD; side <= BACKWARD; side++)
    {
        ArcRange arcs = adjacency_arcs(&walk->metric->needed[side], vertex);

        if (here.way[side] >= walk->search->cost)
            continue;
        for_each_in (arc, arcs)
        {
            Cost *best = &walk->ancestors[arc->head].tentative.way[side];

            *best = cost_min(here.way[side] + arc->cost, *best);
        }
        walk->search->relaxed += arcs.end - arcs.begin;
    }
}

/* Serves both sides, from `vertex` to just before `stop`.  Below the junction one is infinite. */
static ALWAYS_INLINE void
climb(const Walk *walk, Vertex vertex, Vertex stop)
{
    const Metric *metric = walk->metric;
    const Topology *topology = &metric->topology;
    Search *search = walk->search;

    for (uint64_t step = 0; vertex < stop && task_step(search->task, "searching", step, UINT64_MAX);
         step++)
    {
        uint32_t degree = topology_degree(topology, vertex);
        CostPair *front = walk->front_end - degree;
        CostPair here = walk->ancestors[vertex].tentative;
        bool goes_on = chain_goes_on(topology, vertex);
        uint32_t live_sides;

        pair_lower(&here, front[-1]);
        front[-1] = no_way;
        walk->ancestors[vertex].tentative = here;
        if (vertex >= walk->junction)
            search_offer(search, vertex, here.way[FORWARD] + here.way[BACKWARD]);
        search->settled +=
            (here.way[FORWARD] < INFINITE_COST) + (here.way[BACKWARD] < INFINITE_COST);
        live_sides = (here.way[FORWARD] < search->cost) + (here.way[BACKWARD] < search->cost);

        if (metric_is_perfect(metric))
            relax_needed_arcs(walk, vertex, here);
        else
        {
            if (!goes_on || vertex + 1 == stop)
                hand_out(walk, vertex, here);
            else if (live_sides > 0)
                offer_to_front(front, here, metric_row(metric, vertex), degree);
            search->relaxed += (uint64_t) live_sides * degree;
        }
        vertex = goes_on ? vertex + 1 : topology_parent(topology, vertex);
    }
}

SIMD_VERSIONS(climb, (const Walk *walk, Vertex vertex, Vertex stop), (walk, vertex, stop));

bool
tree_find(const Metric *metric, Search *search, Vertex start, Vertex end)
{
    Walk walk = {metric, search, .ancestors = search->room};
    SimdLevel simd = search->task->simd;

    search_begin(search, start, end);
    prepare_walk(&walk, start, end);
    climb_versions[simd](&walk, start, walk.junction);
    climb_versions[simd](&walk, end, walk.junction);
    climb_versions[simd](&walk, walk.junction, NO_VERTEX);
    return task_ok(search->task);
}

/* The vertex by which one side came to an ancestor of its origin.  That is a lower ancestor. */
static Vertex
find_parent(const Metric *metric, const Ancestor *ancestors, Direction side, Vertex vertex)
{
    const Topology *topology = &metric->topology;
    Cost cost = ancestors[vertex].tentative.way[side];
    uint32_t column = NO_COLUMN;

    for (Vertex lower = ancestors[vertex].child[side]; lower != NO_VERTEX;
         lower = ancestors[lower].child[side])
    {
        /* NO_COLUMN counts as the one before the first. */
        column =
            chain_goes_on(topology, lower) ? column + 1 : topology_column(topology, lower, vertex);
        if (column == NO_COLUMN)
            break;
        if (ancestors[lower].tentative.way[side] + metric_row(metric, lower)[column].way[side] ==
            cost)
            return lower;
    }
    return NO_VERTEX;
}

static Vertex
label(const Metric *metric, Search *search, Direction side, Vertex vertex)
{
    const Ancestor *ancestors = search->room;
    Vertex parent = find_parent(metric, ancestors, side, vertex);

    frontier_relax(&search->frontiers[side], vertex, ancestors[vertex].tentative.way[side], parent);
    return parent;
}

void
tree_label_route(const Metric *metric, Search *search)
{
    for (Direction side = FORWARD; side <= BACKWARD; side++)
    {
        for (Vertex v = search->meeting; v != NO_VERTEX;)
            v = label(metric, search, side, v);
    }
}

void
tree_label_all(const Metric *metric, Search *search)
{
    for (Direction side = FORWARD; side <= BACKWARD; side++)
    {
        Frontier *frontier = &search->frontiers[side];

        for (Vertex v = frontier->reached[0]; v != NO_VERTEX; v = parent_of(&metric->topology, v))
            label(metric, search, side, v);
        while (frontier->queue_size > 0)
            frontier_settle(frontier);
    }
}
