/*
 * Witness searches (Geisberger, Sanders, Schultes and Delling 2008).
 *
 * A path u -> via -> w needs no shortcut if some other path from u to w is as cheap.  One Dijkstra
 * search from u serves every w: it is taken up again for each, and goes only as far as that w
 * needs.  Both u and w are taken by increasing cost, and shortcuts already planned count as arcs,
 * because a cheap shortcut can be part of the witness for a dear one but not the other way round
 * (Strasser's lecture of 2014).
 *
 * Two vertices that leave together must not be each other's witnesses.  So a path pays a small toll
 * at a lower one, and then counts only if it is clearly cheaper: the way by `via` is no shortest
 * path in that case, whatever else is removed.
 *
 * Invariant: every label is the cost of a real path, tolls included, in the remainder as it will be
 * without `via`.  Nothing else is relied on, so any limit on the search is safe.
 */
#include "engine/methods/ch/witness.h"

#include <float.h>

/* About a millisecond */
#define WORK_BETWEEN_REPORTS 200000

/* Only a hub's cheapest arcs are tried, or each of its neighbours would go through them all. */
#define MAX_ARCS_TRIED 1024

/* One search in progress */
typedef struct Probe
{
    WitnessSearch *search;
    const Plan *plan;
    Cost reach; /* no dearer path is of use for any target */
    Cost toll;
    WitnessLimits limits;
    uint32_t settled;
} Probe;

static inline ArcSpan
arcs_to_try(const WitnessSearch *search, Direction direction, Vertex vertex)
{
    ArcSpan span = remainder_arcs(search->remainder, direction, vertex);

    return (ArcSpan){span.arcs, MIN_OF(span.count, MAX_ARCS_TRIED)};
}

static inline Cost
cost_of_leaving(const Probe *probe, Vertex vertex)
{
    bool pays = probe->search->is_leaving[vertex] & (vertex < probe->plan->via);

    return frontier_cost(&probe->search->frontier, vertex) + (pays ? probe->toll : 0);
}

/* `tail` has an arc to `via`. */
static void
relax_planned(const Probe *probe, Vertex tail, Cost cost, uint32_t hops)
{
    const Plan *plan = probe->plan;
    uint32_t in = 0;

    while (plan->in.arcs[in].head != tail)
        in++;
    probe->search->work += in + plan->out.count;
    for (uint32_t out = 0; out < plan->out.count; out++)
    {
        Cost further = cost + (plan->in.arcs[in].cost + plan->out.arcs[out].cost);

        if (further > probe->reach)
            break;
        if (plan_row(plan, in)[out])
            frontier_relax(&probe->search->frontier, plan->out.arcs[out].head, further, hops);
    }
}

static void
settle_next(Probe *probe)
{
    WitnessSearch *search = probe->search;
    Frontier *frontier = &search->frontier;
    Vertex tail = frontier_settle(frontier);
    Cost cost = cost_of_leaving(probe, tail);
    uint32_t hops = frontier_label(frontier, tail)->parent + 1;
    ArcSpan out = arcs_to_try(search, FORWARD, tail);

    probe->settled++;
    if (hops > probe->limits.hops)
        return;

    search->work += out.count;
    for (uint32_t i = 0; i < out.count && cost + out.arcs[i].cost <= probe->reach; i++)
    {
        if (out.arcs[i].head != probe->plan->via)
            frontier_relax(frontier, out.arcs[i].head, cost + out.arcs[i].cost, hops);
        else
            relax_planned(probe, tail, cost, hops);
    }
}

/* Is one of these arcs, from a vertex that has been reached, the end of a witness? */
static bool
ends_witness(const Probe *probe, ArcSpan in, Cost limit)
{
    probe->search->work += in.count;
    for (uint32_t i = 0; i < in.count && in.arcs[i].cost <= limit; i++)
    {
        if (cost_of_leaving(probe, in.arcs[i].head) + in.arcs[i].cost <= limit)
            return true;
    }
    return false;
}

/* Is there a path to `to` that costs at most `limit`?  Says no when it gives up. */
static bool
witness_exists(Probe *probe, Vertex to, Cost limit)
{
    const Frontier *frontier = &probe->search->frontier;
    ArcSpan in = arcs_to_try(probe->search, BACKWARD, to);
    uint32_t cheapest = in.arcs[0].head == probe->plan->via;

    /* A witness ends with one of the other arcs, so the search can stop that much short. */
    while (frontier_cost(frontier, to) > limit && cheapest < in.count &&
           frontier_radius(frontier) + in.arcs[cheapest].cost <= limit &&
           probe->settled < probe->limits.settled)
        settle_next(probe);

    return frontier_cost(frontier, to) <= limit || ends_witness(probe, in, limit);
}

/* Plans the shortcuts from one arc into `via` to the first so many arcs out. */
static void
plan_from(WitnessSearch *search, const Plan *plan, uint32_t in, uint32_t out_count,
          WitnessLimits limits)
{
    const Arc *first = &plan->in.arcs[in];
    Cost reach = first->cost + plan->out.arcs[out_count - 1].cost;
    Probe probe = {search, plan, reach, reach * COST_TOLERANCE + DBL_MIN, limits, 0};

    frontier_clear(&search->frontier);
    frontier_relax(&search->frontier, first->head, 0, 0);
    for (uint32_t out = 0; out < out_count; out++)
    {
        Vertex head = plan->out.arcs[out].head;
        Cost cost = first->cost + plan->out.arcs[out].cost;

        if (head == first->head || cost == INFINITE_COST || witness_exists(&probe, head, cost))
            continue;
        plan_row(plan, in)[out] = true;
        if (search->remainder->is_symmetric)
            plan_row(plan, out)[in] = true;
        frontier_relax(&search->frontier, head, cost, 1);
    }
}

void
witness_plan(WitnessSearch *search, Thread *thread, const Plan *plan, WitnessLimits limits)
{
    memset(plan->is_needed, 0, (size_t) plan->in.count * plan->out.count);
    for (uint32_t in = 0; in < plan->in.count; in++)
    {
        /* In a symmetric graph, a witness for one way is one for the way back. */
        uint32_t out_count = search->remainder->is_symmetric ? in : plan->out.count;

        if (out_count > 0)
            plan_from(search, plan, in, out_count, limits);
        if (search->work < WORK_BETWEEN_REPORTS)
            continue;
        search->work = 0;
        if (!thread_proceed(thread))
            return;
    }
}
