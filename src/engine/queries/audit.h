/*
 * Spot checks of an index against plain shortest-path trees.
 */
#ifndef BYWAY_AUDIT_H
#define BYWAY_AUDIT_H

#include "engine/search/method.h"

typedef struct Fault
{
    Vertex start; /* of the roads */
    Vertex end;
    Cost expected;
    Cost found;
    bool route_is_broken; /* the cost is right, but its route is no path of that cost */
} Fault;

/*
 * Tries `samples` pairs of vertices, the same ones each time.  True if one is answered wrongly;
 * false if none is, or if the task has failed.
 */
extern bool audit_find_fault(Task *task, const Method *method, const void *view,
                             const StateSpace *space, uint32_t samples, Fault *fault);

/* Do the route's arcs, all of a stored graph, join up to `end` and lead from one cost to the other?
 */
extern bool audit_is_path(const Route *route, Vertex end, Cost at_start, Cost cost);

#endif
