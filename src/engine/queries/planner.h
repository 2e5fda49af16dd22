/*
 * Which method answers a query.  The caller says what there is; this goes by capabilities alone.
 */
#ifndef BYWAY_QUERIES_PLANNER_H
#define BYWAY_QUERIES_PLANNER_H

#include "engine/methods/guided/guided.h"
#include "engine/methods/table.h"

/* What a query wants of an index */
typedef enum Need
{
    NEED_ROUTE,
    NEED_COST,
    NEED_AVOID,
    NEED_MANY_ENDS,
    NEED_MANY_COSTS
} Need;

typedef enum IndexState
{
    INDEX_ABSENT,
    INDEX_STALE,
    INDEX_CURRENT
} IndexState;

typedef struct Request
{
    const Method *method; /* NULL leaves the choice to the planner */
    Need need;
    IndexState indexes[MAX_METHODS]; /* in the order of the method table */
} Request;

/* The fastest index that may answer and is current, or else the fastest that may.  NULL if none. */
extern const Method *planner_best_index(const Request *request);

/* Lists the indexes that can help with a graph that has a delta, best first, and counts them. */
extern int planner_indexes_for_delta(const Request *request, const Method *list[MAX_METHODS]);

/* A graph to search, and how */
typedef struct SearchPlan
{
    const Method *method;
    const void *view; /* unless the method is the guided one */
    const Graph *graph;
    Guide guide; /* if it is */
} SearchPlan;

/*
 * For a graph with a delta and a hierarchy of the stored graph, partially customized if it can be.
 * False if the hierarchy lacks too much to be of use.
 */
extern bool plan_with_delta(SearchPlan *plan, const Method *method, const void *view,
                            const Graph *graph, UncoveredArcs uncovered);

extern bool plan_can_avoid(const SearchPlan *plan);

/*
 * Switches to the plan's graph with a further delta, which closes some edges and may add U-turns.
 * False if the task has failed.
 */
extern bool plan_avoid(SearchPlan *plan, Task *task, const Graph *avoiding);

/* May point into the plan. */
static inline Finder
plan_finder(const SearchPlan *plan)
{
    return (Finder){plan->method, plan->method == &guided_method ? &plan->guide : plan->view,
                    plan->graph};
}

#endif
