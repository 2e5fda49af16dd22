/*
 * Witness searches (Geisberger, Sanders, Schultes and Delling 2008).
 *
 * A path u -> via -> w needs no shortcut if some other path from u to w is as cheap.  One Dijkstra
 * search from u serves every w: it is taken up again for each, and goes only as far as that w
 * needs.  Both u and w are taken by increasing cost, and shortcuts already planned count as arcs,
 * because a cheap shortcut can be part of the witness for a dear one but not the other way round
 * (Strasser's lecture of 2014).
 *
 * Invariant: every label is the cost of a real path in the remainder as it will be without `via`.
 * Nothing else is relied on, so any limit on the search is safe.
 */
#include "engine/ch/witness.h"

/* One search in progress */
typedef struct Probe
{
    WitnessSearch *search;
    Vertex via;
    Cost reach; /* no dearer path is of use for any target */
    WitnessLimits limits;
    uint32_t settled;
} Probe;

bool
witness_init(WitnessSearch *search, const Remainder *remainder)
{
    *search = (WitnessSearch){.remainder = remainder};
    return frontier_init(&search->frontier, remainder->task, remainder->graph->vertex_count);
}

void
witness_free(WitnessSearch *search)
{
    frontier_free(&search->frontier, search->remainder->task);
    task_free(search->remainder->task, search->bypasses);
}

/* Insertion sort, since the lists are short and mostly sorted from the last time. */
static void
sort_by_cost(ArcSpan span)
{
    for (uint32_t i = 1; i < span.count; i++)
    {
        Arc arc = span.arcs[i];
        uint32_t j = i;

        for (; j > 0 && span.arcs[j - 1].cost > arc.cost; j--)
            span.arcs[j] = span.arcs[j - 1];
        span.arcs[j] = arc;
    }
}

static void
settle_next(Probe *probe)
{
    WitnessSearch *search = probe->search;
    Frontier *frontier = &search->frontier;
    Vertex tail = frontier_settle(frontier);
    Cost cost = frontier_cost(frontier, tail);
    uint32_t hops = frontier->labels[tail].parent + 1;
    ArcSpan out = remainder_arcs(search->remainder, FORWARD, tail);
    bool leads_to_via = false;

    probe->settled++;
    if (hops > probe->limits.hops)
        return;

    search->work += out.count;
    for (uint32_t i = 0; i < out.count; i++)
    {
        if (out.arcs[i].head == probe->via)
            leads_to_via = true;
        else if (cost + out.arcs[i].cost <= probe->reach)
            frontier_relax(frontier, out.arcs[i].head, cost + out.arcs[i].cost, hops);
    }

    for (uint32_t i = 0; leads_to_via && i < search->bypass_count; i++)
    {
        const Bypass *planned = &search->bypasses[i];

        if (planned->tail == tail && cost + planned->cost <= probe->reach)
            frontier_relax(frontier, planned->head, cost + planned->cost, hops);
    }
}

/* Is there a path to `to` that costs at most `limit`?  Says no when it gives up. */
static bool
witness_exists(Probe *probe, Vertex to, Cost limit)
{
    const Frontier *frontier = &probe->search->frontier;
    ArcSpan in = remainder_arcs(probe->search->remainder, BACKWARD, to);
    Cost last_arc = INFINITE_COST;

    /* A witness ends with one of these arcs, so the search can stop that much short. */
    for (uint32_t i = 0; i < in.count; i++)
    {
        if (in.arcs[i].head != probe->via && in.arcs[i].cost < last_arc)
            last_arc = in.arcs[i].cost;
    }

    while (frontier_cost(frontier, to) > limit && frontier_radius(frontier) + last_arc <= limit &&
           probe->settled < probe->limits.settled)
        settle_next(probe);

    if (frontier_cost(frontier, to) <= limit)
        return true;
    for (uint32_t i = 0; i < in.count; i++)
    {
        if (frontier_cost(frontier, in.arcs[i].head) + in.arcs[i].cost <= limit)
            return true;
    }
    return false;
}

/* Plans the shortcuts that start with the arc `in`. */
static void
plan_from(WitnessSearch *search, Vertex via, const Arc *in, ArcSpan out, WitnessLimits limits)
{
    Probe probe = {search, via, in->cost + out.arcs[out.count - 1].cost, limits, 0};

    frontier_clear(&search->frontier);
    frontier_relax(&search->frontier, in->head, 0, 0);
    for (uint32_t i = 0; i < out.count; i++)
    {
        Vertex head = out.arcs[i].head;
        Cost cost = in->cost + out.arcs[i].cost;

        if (head == in->head || cost == INFINITE_COST || witness_exists(&probe, head, cost))
            continue;
        search->bypasses[search->bypass_count++] =
            (Bypass){in->head, head, cost, {{in->link, out.arcs[i].link}}};
        frontier_relax(&search->frontier, head, cost, 1);
    }
}

bool
witness_plan(WitnessSearch *search, Vertex via, WitnessLimits limits)
{
    Task *task = search->remainder->task;
    ArcSpan in = remainder_arcs(search->remainder, BACKWARD, via);
    ArcSpan out = remainder_arcs(search->remainder, FORWARD, via);

    search->bypass_count = 0;
    if (in.count == 0 || out.count == 0)
        return true;

    search->bypasses =
        task_reserve(task, search->bypasses, (size_t) in.count * out.count, sizeof(Bypass));
    if (!task_ok(task))
        return false;

    sort_by_cost(in);
    sort_by_cost(out);
    for (uint32_t i = 0; i < in.count; i++)
        plan_from(search, via, &in.arcs[i], out, limits);
    return true;
}
