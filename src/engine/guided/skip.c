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
#include "engine/guided/skip.h"

#include "engine/dijkstra/dijkstra.h"
#include "engine/guided/course.h"
#include "engine/guided/estimate.h"

typedef struct Scene
{
    const Ladder *ladder;
    const Graph *graph;
} Scene;

/* An overlay's own vertices have no rows. */
static inline bool
is_doubtful(const Metric *metric, const Search *search, Vertex rank)
{
    return rank >= metric->topology.vertex_count || (search->marks[rank / 64] >> rank % 64 & 1);
}

static void
cast_doubt(const Ladder *ladder, const Graph *graph, Search *search, Vertex vertex)
{
    for (Vertex rank = rank_of(ladder, graph, vertex); !is_doubtful(ladder->metric, search, rank);
         rank = topology_parent(&ladder->metric->topology, rank))
        search->marks[rank / 64] |= UINT64_C(1) << rank % 64;
}

/* An adapted hierarchy has taken in the lowest overlay, but for the gains. */
static bool
find_doubts(const Guide *guide, const Graph *graph, Search *search)
{
    const Ladder *ladder = &guide->ladder;

    assert(graph->overlay != NULL);
    memset(search->marks, 0, (ladder->rank_count / 64 + 1) * sizeof(uint64_t));
    for (const Overlay *overlay = graph->overlay;
         overlay != NULL && (overlay->below != NULL || ladder->metric->adaptation == NULL);
         overlay = overlay->below)
    {
        for (uint32_t i = 0;
             i < overlay->touched_count && task_step(search->task, "searching", i, UINT32_MAX); i++)
            cast_doubt(ladder, graph, search, overlay->touched[i]);
    }
    for (uint32_t i = 0; i < guide->gains.count; i++)
    {
        cast_doubt(ladder, graph, search, graph_tail(graph, guide->gains.links[i]));
        cast_doubt(ladder, graph, search, graph_arc(graph, guide->gains.links[i])->head);
    }
    return task_ok(search->task);
}

static inline Vertex
vertex_of(const Metric *metric, const Graph *graph, Vertex rank)
{
    uint32_t rank_count = metric->topology.vertex_count;

    return rank < rank_count ? metric->vertices[rank]
                             : graph_stored_vertices(graph) + (rank - rank_count);
}

static ALWAYS_INLINE void
enqueue(const Ladder *ladder, Search *search, Direction side, Vertex rank, Cost cost)
{
    frontier_enqueue(&search->frontiers[side], rank,
                     side == FORWARD ? cost + estimate_for(ladder, search, rank) : cost);
}

/* Unless `queues_all`, the caller will come to the heads that are not doubtful by itself. */
static ALWAYS_INLINE void
scan_row(const Ladder *ladder, Search *search, Direction side, Vertex rank, bool queues_all)
{
    const Metric *metric = ladder->metric;
    const Vertex *heads = topology_heads(&metric->topology, rank);
    const CostPair *row = metric_row(metric, rank);
    uint32_t degree = topology_degree(&metric->topology, rank);
    Frontier *frontier = &search->frontiers[side];
    Cost here = frontier_cost(frontier, rank);

    for (uint32_t i = 0; i < degree; i++)
    {
        Cost cost = here + row[i].way[side];

        if (frontier_lower(frontier, heads[i], cost, rank) &&
            (queues_all || is_doubtful(metric, search, heads[i])))
            enqueue(ladder, search, side, heads[i], cost);
    }
    search->relaxed += degree;
}

static ALWAYS_INLINE void
scan_own_arcs(const Scene *scene, Search *search, Direction side, Vertex rank, Vertex vertex)
{
    Frontier *frontier = &search->frontiers[side];
    ArcRange arcs = graph_arcs(scene->graph, side, vertex);
    Cost here = frontier_cost(frontier, rank);

    for_each_in (arc, arcs)
    {
        Vertex head = rank_of(scene->ladder, scene->graph, arc->head);

        if (frontier_lower(frontier, head, here + arc->cost, rank))
            enqueue(scene->ladder, search, side, head, here + arc->cost);
    }
    search->relaxed += arcs.end - arcs.begin;
}

static ALWAYS_INLINE void
scan(const void *context, Search *search, Direction side, Vertex rank)
{
    const Scene *scene = context;
    const Metric *metric = scene->ladder->metric;

    if (!is_doubtful(metric, search, rank))
        scan_row(scene->ladder, search, side, rank, true);
    else if (vertex_of(metric, scene->graph, rank) != NO_VERTEX)
        scan_own_arcs(scene, search, side, rank, vertex_of(metric, scene->graph, rank));
}

/* Climbs from an origin to the doubtful vertices, in the order of the tree, and queues those. */
static bool
leave_subtree(const Ladder *ladder, Search *search, Direction side, Vertex rank)
{
    if (!is_doubtful(ladder->metric, search, rank))
        frontier_settle(&search->frontiers[side]);
    for (; !is_doubtful(ladder->metric, search, rank);
         rank = topology_parent(&ladder->metric->topology, rank))
    {
        if (frontier_cost(&search->frontiers[side], rank) == INFINITE_COST)
            continue;
        scan_row(ladder, search, side, rank, false);
        search_meet(search, rank);
        if (!task_step(search->task, "searching", ++search->settled, UINT64_MAX))
            return false;
    }
    return true;
}

bool
skip_find(const Guide *guide, const Graph *graph, Search *search, Vertex start, Vertex end)
{
    const Ladder *ladder = &guide->ladder;
    Vertex from = rank_of(ladder, graph, start);
    Vertex to = rank_of(ladder, graph, end);

    search_begin(search, from, to);
    return find_doubts(guide, graph, search) && estimates_prepare(guide, graph, search, end) &&
           leave_subtree(ladder, search, BACKWARD, to) &&
           leave_subtree(ladder, search, FORWARD, from) &&
           course_run(search, scan, &(Scene){ladder, graph});
}

Step
skip_step(const Metric *metric, const Graph *graph, const Search *search, Direction side,
          Vertex rank)
{
    Vertex parent = search_parent(search, side, rank);

    if (!is_doubtful(metric, search, parent))
        return step_upwards(metric, graph, search, side, rank);
    return (Step){dijkstra_step_link(graph, side, vertex_of(metric, graph, parent),
                                     vertex_of(metric, graph, rank)),
                  STEP_LINK};
}
