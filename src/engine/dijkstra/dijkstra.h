/*
 * Dijkstra's algorithm (1959), from the start alone or from both ends: two methods that need no
 * index, and the loop of all those that search the graph itself.
 *
 * A route that is cheaper than the two radii together has each of its vertices settled on one side
 * or the other, and was seen where the sides touch.  So the search ends when the radii add up to
 * the best cost, and not when the sides first meet.  The one-sided search is the case in which the
 * backward radius stays 0: it ends as soon as nothing queued is nearer than the end.
 */
#ifndef BYWAY_DIJKSTRA_H
#define BYWAY_DIJKSTRA_H

#include "engine/method.h"

extern const Method dijkstra_method;
extern const Method bidirectional_method;

/*
 * `scan` may leave out any arcs, as long as one shortest path remains for both sides.  If it adds
 * estimates to the keys, `head_start` is what a route costs more than its two keys at any vertex.
 * Such keys are rounded, so the search goes on until they are `stretch` times the best cost.
 */
static ALWAYS_INLINE bool
dijkstra_run(Search *search, Vertex start, Vertex end, bool both_ends, Cost head_start,
             double stretch, ScanStep scan, const void *context)
{
    const Frontier *forward = &search->frontiers[FORWARD];
    const Frontier *backward = &search->frontiers[BACKWARD];

    search_begin(search, start, end);
    while (frontier_radius(forward) + frontier_radius(backward) + head_start <
           search->cost * stretch)
    {
        /* The side with the smaller queue is in the thinner part of the network. */
        Direction side =
            both_ends && backward->queue_size < forward->queue_size ? BACKWARD : FORWARD;

        scan(context, search, side, search_settle(search, side));
        if (!task_step(search->task, "searching", search->settled, UINT64_MAX))
            return false;
    }
    return true;
}

/* The StepLink of a search on the graph itself */
extern Link dijkstra_step_link(const void *graph, Direction direction, Vertex parent,
                               Vertex vertex);

/* Operations for any method that uses dijkstra_run() */
extern bool dijkstra_unpack(const void *view, const Graph *graph, Search *search, Vertex start);
extern Link dijkstra_arrival(const void *view, const Graph *graph, const Search *search,
                             Direction direction, Vertex vertex);

#endif
