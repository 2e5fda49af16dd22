/*
 * Each goal climbs once, and leaves its cost in a bucket at every vertex that it reaches.  A start
 * climbs likewise, and reads those buckets (Knopp, Sanders, Schultes, Schulz and Wagner 2007).
 *
 * Both stop at the summit.  A goal keeps only the few exits from it that no other makes needless,
 * and a start's costs to all of it are the least of a few rows of the table.  Every start needs
 * every exit, so those are read once for several starts, each in its own lane.
 */
#include "engine/many/buckets.h"

#include "engine/ch/ascent.h"

/* With more goals than this for each vertex of the summit, sweeps are quicker. */
#define GOALS_PER_PEAK 8

/* Buckets may hold as many arcs as the hierarchy has in one direction, and so many more. */
#define SPARE_ARCS 65536

/* Arcs from the goals that have climbed so far */
typedef struct GoalArcs
{
    uint32_t *first;
    Arc *arcs;
    uint32_t goal_count;
    uint32_t arc_count;
} GoalArcs;

/* Makes room for the next goal's `count` arcs, and returns it.  The task may fail. */
static Arc *
goal_arcs_extend(GoalArcs *list, Task *task, uint32_t count)
{
    list->arcs = task_reserve(task, list->arcs, list->arc_count + count, sizeof(Arc));
    if (!task_ok(task))
        return NULL;
    list->first[++list->goal_count] = list->arc_count += count;
    return list->arcs + list->arc_count - count;
}

static Adjacency
goal_arcs_view(const GoalArcs *list)
{
    return (Adjacency){.vertex_count = list->goal_count,
                       .arc_count = list->arc_count,
                       .first = list->first,
                       .arcs = list->arcs};
}

/* Climbs from the set's vertices i and i + 1.  The last of an odd number goes with itself. */
static bool
climb_two(const Hierarchy *hierarchy, Search *search, Direction side, VertexSet set, uint32_t i,
          Entries entries[2])
{
    Vertex origins[2] = {set.vertices[i], set.vertices[MIN_OF(i + 1, set.count - 1)]};

    return ascent_climb_two(hierarchy, search, side, origins, entries);
}

/* Keeps the cheapest exit, drops those from which the way by it is as cheap, and so on. */
static void
drop_needless(const Summit *summit, Entries *exits)
{
    uint32_t *peaks = exits->peaks;
    Cost *costs = exits->costs;

    for (uint32_t kept = 0; kept < exits->count; kept++)
    {
        uint32_t best = kept;
        uint32_t left = kept + 1;
        uint32_t peak;
        Cost cost;

        for (uint32_t i = left; i < exits->count; i++)
            best = costs[i] < costs[best] ? i : best;
        peak = peaks[best];
        cost = costs[best];
        peaks[best] = peaks[kept];
        costs[best] = costs[kept];
        peaks[kept] = peak;
        costs[kept] = cost;

        for (uint32_t i = left; i < exits->count; i++)
        {
            peaks[left] = peaks[i];
            costs[left] = costs[i];
            left += costs[i] < cost + summit->costs[(size_t) peaks[i] * summit->count + peak];
        }
        exits->count = left;
    }
}

static bool
list_exits(GoalArcs *list, Task *task, const Entries *exits)
{
    Arc *arcs = goal_arcs_extend(list, task, exits->count);

    for (uint32_t i = 0; arcs != NULL && i < exits->count; i++)
        arcs[i] = (Arc){exits->costs[i], exits->peaks[i], 0};
    return arcs != NULL;
}

/* Numbers the buckets that are new. */
static bool
list_buckets(GoalArcs *list, Task *task, Search *search, const Entries *exits,
             uint32_t *bucket_count)
{
    Arc *arcs = goal_arcs_extend(list, task, exits->low_count);

    for (uint32_t i = 0; arcs != NULL && i < exits->low_count; i++)
    {
        Vertex rank = exits->frontier->reached[i];

        if (!search_has_memo(search, rank))
            search->memos[rank] = (Memo){.number = (*bucket_count)++, .round = search->round};
        arcs[i] = (Arc){frontier_cost(exits->frontier, rank), search->memos[rank].number, 0};
    }
    return arcs != NULL;
}

