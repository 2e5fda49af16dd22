/*
 * What queries need to know about a graph, looked up once for all calls in a statement.
 */
#ifndef BYWAY_STATEMENT_H
#define BYWAY_STATEMENT_H

#include "engine/guided/guided.h"
#include "pg/store/state.h"

/* What a query wants of an index */
typedef enum Need
{
    NEED_ROUTE,
    NEED_COST,
    NEED_AVOID,
    NEED_MANY_ENDS,
    NEED_MANY_COSTS,
    NEED_COUNT
} Need;

/* A graph to search, and how */
typedef struct Router
{
    const char *graph_name;
    const Graph *graph;
    const Method *method;
    const void *index; /* the method's view, unless it is guided */
    Guide guide;
    bool stale; /* it does not reflect the table */
} Router;

/* A router that router.c keeps for the next query of the same kind */
typedef struct Choice
{
    const Method *requested;
    uint64 last_turn; /* in which it is valid; 0 if there is none */
    Router router;
} Choice;

typedef struct GraphUse
{
    GraphState *state;
    bool sees_all_rows;
    uint64 serial; /* differs for each statement and graph */
    Choice choices[NEED_COUNT];
} GraphUse;

extern void statement_init(void);

/*
 * The graph under the active snapshot, for a user who may read it; else an error.  The result
 * lasts until the next call.
 */
extern GraphUse *statement_use_graph(const text *name);

#endif
