/*
 * A row of a customizable hierarchy depends only on the arcs of the subtree below it.  So a change
 * that the hierarchy has not taken in casts doubt on the ancestors of its ends, and on no others.
 *
 * The search leaves a doubtful vertex by the graph's own arcs, and any other by its row.  The
 * others form subtrees, all of whose neighbours are doubtful ancestors.  A path that enters one
 * therefore leaves it at a vertex above all that it has passed, and the rows climb there at the
 * same cost. Only the last stretch of a route may descend, and the end's own climb provides for
 * that.
 *
 * This is the query of a multilevel overlay, with the cells that hold a change left open.
 */
#include "engine/methods/guided/skip.h"

#include "engine/methods/dijkstra/dijkstra.h"

/* The scratch */
typedef struct Doubts
{
    uint64_t *marks; /* a bit for each rank */
    const Metric *metric;
    Potentials *potentials;
} Doubts;

static bool
init_doubts(void *scratch, Task *task, uint32_t capacity)
{
    return (((Doubts *) scratch)->marks = task_alloc(task, capacity / 64 + 1, sizeof(uint64_t))) !=
           NULL;
}

static const ScratchKind doubts_kind = {sizeof(Doubts), init_doubts};

/* A delta's own vertices have no rows. */
static inline bool
is_doubtful(const Doubts *doubts, Vertex rank)
{
    return rank >= doubts->metric->topology.vertex_count ||
           (doubts->marks[rank / 64] >> rank % 64 & 1);
}

static void
cast_doubt(Doubts *doubts, Vertex vertex)
{
    const Potentials *potentials = doubts->potentials;

    for (Vertex rank = rank_of(&potentials->guide->upward, potentials->graph, vertex);
         !is_doubtful(doubts, rank); rank = topology_parent(&doubts->metric->topology, rank))
        doubts->marks[rank / 64] |= UINT64_C(1) << rank % 64;
}

/* A partially customized hierarchy has taken in the lowest delta, but for the uncovered arcs. */
static bool
find_doubts(Doubts *doubts)
{
    const Graph *graph = doubts->potentials->graph;
    UncoveredArcs uncovered = doubts->potentials->guide->uncovered;
    Task *task = doubts->potentials->search->task;

    assert(graph->delta != NULL);
    memset(doubts->marks, 0, (doubts->metric->topology.vertex_count / 64 + 1) * sizeof(uint64_t));
    for (const Delta *delta = graph->delta;
         delta != NULL && (delta->below != NULL || doubts->metric->partial == NULL);
         delta = delta->below)
    {
        for (uint32_t i = 0;
             i < delta->touched_count && task_step(task, "searching", i, UINT32_MAX); i++)
            cast_doubt(doubts, delta->touched[i]);
    }
    for (uint32_t i = 0; i < uncovered.count; i++)
    {
        cast_doubt(doubts, graph_tail(graph, uncovered.arc_ids[i]));
        cast_doubt(doubts, graph_arc(graph, uncovered.arc_ids[i]).head);
    }
    return task_ok(task);
}

static inline Vertex
vertex_of(const Metric *metric, const Graph *graph, Vertex rank)
{
    uint32_t rank_count = metric->topology.vertex_count;

    return rank < rank_count ? metric->vertices[rank]
                             : graph_stored_vertices(graph) + (rank - rank_count);
}

static inline Cost
potential_of_rank(const void *potentials, Direction side, Vertex rank)
{
    return side == FORWARD ? potential_for((Potentials *) potentials, rank) : 0;
}

/* Unless `queues_all`, the caller will come to the heads that are not doubtful by itself. */
static ALWAYS_INLINE void
scan_row(const Doubts *doubts, Search *search, Direction side, Vertex rank, bool queues_all)
{
    const Vertex *heads = topology_heads(&doubts->metric->topology, rank);
    const CostPair *row = metric_row(doubts->metric, rank);
    uint32_t degree = topology_degree(&doubts->metric->topology, rank);
    Cost here = frontier_cost(&search->frontiers[side], rank);

    for (uint32_t i = 0; i < degree; i++)
    {
        if (queues_all || is_doubtful(doubts, heads[i]))
            astar_relax(search, side, heads[i], here + row[i].way[side], rank, potential_of_rank,
                        doubts->potentials);
        else
        {
            frontier_lower(&search->frontiers[side], heads[i], here + row[i].way[side], rank);
            search->relaxed++;
        }
    }
}

