/*
 * Each goal climbs once, and leaves its cost in a bucket at every vertex that it reaches.  A start
 * climbs likewise, and reads those buckets (Knopp, Sanders, Schultes, Schulz and Wagner 2007).
 *
 * Both stop at the transit table.  A goal keeps only the few exits from it that no other makes
 * needless, and a start's costs to all of it are the least of a few rows of the table.  Every start
 * needs every exit, so those are read once for several starts, each in its own lane.
 */
#include "engine/queries/buckets.h"

#include "engine/methods/ch/ascent.h"

/* With more goals than this for each transit node, sweeps are quicker. */
#define GOALS_PER_TRANSIT_NODE 8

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
    return adjacency_of_packed(list->goal_count, list->arc_count, list->first, list->arcs);
}

/* Climbs from the set's terminals i and i + 1.  The last of an odd number goes with itself. */
static bool
climb_two(const Hierarchy *hierarchy, Search *search, Direction side, TerminalSet set, uint32_t i,
          AccessNodes access[2])
{
    Terminal two[2] = {set.terminals[i], set.terminals[MIN_OF(i + 1, set.count - 1)]};

    return ascent_climb_two(hierarchy, search, side, two, access);
}

/* Keeps the cheapest exit, drops those from which the way by it is as cheap, and so on. */
static void
drop_needless(const TransitTable *transit, AccessNodes *exits)
{
    uint32_t *nodes = exits->nodes;
    Cost *costs = exits->costs;

    for (uint32_t kept = 0; kept < exits->count; kept++)
    {
        uint32_t best = kept;
        uint32_t left = kept + 1;
        uint32_t node;
        Cost cost;

        for (uint32_t i = left; i < exits->count; i++)
            best = costs[i] < costs[best] ? i : best;
        node = nodes[best];
        cost = costs[best];
        nodes[best] = nodes[kept];
        costs[best] = costs[kept];
        nodes[kept] = node;
        costs[kept] = cost;

        for (uint32_t i = left; i < exits->count; i++)
        {
            nodes[left] = nodes[i];
            costs[left] = costs[i];
            left += costs[i] < cost + transit->costs[(size_t) nodes[i] * transit->count + node];
        }
        exits->count = left;
    }
}

static bool
list_exits(GoalArcs *list, Task *task, const AccessNodes *exits)
{
    Arc *arcs = goal_arcs_extend(list, task, exits->count);

    for (uint32_t i = 0; arcs != NULL && i < exits->count; i++)
        arcs[i] = (Arc){exits->costs[i], exits->nodes[i], 0};
    return arcs != NULL;
}

/* Numbers the buckets that are new. */
static bool
list_buckets(GoalArcs *list, Task *task, SparseArray *numbers, const AccessNodes *exits,
             uint32_t *bucket_count)
{
    Arc *arcs = goal_arcs_extend(list, task, exits->low_count);

    for (uint32_t i = 0; arcs != NULL && i < exits->low_count; i++)
    {
        Vertex rank = exits->frontier->reached[i];
        uint32_t *number = sparse_edit(numbers, rank);

        if (number == NULL)
            return false;
        if (*number == 0)
            *number = ++*bucket_count;
        arcs[i] = (Arc){frontier_cost(exits->frontier, rank), *number - 1, 0};
    }
    return arcs != NULL;
}

/* Sets buckets->exits, even if this fails, and buckets->to_goals. */
static bool
fill_buckets(Buckets *buckets, Task *task, Search *search, TerminalSet goals)
{
    const Hierarchy *hierarchy = buckets->hierarchy;
    uint32_t arc_limit = MIN_OF(hierarchy->upward[BACKWARD].arc_count, MAX_ARCS / 2) + SPARE_ARCS;
    GoalArcs high = {.first = task_alloc_zero(task, goals.count + 1, sizeof(uint32_t))};
    GoalArcs low = {.first = task_alloc_zero(task, goals.count + 1, sizeof(uint32_t))};
    uint32_t bucket_count = 0;
    bool fits = sparse_init(&buckets->numbers, task, hierarchy->upward[FORWARD].vertex_count,
                            sizeof(uint32_t));
    Adjacency from_goals;
    AccessNodes climbs[2];

    for (uint32_t i = 0; i < goals.count && fits; i++)
    {
        AccessNodes *exits = &climbs[i % 2];

        if (!(fits = i % 2 == 1 || climb_two(hierarchy, search, BACKWARD, goals, i, climbs)))
            break;
        drop_needless(&hierarchy->transit, exits);
        fits = exits->low_count + exits->count <= arc_limit - low.arc_count - high.arc_count &&
               list_exits(&high, task, exits) &&
               list_buckets(&low, task, &buckets->numbers, exits, &bucket_count);
    }

    buckets->exits = goal_arcs_view(&high);
    from_goals = goal_arcs_view(&low);
    fits = fits && adjacency_transpose(task, &from_goals, bucket_count, &buckets->to_goals);
    adjacency_free(task, &from_goals);
    return fits;
}

