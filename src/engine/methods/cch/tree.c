/*
 * All that a vertex can climb to are its ancestors, so each end simply walks up the elimination
 * tree and relaxes whatever it passes, with no queue (Dibbelt, Strasser and Wagner 2014).  It keeps
 * no parents either: the few that a route needs are quicker to find afterwards.
 *
 * The origins of both ends are taken by rank, and each walks until it has passed the next.  In a
 * postorder, whatever has had an offer and is still to come is then an ancestor of the vertex in
 * hand.  So tentative costs are kept by depth, in an array no longer than the tree is high.
 *
 * Most of the arcs belong to chains, in which each row has the heads of the one before but for its
 * first.  Their offers are gathered in a dense array, the front, by vector instructions and without
 * reading any head, and handed out at the end of the chain.  Invariant: an ancestor's tentative
 * cost is the lesser of its own and its entry in the front.
 */
#include "engine/methods/cch/tree.h"

#include <stdlib.h>

/* So many arcs fill the widest vector. */
#define BLOCK 4

/* An origin, and the part of the tree that is walked from it */
typedef struct Seed
{
    Vertex rank;
    Vertex stop;
    Vertex ahead; /* of the walk, while its rows are being fetched */
    Direction side;
    uint32_t position; /* in its Terminal */
} Seed;

typedef struct Visit
{
    CostPair costs; /* by side */
    Vertex rank;
} Visit;

/* The query's scratch */
typedef struct Walk
{
    const Metric *metric;
    Search *search;
    Seed *seeds; /* by rank */
    uint32_t seed_count;
    Visit *visits; /* likewise */
    uint32_t visit_count;
    CostPair *tentative; /* by depth; the front follows */
    CostPair *front_end; /* the last column of any row comes right before this */
} Walk;

static const ScratchKind walk_kind = {sizeof(Walk), NULL};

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

static int
compare_seeds(const void *left, const void *right)
{
    return COMPARE(((const Seed *) left)->rank, ((const Seed *) right)->rank);
}

static bool
list_seeds(Walk *walk)
{
    const Terminal *ends = walk->search->ends;
    uint32_t count = 0;

    walk->seed_count = ends[FORWARD].count + ends[BACKWARD].count;
    walk->seeds = task_reserve(walk->search->task, walk->seeds, walk->seed_count, sizeof(Seed));
    if (!task_ok(walk->search->task))
        return false;
    for (Direction side = FORWARD; side <= BACKWARD; side++)
    {
        for (uint32_t i = 0; i < ends[side].count; i++)
        {
            Vertex rank = walk->metric->rank[ends[side].origins[i].vertex];

            walk->seeds[count++] = (Seed){rank, NO_VERTEX, rank, side, i};
        }
    }
    qsort(walk->seeds, count, sizeof(Seed), compare_seeds);
    for (uint32_t i = 1; i < count; i++)
        walk->seeds[i - 1].stop = walk->seeds[i].rank;
    return true;
}

/*
 * Goes over the ground once to size the arrays.  The seeds take turns, to wait for memory together.
 */
static bool
prepare_walk(Walk *walk)
{
    const Topology *topology = &walk->metric->topology;
    Task *task = walk->search->task;
    size_t visits = 0;
    uint32_t widest = 0;
    uint32_t height = 0;
    char *end;

    for (size_t before = SIZE_MAX; visits != before;)
    {
        before = visits;
        for (Seed *seed = walk->seeds; seed < walk->seeds + walk->seed_count; seed++)
        {
            if (seed->ahead >= seed->stop)
                continue;
            __builtin_prefetch(walk->metric->costs + topology->first[seed->ahead]);
            __builtin_prefetch(topology->depths + seed->ahead);
            widest = MAX_OF(widest, topology_degree(topology, seed->ahead));
            seed->ahead = parent_of(topology, seed->ahead);
            visits++;
        }
    }
    for (uint32_t i = 0; i < walk->seed_count; i++)
        height = MAX_OF(height, topology->depths[walk->seeds[i].rank] + 1);

    walk->visits = task_reserve(task, walk->visits, visits, sizeof(Visit));
    walk->tentative =
        task_reserve(task, walk->tentative, (size_t) height + widest + 1 + BLOCK, sizeof(CostPair));
    if (!task_ok(task))
        return false;
    end = (char *) (walk->tentative + height + widest + 1);
    walk->front_end = (CostPair *) (end + -(uintptr_t) end % (BLOCK * sizeof(CostPair)));
    for (size_t i = 0; i < height; i++)
        walk->tentative[i] = no_way;
    for (CostPair *entry = walk->front_end - widest - 1; entry < walk->front_end; entry++)
        *entry = no_way;
    return true;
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
    const uint32_t *depths = walk->metric->topology.depths;
    CostPair *tentative = walk->tentative;

    for (uint32_t i = 0; i < degree; i++)
    {
        CostPair best = front[i];

        front[i] = no_way;
        pair_offer(&best, here, row[i]);
        pair_lower(&tentative[depths[heads[i]]], best);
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
            Cost *best = &walk->tentative[walk->metric->topology.depths[arc->head]].way[side];

            *best = cost_min(here.way[side] + arc->cost, *best);
        }
        walk->search->relaxed += arcs.end - arcs.begin;
    }
}