static ALWAYS_INLINE void
scan(const void *context, Search *search, Direction side, Vertex rank)
{
    const Doubts *doubts = context;
    const Potentials *potentials = doubts->potentials;
    Cost here = frontier_cost(&search->frontiers[side], rank);
    Vertex vertex;

    if (!is_doubtful(doubts, rank))
        scan_row(doubts, search, side, rank, true);
    else if ((vertex = vertex_of(doubts->metric, potentials->graph, rank)) != NO_VERTEX)
    {
        for_each_in (arc, graph_arcs(potentials->graph, side, vertex))
            astar_relax(search, side,
                        rank_of(&potentials->guide->upward, potentials->graph, arc->head),
                        here + arc->cost, rank, potential_of_rank, potentials);
    }
}

/*
 * Climbs from a side's origins to the doubtful vertices, and queues those.  Each origin goes on
 * until it has passed the next, which keeps to the order of the tree.
 */
static bool
leave_subtrees(const Doubts *doubts, Search *search, Direction side)
{
    Frontier *frontier = &search->frontiers[side];
    uint32_t count = sort_distinct(frontier->reached, frontier->reached_count);

    for (uint32_t i = 0; i < count; i++)
    {
        Vertex rank = frontier->reached[i];
        Vertex stop = i + 1 < count ? frontier->reached[i + 1] : NO_VERTEX;

        if (is_doubtful(doubts, rank))
            frontier_enqueue(frontier, rank,
                             frontier_cost(frontier, rank) +
                                 potential_of_rank(doubts->potentials, side, rank));
        for (; rank < stop && !is_doubtful(doubts, rank);
             rank = topology_parent(&doubts->metric->topology, rank))
        {
            if (frontier_cost(frontier, rank) == INFINITE_COST)
                continue;
            scan_row(doubts, search, side, rank, false);
            search_meet(search, rank);
            search->settled++;
            if (!search_proceed(search))
                return false;
        }
    }
    return true;
}

/* Starts one side's frontier afresh, by rank, and queues nothing. */
static void
add_origins(const Potentials *potentials, Direction side)
{
    Frontier *frontier = &potentials->search->frontiers[side];
    Terminal end = potentials->search->ends[side];

    frontier_clear(frontier);
    for (uint32_t i = 0; i < end.count; i++)
        frontier_lower(
            frontier, rank_of(&potentials->guide->upward, potentials->graph, end.origins[i].vertex),
            end.origins[i].cost, origin_mark(i));
}

void
skip_find(Potentials *potentials)
{
    Search *search = potentials->search;
    Doubts *doubts = search_scratch(search, &doubts_kind);

    if (doubts == NULL)
        return;
    doubts->metric = potentials->guide->metric;
    doubts->potentials = potentials;
    for (Direction side = FORWARD; side <= BACKWARD; side++)
        add_origins(potentials, side);
    if (find_doubts(doubts) && leave_subtrees(doubts, search, BACKWARD) &&
        leave_subtrees(doubts, search, FORWARD))
        astar_run(search, ASTAR_PROBING, NO_ROUNDING, scan, doubts);
}

Step
skip_step(const Metric *metric, const Graph *graph, const Search *search, Direction side,
          Vertex rank)
{
    Vertex parent = search_parent(search, side, rank);

    if (!is_doubtful(search_scratch((Search *) search, &doubts_kind), parent))
        return step_upwards(metric, graph, search, side, rank);
    return (Step){dijkstra_step_arc(graph, side, vertex_of(metric, graph, parent),
                                    vertex_of(metric, graph, rank)),
                  STEP_ARC};
}
