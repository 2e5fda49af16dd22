/*
 * A backend's own copy of a graph or of its lines, for when no stored one is right for its query.
 */
#ifndef BYWAY_PRIVATE_GRAPH_H
#define BYWAY_PRIVATE_GRAPH_H

#include "pg/edges/reader.h"
#include "pg/query/statement.h"

/*
 * The graph as the current user sees it under the active snapshot: a value of the cache, pinned.
 * Reading the table can run users' code.
 */
extern const Contents *private_graph_get(const GraphUse *use, bool has_unlogged_writes);

/* Would each reading in this statement find the same? */
extern bool private_graph_is_steady(const GraphUse *use);

/* Gives back the memory of a graph's copy, if there is one. */
extern void private_graph_discard(int32 graph);

#endif
