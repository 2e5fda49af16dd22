/*
 * What queries need to know about a graph, looked up once for all calls in a statement.
 */
#ifndef BYWAY_STATEMENT_H
#define BYWAY_STATEMENT_H

#include "pg/cache.h"
#include "pg/store/state.h"

/* A value of the cache */
typedef struct GraphUse
{
    GraphState *state;
    bool sees_all_rows;
    uint64 serial; /* differs for each statement and graph */

    /* For line_source.c; zeros at first */
    struct GraphUse *lines_use;
    const Lines *lines;
    struct Namesakes *namesakes;
} GraphUse;

extern void statement_init(void);

/* The graph under the active snapshot, for a user who may read it; else an error.  It is pinned. */
extern GraphUse *statement_use_graph(const text *name);

/* The same if it has been looked up already, else NULL.  It is not pinned. */
extern GraphUse *statement_peek_graph(const text *name);

#endif
