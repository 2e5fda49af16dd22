/*
 * CH potentials (Strasser and Zeitz 2021).
 *
 * A vertex's estimate is its distance to the end in the old graph plus the gains, which is a lower
 * bound and is exact wherever no dearer arc is in the way.
 *
 * One climb from the end finds all the descents.  A vertex's estimate is then the best of its own
 * descent and its higher neighbours' estimates, which are worked out on demand and kept.  A gain
 * that improves on its tail's estimate makes that tail a further origin of the climb.
 */
#include "engine/guided/estimate.h"

#include "engine/cch/metric.h"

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

static void
work_out_on_ladder(const Ladder *ladder, Search *search, Vertex rank)
{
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
}

/* In an elimination tree, higher neighbours are ancestors, so from the top down all are known. */
static void
work_out_on_tree(const Metric *metric, Search *search, Vertex rank)
{
    const Topology *topology = &metric->topology;
    Memo *memos = search->memos;
    uint32_t depth = 0;

    for (; rank != NO_VERTEX && open_estimate(search, rank); rank = topology_parent(topology, rank))
    {
        __builtin_prefetch(metric->costs + topology->first[rank]);
        search->stack[depth++] = rank;
    }
    while (depth > 0)
    {
        Vertex vertex = search->stack[--depth];
        const Vertex *heads = topology_heads(topology, vertex);
        const CostPair *row = metric_row(metric, vertex);
        Cost best = memos[vertex].cost;

        /* The parent's estimate is the last to be ready. */
        for (uint32_t i = topology_degree(topology, vertex); i-- > 0;)
            best = cost_min(best, row[i].way[FORWARD] + memos[heads[i]].cost);
        memos[vertex].cost = best;
    }
}

void
estimate_work_out(const Ladder *ladder, Search *search, Vertex rank)
{
    if (ladder->metric != NULL && rank < ladder->rank_count)
        work_out_on_tree(ladder->metric, search, rank);
    else
        work_out_on_ladder(ladder, search, rank);
}

/* Each round takes in one more gain of every path, as in the algorithm of Bellman and Ford. */
bool
estimates_prepare(const Guide *guide, const Graph *graph, Search *search, Vertex end)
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
            Vertex tail = rank_of(ladder, graph, graph_tail(graph, gain->link));
            Cost offer =
                gain->cost + estimate_for(ladder, search, rank_of(ladder, graph, gain->head));

            if (offer < estimate_for(ladder, search, tail))
                frontier_relax(&search->climb, tail, offer, NO_VERTEX);
        }
        if (guide->gains.count > 0 && !task_proceed(search->task, "searching", 0))
            return false;
    }
    return true;
}