bool
buckets_init(Buckets *buckets, Task *task, Search *search, const Hierarchy *hierarchy,
             TerminalSet goals)
{
    uint32_t node_count = hierarchy->transit.count;

    if (goals.count > GOALS_PER_TRANSIT_NODE * node_count)
        return false;

    *buckets = (Buckets){.hierarchy = hierarchy};
    if (!fill_buckets(buckets, task, search, goals))
    {
        adjacency_free(task, &buckets->exits);
        return false;
    }
    buckets->node_costs = task_alloc(task, node_count, sizeof(Cost));
    buckets->node_lanes = lanes_alloc(task, (size_t) node_count * SWEEP_LANES);
    buckets->goal_lanes = lanes_alloc(task, (size_t) goals.count * SWEEP_LANES);
    if (!task_ok(task))
        return false;
    lanes_clear_all(buckets->node_lanes, node_count);
    return true;
}

/* Takes the entries' rows, cheapest first, except where an earlier row has made one needless. */
static ALWAYS_INLINE void
cross_transit(const TransitTable *transit, const AccessNodes *access, Cost *restrict costs)
{
    size_t count = transit->count;

    for (size_t node = 0; node < count; node++)
        costs[node] = INFINITE_COST;
    for (uint32_t taken = 0; taken < access->count; taken++)
    {
        const Cost *restrict row = NULL;
        Cost least = INFINITE_COST;

        for (uint32_t i = 0; i < access->count; i++)
        {
            if (access->costs[i] < cost_min(least, costs[access->nodes[i]]))
            {
                least = access->costs[i];
                row = transit->costs + access->nodes[i] * count;
            }
        }
        if (row == NULL)
            break;
        for (size_t node = 0; node < count; node++)
            costs[node] = cost_min(least + row[node], costs[node]);
    }
}

SIMD_VERSIONS(cross_transit, (const TransitTable *transit, const AccessNodes *access, Cost *costs),
              (transit, access, costs));

static ALWAYS_INLINE void
leave_transit(const Buckets *buckets)
{
    for (size_t goal = 0; goal < buckets->exits.vertex_count; goal++)
        lanes_pull_into(buckets->goal_lanes + goal * SWEEP_LANES, buckets->node_lanes,
                        adjacency_arcs(&buckets->exits, goal));
}

SIMD_VERSIONS(leave_transit, (const Buckets *buckets), (buckets));

static void
read_buckets(const Buckets *buckets, const AccessNodes *access, uint32_t lane)
{
    for (uint32_t i = 0; i < access->low_count; i++)
    {
        Vertex rank = access->frontier->reached[i];
        Cost cost = frontier_cost(access->frontier, rank);
        uint32_t number = *(const uint32_t *) sparse_get(&buckets->numbers, rank);

        if (number == 0)
            continue;
        for_each_arc (arc, &buckets->to_goals, number - 1)
        {
            Cost *best = &buckets->goal_lanes[(size_t) arc->head * SWEEP_LANES + lane];

            *best = cost_min(cost + arc->cost, *best);
        }
    }
}

bool
buckets_find(const Buckets *buckets, Search *search, TerminalSet starts)
{
    const TransitTable *transit = &buckets->hierarchy->transit;
    SimdLevel simd = search->task->simd;
    AccessNodes climbs[2];

    lanes_clear_all(buckets->goal_lanes, buckets->exits.vertex_count);
    for (uint32_t lane = 0; lane < starts.count; lane++)
    {
        if (lane % 2 == 0 && !climb_two(buckets->hierarchy, search, FORWARD, starts, lane, climbs))
            return false;
        read_buckets(buckets, &climbs[lane % 2], lane);
        cross_transit_versions[simd](transit, &climbs[lane % 2], buckets->node_costs);
        for (size_t node = 0; node < transit->count; node++)
            buckets->node_lanes[node * SWEEP_LANES + lane] = buckets->node_costs[node];
    }
    leave_transit_versions[simd](buckets);
    return true;
}
