/*
 * Each goal climbs once, and leaves its cost in a bucket at every vertex that it reaches.  A start
 * climbs likewise, and reads those buckets (Knopp, Sanders, Schultes, Schulz and Wagner 2007).
 *
 * Both stop at the summit.  A goal keeps only the few exits from it that no other makes needless,
 * and a start's costs to all of it are the least of a few rows of the table.
 */
#include "engine/many/buckets.h"

#include "engine/ch/ascent.h"

/* With more goals than this for each vertex of the summit, sweeps are quicker. */
#define GOALS_PER_PEAK 8

/* Buckets may hold as many arcs as the hierarchy has in one direction, and so many more. */
#define SPARE_ARCS 65536

static Cost
summit_cost(const Summit *summit, Direction side, uint32_t near, uint32_t far)
{
    return side == FORWARD ? summit->costs[(size_t) near * summit->count + far]
                           : summit->costs[(size_t) far * summit->count + near];
}

/* Keeps the cheapest entry, drops those to which the way by it is as cheap, and so on. */
static void
drop_needless(const Summit *summit, Direction side, Entries *entries)
{
    uint32_t *peaks = entries->peaks;
    Cost *costs = entries->costs;

    for (uint32_t kept = 0; kept < entries->count; kept++)
    {
        uint32_t best = kept;
        uint32_t left = kept + 1;
        uint32_t peak;
        Cost cost;

        for (uint32_t i = left; i < entries->count; i++)
            best = costs[i] < costs[best] ? i : best;
        peak = peaks[best];
        cost = costs[best];
        peaks[best] = peaks[kept];
        costs[best] = costs[kept];
        peaks[kept] = peak;
        costs[kept] = cost;

        for (uint32_t i = left; i < entries->count; i++)
        {
            peaks[left] = peaks[i];
            costs[left] = costs[i];
            left += costs[i] < cost + summit_cost(summit, side, peak, peaks[i]);
        }
        entries->count = left;
    }
}

static bool
climb(const Hierarchy *hierarchy, Search *search, Direction side, Vertex origin, Entries *entries)
{
    *entries = ascent_climb(hierarchy, search, side, origin);
    drop_needless(&hierarchy->summit, side, entries);
    return task_proceed(search->task, "searching", 0);
}

/* Lists the last climb's buckets as arcs, numbering those that are new.  Returns how many. */
static uint32_t
list_buckets(Search *search, Entries exits, Arc *arcs, uint32_t *bucket_count)
{
    const Frontier *frontier = &search->frontiers[BACKWARD];
    uint32_t count = 0;

    for (; count < exits.low_count; count++)
    {
        Vertex rank = frontier->reached[count];

        if (!search_has_memo(search, rank))
            search->memos[rank] = (Memo){.number = (*bucket_count)++, .round = search->round};
        arcs[count] = (Arc){frontier_cost(frontier, rank), search->memos[rank].number, 0};
    }
    for (uint32_t i = 0; i < exits.count; i++)
        arcs[count++] = (Arc){exits.costs[i], exits.peaks[i], 0};
    return count;
}

bool
buckets_init(Buckets *buckets, Task *task, Search *search, const Hierarchy *hierarchy,
             VertexSet goals)
{
    uint32_t arc_limit = MIN_OF(hierarchy->upward[BACKWARD].arc_count, MAX_ARCS / 2) + SPARE_ARCS;
    uint32_t bucket_count = hierarchy->summit.count;
    Adjacency from_goals = {.vertex_count = goals.count};
    uint32_t *first;
    Arc *arcs = NULL;
    bool fits = true;

    if (goals.count > GOALS_PER_PEAK * hierarchy->summit.count)
        return false;

    *buckets = (Buckets){.hierarchy = hierarchy, .goal_count = goals.count};
    from_goals.first = first = task_alloc_zero(task, goals.count + 1, sizeof(uint32_t));
    search_forget_memos(search);
    for (uint32_t i = 0; i < goals.count && fits; i++)
    {
        uint32_t used = from_goals.arc_count;
        Entries exits;

        fits = climb(hierarchy, search, BACKWARD, goals.vertices[i], &exits) &&
               exits.low_count + exits.count <= arc_limit - used;
        if (fits)
            arcs = task_reserve(task, arcs, used + exits.low_count + exits.count, sizeof(Arc));
        fits &= task_ok(task);
        if (fits)
            first[i + 1] = from_goals.arc_count +=
                list_buckets(search, exits, arcs + used, &bucket_count);
    }

    from_goals.arcs = arcs;
    fits = fits && adjacency_transpose(task, &from_goals, bucket_count, &buckets->to_goals);
    adjacency_free(task, &from_goals);
    if (fits)
        buckets->summit_costs = task_alloc(task, hierarchy->summit.count, sizeof(Cost));
    return fits && task_ok(task);
}

static ALWAYS_INLINE void
cross_summit(const Summit *summit, const Entries *entries, Cost *restrict costs)
{
    size_t count = summit->count;

    for (size_t peak = 0; peak < count; peak++)
        costs[peak] = INFINITE_COST;
    for (uint32_t i = 0; i < entries->count; i++)
    {
        const Cost *restrict row = summit->costs + entries->peaks[i] * count;
        Cost cost = entries->costs[i];

        for (size_t peak = 0; peak < count; peak++)
            costs[peak] = cost_min(cost + row[peak], costs[peak]);
    }
}

SIMD_VERSIONS(cross_summit, (const Summit *summit, const Entries *entries, Cost *costs),
              (summit, entries, costs));

static ALWAYS_INLINE void
read_bucket(const Buckets *buckets, uint32_t number, Cost cost, Cost *costs)
{
    for_each_arc (arc, &buckets->to_goals, number)
        costs[arc->head] = cost_min(cost + arc->cost, costs[arc->head]);
}

bool
buckets_find(const Buckets *buckets, Search *search, Vertex start, Cost *costs)
{
    const Summit *summit = &buckets->hierarchy->summit;
    const Frontier *frontier = &search->frontiers[FORWARD];
    Entries entries;

    if (!climb(buckets->hierarchy, search, FORWARD, start, &entries))
        return false;
    cross_summit_versions[search->task->simd](summit, &entries, buckets->summit_costs);

    for (uint32_t i = 0; i < buckets->goal_count; i++)
        costs[i] = INFINITE_COST;
    for (uint32_t peak = 0; peak < summit->count; peak++)
        read_bucket(buckets, peak, buckets->summit_costs[peak], costs);
    for (uint32_t i = 0; i < entries.low_count; i++)
    {
        Vertex rank = frontier->reached[i];

        if (search_has_memo(search, rank))
            read_bucket(buckets, search->memos[rank].number, frontier_cost(frontier, rank), costs);
    }
    return true;
}
