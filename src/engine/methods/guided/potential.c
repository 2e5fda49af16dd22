/*
 * CH potentials (Strasser and Zeitz 2021).
 *
 * A vertex's potential is its distance to the end in the old graph plus the uncovered arcs, which
 * is a lower bound and is exact wherever no dearer arc is in the way.
 *
 * One climb from the end finds all the descents.  A vertex's potential is then the best of its own
 * descent and its higher neighbours' potentials, which are worked out on demand and kept.  An
 * uncovered arc that improves on its tail's potential makes that tail a further origin of the
 * climb.
 */
#include "engine/methods/guided/potential.h"

#include "engine/methods/cch/metric.h"

static bool
init_potentials(void *scratch, Task *task, uint32_t capacity)
{
    Potentials *self = scratch;

    return frontier_init_small(&self->climb, task, capacity) &&
           sparse_init(&self->memos, task, capacity, sizeof(Memo));
}

/* Makes `rank` known as far as its own descent goes.  False if it was already, or cannot be. */
static inline bool
open_potential(Potentials *self, Vertex rank)
{
    Memo *memo = potential_memo(self, rank)->is_known ? NULL : sparse_edit(&self->memos, rank);

    if (memo != NULL)
        *memo = (Memo){frontier_cost(&self->climb, rank), 0, true};
    return memo != NULL;
}

/* Takes in the higher neighbours up to one that is not known yet, which it opens and returns. */
static inline Vertex
improve_potential(Potentials *self, Vertex rank)
{
    const UpwardGraph *upward = &self->guide->upward;
    Memo memo = *potential_memo(self, rank);
    ArcRange arcs = upward_arcs(upward, FORWARD, rank);
    Vertex higher = NO_VERTEX;

    for (; arcs.begin + memo.arcs_done < arcs.end; memo.arcs_done++)
    {
        Arc arc = arc_at(&arcs.arrays, arcs.begin + memo.arcs_done);

        if (arc.cost >= memo.cost)
            continue;
        if (open_potential(self, arc.head) && arc.head < upward->core_start)
        {
            higher = arc.head;
            break;
        }
        memo.cost = cost_min(memo.cost, arc.cost + potential_memo(self, arc.head)->cost);
    }
    *potential_memo(self, rank) = memo;
    return higher;
}

static void
work_out_on_upward(Potentials *self, Vertex rank)
{
    Vector *stack = &self->stack;

    if (open_potential(self, rank) && rank < self->guide->upward.core_start)
        vector_push(stack, self->search->task, rank);
    while (stack->count > 0)
    {
        Vertex higher = improve_potential(self, stack->items[stack->count - 1]);

        if (higher != NO_VERTEX)
            vector_push(stack, self->search->task, higher);
        else
            stack->count--;
    }
}

/* In an elimination tree, higher neighbours are ancestors, so from the top down all are known. */
static void
work_out_on_tree(Potentials *self, Vertex rank)
{
    const Metric *metric = self->guide->metric;
    const Topology *topology = &metric->topology;
    Vector *stack = &self->stack;

    for (; rank != NO_VERTEX && open_potential(self, rank); rank = topology_parent(topology, rank))
    {
        __builtin_prefetch(metric->costs + topology->first[rank]);
        vector_push(stack, self->search->task, rank);
    }
    while (stack->count > 0)
    {
        Vertex vertex = stack->items[--stack->count];
        const Vertex *heads = topology_heads(topology, vertex);
        const CostPair *row = metric_row(metric, vertex);
        Cost best = potential_memo(self, vertex)->cost;

        /* The parent's potential is the last to be ready. */
        for (uint32_t i = topology_degree(topology, vertex); i-- > 0;)
            best = cost_min(best, row[i].way[FORWARD] + potential_memo(self, heads[i])->cost);
        potential_memo(self, vertex)->cost = best;
    }
}

void
potential_work_out(Potentials *potentials, Vertex rank)
{
    if (potentials->guide->metric != NULL && rank < potentials->guide->upward.rank_count)
        work_out_on_tree(potentials, rank);
    else
        work_out_on_upward(potentials, rank);
}

/* Each round takes in one more uncovered arc of every path, as in Bellman and Ford's algorithm. */
Potentials *
potential_prepare(const Guide *guide, const Graph *graph, Search *search)
{
    static const ScratchKind kind = {sizeof(Potentials), init_potentials};
    const UpwardGraph *upward = &guide->upward;
    const Frontier *rim = &search->frontiers[BACKWARD];
    Potentials *self = search_scratch(search, &kind);

    if (self == NULL)
        return NULL;
    self->guide = guide;
    self->graph = graph;
    self->search = search;
    frontier_clear(&self->climb);
    for (const QueueEntry *entry = rim->queue; entry < rim->queue + rim->queue_size; entry++)
        frontier_relax(&self->climb, rank_of(upward, graph, entry->vertex), entry->key, NO_VERTEX);

    do
    {
        if (!upward_climb(upward, BACKWARD, &self->climb, search->task))
            return NULL;
        sparse_clear(&self->memos);
        for (uint32_t i = 0; i < guide->uncovered.count; i++)
        {
            Arc arc = graph_arc(graph, guide->uncovered.arc_ids[i]);
            Vertex tail = rank_of(upward, graph, graph_tail(graph, arc.id));
            Cost offer = arc.cost + potential_for(self, rank_of(upward, graph, arc.head));

            if (offer < potential_for(self, tail))
                frontier_relax(&self->climb, tail, offer, NO_VERTEX);
        }
        if (guide->uncovered.count > 0 && !task_proceed(search->task, "searching", 0))
            return NULL;
    } while (self->climb.queue_size > 0);
    return self;
}
