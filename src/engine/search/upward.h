/*
 * Any kind of hierarchy, for the searches that need its distances but not its routes.
 *
 * Between any two vertices some shortest path climbs to higher ranks, wanders in the core if there
 * is one, and descends.  The arcs by which a search climbs from a vertex are its upward arcs.
 */
#ifndef BYWAY_UPWARD_H
#define BYWAY_UPWARD_H

#include "engine/search/shortcuts.h"

typedef struct UpwardGraph
{
    const Vertex *rank; /* by vertex of the stored graph */
    uint32_t rank_count;
    Vertex core_start;
    Adjacency arcs[2]; /* by Direction */

    /*
     * NULL, or by rank: 0, or else 1 + the place in `own_costs` of what its arcs cost instead.
     * Each has a cost for either direction there.
     */
    const uint32_t *own_starts;
    const Cost *own_costs;

    /* It has one of these: its vertices by rank, or what the ids of its arcs stand for. */
    const Vertex *vertices;
    const Shortcut *shortcuts;

    /* Some turn states share a rank.  Its distances hold only between foldable terminals. */
    bool is_folded;
} UpwardGraph;

static ALWAYS_INLINE ArcRange
upward_arcs(const UpwardGraph *upward, Direction direction, Vertex rank)
{
    ArcRange arcs = adjacency_arcs(&upward->arcs[direction], rank);

    if (upward->own_starts == NULL || upward->own_starts[rank] == 0)
        return arcs;
    return (ArcRange){0,
                      arcs.end - arcs.begin,
                      {arcs.arrays.heads + arcs.begin,
                       upward->own_costs + 2 * (size_t) (upward->own_starts[rank] - 1) + direction,
                       NULL, 1, 2}};
}

/* A vertex of the graph that has this rank.  It may be NO_VERTEX for one at the very top. */
extern Vertex upward_vertex(const UpwardGraph *upward, const Graph *graph, Vertex rank);

/*
 * Climbs until no rank is queued.  Those beyond the upward graph have no upward arcs.  `task` is
 * asked whether to go on, unless it is NULL.
 */
extern bool upward_climb(const UpwardGraph *upward, Direction direction, Frontier *frontier,
                         Task *task);

/*
 * The query of Geisberger, Sanders, Schultes and Delling (2008), in which both ends only climb.
 * One may have to climb the whole route, and so goes on until its own radius reaches the best cost.
 */
static ALWAYS_INLINE void
upward_search(const Vertex *rank, Search *search, ScanStep scan, const void *context)
{
    const Frontier *frontiers = search->frontiers;

    search_begin(search, rank);
    do
    {
        Direction side =
            frontier_radius(&frontiers[BACKWARD]) < frontier_radius(&frontiers[FORWARD]) ? BACKWARD
                                                                                         : FORWARD;

        if (frontier_radius(&frontiers[side]) >= search->cost)
            return;
        scan(context, search, side, search_settle(search, side));
    } while (search_proceed(search));
}

/*
 * Is a higher vertex a cheaper way to `vertex` than the climb that reached it?  Then the search
 * need not go on from here.  Rounding cannot make this lose a route: whatever leads on from
 * `vertex` can also be reached by climbing from that higher vertex, which has been settled already.
 */
static ALWAYS_INLINE bool
frontier_is_stalled(const Frontier *frontier, ArcRange from_above, Vertex vertex)
{
    Cost cost = frontier_cost(frontier, vertex);
    bool stalled = false;

    for_each_in (arc, from_above)
        stalled |= frontier_cost(frontier, arc->head) + arc->cost < cost;
    return stalled;
}

#endif
