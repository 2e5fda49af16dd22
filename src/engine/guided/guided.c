/*
 * A* with CH potentials (Strasser and Zeitz 2021).
 *
 * A vertex's estimate is its distance to the end in the old graph plus the gains, which is a lower
 * bound and is exact wherever no dearer arc is in the way.  So the search walks straight along the
 * route, and spreads out only as far as the changes force it to.
 *
 * One climb from the end finds all the descents.  A vertex's estimate is then the best of its own
 * descent and its higher neighbours' estimates, which are worked out on demand and kept.  A gain
 * that improves on its tail's estimate makes that tail a further origin of the climb.
 */
#include "engine/guided/guided.h"

#include "engine/dijkstra/dijkstra.h"

/*
 * If the changes have cut the end off, the search would cover the whole graph.  A plain search from
 * the end notices that, and takes one step for so many.
 */
#define STEPS_PER_PROBE 8

/* An overlay's own vertices count as part of the core. */
static Vertex
rank_of(const Ladder *ladder, const Graph *graph, Vertex vertex)
{
    uint32_t stored = graph_stored_vertices(graph);

    return vertex < stored ? ladder->rank[vertex] : ladder->rank_count + (vertex - stored);
}

/* Makes `rank` known as far as its own descent goes.  False if it was known already. */
static inline bool
open_estimate(Search *search, Vertex rank)
{
    if (search_has_memo(search, rank))
        return false;
    search->memos[rank] = (Memo){frontier_cost(&search->climb, rank), 0, search->round};
    return true;
}

/* Takes in the higher neighbours up to one that is not known yet, which it opens and returns. */
static inline Vertex
improve_estimate(const Ladder *ladder, Search *search, Vertex rank)
{
    Memo *estimate = &search->memos[rank]; /* its number is that of the rungs done */
    Rungs rungs = ladder->rungs(ladder->view, FORWARD, rank);
    Cost best = estimate->cost;

    for (uint32_t i = estimate->number; i < rungs.count; i++)
    {
        Vertex head = rung_head(rungs, i);

        if (!search_has_memo(search, head) && rung_cost(rungs, i) >= best)
            continue;
        if (open_estimate(search, head) && head < ladder->core_start)
        {
            estimate->cost = best;
            estimate->number = i;
            return head;
        }
        best = cost_min(best, rung_cost(rungs, i) + search->memos[head].cost);
    }
    estimate->cost = best;
    return NO_VERTEX;
}

static Cost
estimate_for(const Ladder *ladder, const Graph *graph, Search *search, Vertex vertex)
{
    Vertex rank = rank_of(ladder, graph, vertex);
    uint32_t depth = 0;

    if (open_estimate(search, rank) && rank < ladder->core_start)
        search->stack[depth++] = rank;
    while (depth > 0)
    {
        Vertex higher = improve_estimate(ladder, search, search->stack[depth - 1]);

        if (higher != NO_VERTEX)
            search->stack[depth++] = higher;
        else
            depth--;
    }
    return search->memos[rank].cost;
}

/* Each round takes in one more gain of every path, as in the algorithm of Bellman and Ford. */
static bool
prepare_estimates(const Guide *guide, const Graph *graph, Search *search, Vertex end)
{
    const Ladder *ladder = &guide->ladder;

    frontier_begin(&search->climb, rank_of(ladder, graph, end));
    while (search->climb.queue_size > 0)
    {
        if (!ladder_climb(ladder, BACKWARD, &search->climb, search->task))
            return false;
        search_forget_memos(search);
        for (uint32_t i = 0; i < guide->gains.count; i++)
        {
            const Arc *gain = graph_arc(graph, guide->gains.links[i]);
            Vertex tail = graph_tail(graph, gain->link);
            Cost offer = gain->cost + estimate_for(ladder, graph, search, gain->head);

            if (offer < estimate_for(ladder, graph, search, tail))
                frontier_relax(&search->climb, rank_of(ladder, graph, tail), offer, NO_VERTEX);
        }
        if (guide->gains.count > 0 && !task_proceed(search->task, "searching", 0))
            return false;
    }
    return true;
}

static void
scan_towards_end(const Ladder *ladder, const Graph *graph, Search *search, Vertex vertex)
{
    Frontier *frontier = &search->frontiers[FORWARD];
    ArcRange arcs = graph_arcs(graph, FORWARD, vertex);
    Cost cost = frontier_cost(frontier, vertex);

    for_each_in (arc, arcs)
    {
        if (frontier_lower(frontier, arc->head, cost + arc->cost, vertex))
            frontier_enqueue(frontier, arc->head,
                             cost + arc->cost + estimate_for(ladder, graph, search, arc->head));
    }
    search->relaxed += arcs.end - arcs.begin;
}

static bool
guided_find(const void *view, const Graph *graph, Search *search, Vertex start, Vertex end)
{
    const Guide *guide = view;

    search_begin(search, start, end);
    if (!prepare_estimates(guide, graph, search, end))
        return false;

    while (frontier_radius(&search->frontiers[FORWARD]) < search->cost &&
           search->frontiers[BACKWARD].queue_size > 0)
    {
        Direction side =
            search->settled % STEPS_PER_PROBE == STEPS_PER_PROBE - 1 ? BACKWARD : FORWARD;
        Vertex vertex = search_settle(search, side);

        if (side == FORWARD)
            scan_towards_end(&guide->ladder, graph, search, vertex);
        else
            search_scan(search, side, graph_arcs(graph, side, vertex), vertex);

        /* Rounding can have a vertex settled many times, so there is no telling the progress. */
        if (!task_step(search->task, "searching", search->settled, UINT64_MAX))
            return false;
    }
    return true;
}

bool
guided_find_gains(Task *task, const Graph *graph, Gains *gains)
{
    const Overlay *overlay = graph->overlay;
    Link *links = task_alloc(task, overlay->added_count, sizeof(Link));

    *gains = (Gains){0, links};
    for (uint32_t i = 0; links != NULL && i < overlay->added_count; i++)
    {
        const LooseArc *arc = &overlay->added[i];
        const Arc *old = NULL;

        if (arc->tail < graph_stored_vertices(graph))
            old = arcs_find(adjacency_arcs(&graph->adjacency[FORWARD], arc->tail), arc->head);
        if (overlay->added_arcs[i].cost < (old != NULL ? old->cost : INFINITE_COST) &&
            arc->tail != arc->head)
            links[gains->count++] = graph->arc_count + i;
    }
    return task_ok(task);
}

static Ladder
guided_ladder(const void *view)
{
    return ((const Guide *) view)->ladder;
}

const Method guided_method = {
    .name = "guided",
    .find = guided_find,
    .unpack = dijkstra_unpack,
    .arrival = dijkstra_arrival,
    .ladder = guided_ladder,
};