/* Sets buckets->exits, even if this fails, and buckets->to_goals. */
static bool
fill_buckets(Buckets *buckets, Task *task, Search *search, VertexSet goals)
{
    const Hierarchy *hierarchy = buckets->hierarchy;
    uint32_t arc_limit = MIN_OF(hierarchy->upward[BACKWARD].arc_count, MAX_ARCS / 2) + SPARE_ARCS;
    GoalArcs high = {.first = task_alloc_zero(task, goals.count + 1, sizeof(uint32_t))};
    GoalArcs low = {.first = task_alloc_zero(task, goals.count + 1, sizeof(uint32_t))};
    uint32_t bucket_count = 0;
    bool fits = task_ok(task);
    Adjacency from_goals;
    Entries climbs[2];

    search_forget_memos(search);
    for (uint32_t i = 0; i < goals.count && fits; i++)
    {
        Entries *exits = &climbs[i % 2];

        fits = i % 2 == 1 || climb_two(hierarchy, search, BACKWARD, goals, i, climbs);
        drop_needless(&hierarchy->summit, exits);
        fits = fits &&
               exits->low_count + exits->count <= arc_limit - low.arc_count - high.arc_count &&
               list_exits(&high, task, exits) &&
               list_buckets(&low, task, search, exits, &bucket_count);
    }

    buckets->exits = goal_arcs_view(&high);
    from_goals = goal_arcs_view(&low);
    fits = fits && adjacency_transpose(task, &from_goals, bucket_count, &buckets->to_goals);
    adjacency_free(task, &from_goals);
    return fits;
}

bool
buckets_init(Buckets *buckets, Task *task, Search *search, const Hierarchy *hierarchy,
             VertexSet goals)
{
    uint32_t peak_count = hierarchy->summit.count;

    if (goals.count > GOALS_PER_PEAK * peak_count)
        return false;

    *buckets = (Buckets){.hierarchy = hierarchy};
    if (!fill_buckets(buckets, task, search, goals))
    {
        adjacency_free(task, &buckets->exits);
        return false;
    }
    buckets->peak_costs = task_alloc(task, peak_count, sizeof(Cost));
    buckets->peak_lanes = lanes_alloc(task, peak_count);
    buckets->goal_lanes = lanes_alloc(task, goals.count);
    if (!task_ok(task))
        return false;
    lanes_clear_all(buckets->peak_lanes, peak_count);
    return true;
}

/* Takes the entries' rows, cheapest first, except where an earlier row has made one needless. */
static ALWAYS_INLINE void
cross_summit(const Summit *summit, const Entries *entries, Cost *restrict costs)
{
    size_t count = summit->count;

    for (size_t peak = 0; peak < count; peak++)
        costs[peak] = INFINITE_COST;
    for (uint32_t taken = 0; taken < entries->count; taken++)
    {
        const Cost *restrict row = NULL;
        Cost least = INFINITE_COST;

        for (uint32_t i = 0; i < entries->count; i++)
        {
            if (entries->costs[i] < cost_min(least, costs[entries->peaks[i]]))
            {
                least = entries->costs[i];
                row = summit->costs + entries->peaks[i] * count;
            }
        }
        if (row == NULL)
            break;
        for (size_t peak = 0; peak < count; peak++)
            costs[peak] = cost_min(least + row[peak], costs[peak]);
    }
}

SIMD_VERSIONS(cross_summit, (const Summit *summit, const Entries *entries, Cost *costs),
              (summit, entries, costs));

static ALWAYS_INLINE void
leave_summit(const Buckets *buckets)
{
    for (size_t goal = 0; goal < buckets->exits.vertex_count; goal++)
        lanes_pull_into(buckets->goal_lanes + goal * SWEEP_LANES, buckets->peak_lanes,
                        adjacency_arcs(&buckets->exits, goal));
}

SIMD_VERSIONS(leave_summit, (const Buckets *buckets), (buckets));

static void
read_buckets(const Buckets *buckets, const Search *search, const Entries *entries, uint32_t lane)
{
    for (uint32_t i = 0; i < entries->low_count; i++)
    {
        Vertex rank = entries->frontier->reached[i];
        Cost cost = frontier_cost(entries->frontier, rank);

        if (!search_has_memo(search, rank))
            continue;
        for_each_arc (arc, &buckets->to_goals, search->memos[rank].number)
        {
            Cost *best = &buckets->goal_lanes[(size_t) arc->head * SWEEP_LANES + lane];

            *best = cost_min(cost + arc->cost, *best);
        }
    }
}

bool
buckets_find(const Buckets *buckets, Search *search, VertexSet starts)
{
    const Summit *summit = &buckets->hierarchy->summit;
    SimdLevel simd = search->task->simd;
    Entries climbs[2];

    lanes_clear_all(buckets->goal_lanes, buckets->exits.vertex_count);
    for (uint32_t lane = 0; lane < starts.count; lane++)
    {
        if (lane % 2 == 0 && !climb_two(buckets->hierarchy, search, FORWARD, starts, lane, climbs))
            return false;
        read_buckets(buckets, search, &climbs[lane % 2], lane);
        cross_summit_versions[simd](summit, &climbs[lane % 2], buckets->peak_costs);
        for (size_t peak = 0; peak < summit->count; peak++)
            buckets->peak_lanes[peak * SWEEP_LANES + lane] = buckets->peak_costs[peak];
    }
    leave_summit_versions[simd](buckets);
    return true;
}
