/*
 * Decides what answers a query: which copy of the graph, and which method.
 */
#ifndef BYWAY_ROUTER_H
#define BYWAY_ROUTER_H

#include "engine/base/vector.h"
#include "engine/queries/planner.h"
#include "pg/query/statement.h"

typedef struct Router
{
    const char *graph_name;
    const StateSpace *space;
    const Graph *roads; /* of that */
    SearchPlan plan;    /* for its states */
    uint32 extent;      /* as from method_extent() */
    bool stale;         /* it does not reflect the table */
} Router;

/*
 * `requested` is NULL for "auto", which passes over the indexes that do not serve the need.  The
 * result lasts as long as the current memory context.
 */
extern const Router *router_choose(const text *graph_name, const Method *requested, Need need);

/* A router like it, with some edges closed, and some single arcs */
extern const Router *router_avoid(const Router *router, const int64_t *edge_ids, int count,
                                  Vector arc_ids);

/* NO_VERTEX if the graph has no such vertex and that is allowed; else an error. */
extern Vertex router_find_vertex(const Router *router, int64 id, bool missing_ok);

static inline Finder
router_finder(const Router *router)
{
    return plan_finder(&router->plan);
}

#endif
