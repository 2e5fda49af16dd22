/*
 * A* with the distances of an outdated hierarchy as its estimates (Strasser and Zeitz 2021).  The
 * search walks straight along the route, and spreads out only as far as the changes force it to.
 * With a customizable hierarchy it can do better still: see skip.c.
 */
#include "engine/guided/guided.h"

#include "engine/dijkstra/dijkstra.h"
#include "engine/guided/course.h"
#include "engine/guided/estimate.h"
#include "engine/guided/skip.h"

typedef struct Scene
{
    const Ladder *ladder;
    const Graph *graph;
} Scene;

static ALWAYS_INLINE void
scan(const void *context, Search *search, Direction side, Vertex vertex)
{
    const Scene *scene = context;
    Frontier *frontier = &search->frontiers[side];
    ArcRange arcs = graph_arcs(scene->graph, side, vertex);
    Cost cost = frontier_cost(frontier, vertex);

    for_each_in (arc, arcs)
    {
        Cost key = cost + arc->cost;

        if (!frontier_lower(frontier, arc->head, key, vertex))
            continue;
        if (side == FORWARD)
            key += estimate_for(scene->ladder, search,
                                rank_of(scene->ladder, scene->graph, arc->head));
        frontier_enqueue(frontier, arc->head, key);
    }
    search->relaxed += arcs.end - arcs.begin;
}

static bool
guided_find(const void *view, const Graph *graph, Search *search, Vertex start, Vertex end)
{
    const Guide *guide = view;

    if (guide->ladder.metric != NULL)
        return skip_find(guide, graph, search, start, end);
    search_begin(search, start, end);
    return estimates_prepare(guide, graph, search, end) &&
           course_run(search, scan, &(Scene){&guide->ladder, graph});
}

static bool
guided_unpack(const void *view, const Graph *graph, Search *search, Vertex start)
{
    const Metric *metric = ((const Guide *) view)->ladder.metric;

    return metric != NULL ? unpack_route(metric, graph, search, start, skip_step)
                          : dijkstra_unpack(NULL, graph, search, start);
}

static Link
guided_arrival(const void *view, const Graph *graph, const Search *search, Direction side,
               Vertex vertex)
{
    const Metric *metric = ((const Guide *) view)->ladder.metric;

    if (metric == NULL)
        return dijkstra_arrival(NULL, graph, search, side, vertex);
    return unpack_last_link(metric, graph, side, skip_step(metric, graph, search, side, vertex));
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
    .unpack = guided_unpack,
    .arrival = guided_arrival,
    .ladder = guided_ladder,
};