/*
 * Serves both sides, from `vertex` to just before `stop`.  Until their ways join, one is infinite.
 */
static ALWAYS_INLINE void
climb(Walk *walk, Vertex vertex, Vertex stop)
{
    const Metric *metric = walk->metric;
    const Topology *topology = &metric->topology;
    Search *search = walk->search;

    for (uint64_t step = 0; vertex < stop && task_step(search->task, "searching", step, UINT64_MAX);
         step++)
    {
        uint32_t degree = topology_degree(topology, vertex);
        CostPair *front = walk->front_end - degree;
        CostPair *own = &walk->tentative[topology->depths[vertex]];
        CostPair here = *own;
        bool goes_on = chain_goes_on(topology, vertex);
        uint32_t live_sides;

        pair_lower(&here, front[-1]);
        front[-1] = *own = no_way;
        walk->visits[walk->visit_count++] = (Visit){here, vertex};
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

SIMD_VERSIONS(climb, (Walk * walk, Vertex vertex, Vertex stop), (walk, vertex, stop));

static Cost
seed_cost(const Walk *walk, const Seed *seed)
{
    return walk->search->ends[seed->side].origins[seed->position].cost;
}

void
tree_find(const Metric *metric, Search *search)
{
    Walk *walk = search_scratch(search, &walk_kind);

    search_clear(search);
    if (walk == NULL)
        return;
    walk->metric = metric;
    walk->search = search;
    walk->visit_count = 0;
    if (!list_seeds(walk) || !prepare_walk(walk))
        return;

    for (const Seed *seed = walk->seeds;
         seed < walk->seeds + walk->seed_count && task_ok(search->task); seed++)
    {
        Cost *cost = &walk->tentative[metric->topology.depths[seed->rank]].way[seed->side];

        *cost = cost_min(*cost, seed_cost(walk, seed));
        climb_versions[search->task->simd](walk, seed->rank, seed->stop);
    }
}

/* The mark of the origin that is at a visit, with just its cost; or else 0 */
static Vertex
find_origin(const Walk *walk, Direction side, const Visit *visit)
{
    uint32_t first;

    FIRST_POSITION_AFTER(first, walk->seed_count, i, walk->seeds[i].rank < visit->rank);
    for (const Seed *seed = walk->seeds + first;
         seed < walk->seeds + walk->seed_count && seed->rank == visit->rank; seed++)
    {
        if (seed->side == side && seed_cost(walk, seed) == visit->costs.way[side])
            return origin_mark(seed->position);
    }
    return 0;
}

/* The earlier visit by which one side came to this one.  Only damage leaves none. */
static const Visit *
find_parent(const Walk *walk, Direction side, const Visit *visit)
{
    const Topology *topology = &walk->metric->topology;
    Vertex known = visit->rank; /* the last vertex whose column is known */
    uint32_t column = NO_COLUMN;

    for (const Visit *lower = visit; lower-- > walk->visits;)
    {
        if (lower->costs.way[side] == INFINITE_COST)
            continue;

        /* NO_COLUMN counts as the one before the first. */
        column = lower->rank + 1 == known && chain_goes_on(topology, lower->rank)
                     ? column + 1
                     : topology_column(topology, lower->rank, visit->rank);
        known = column != NO_COLUMN ? lower->rank : NO_VERTEX;
        if (column != NO_COLUMN &&
            lower->costs.way[side] + metric_row(walk->metric, lower->rank)[column].way[side] ==
                visit->costs.way[side])
            return lower;
    }
    return NULL;
}

/* Returns its parent, or NULL. */
static const Visit *
label(const Walk *walk, Direction side, const Visit *visit)
{
    Vertex mark = find_origin(walk, side, visit);
    const Visit *parent = mark == 0 ? find_parent(walk, side, visit) : NULL;

    frontier_lower(&walk->search->frontiers[side], visit->rank, visit->costs.way[side],
                   parent != NULL ? parent->rank
                   : mark != 0    ? mark
                                  : origin_mark(0));
    return parent;
}

void
tree_label_route(Search *search)
{
    const Walk *walk = search_scratch(search, &walk_kind);
    uint32_t meeting;

    FIRST_POSITION_AFTER(meeting, walk->visit_count, i, walk->visits[i].rank < search->meeting);
    for (Direction side = FORWARD; side <= BACKWARD; side++)
    {
        for (const Visit *visit = walk->visits + meeting; visit != NULL;)
            visit = label(walk, side, visit);
    }
}

void
tree_label_all(Search *search)
{
    const Walk *walk = search_scratch(search, &walk_kind);

    for (Direction side = FORWARD; side <= BACKWARD; side++)
    {
        for (const Visit *visit = walk->visits; visit < walk->visits + walk->visit_count; visit++)
        {
            if (visit->costs.way[side] < INFINITE_COST)
                label(walk, side, visit);
        }
    }
}
