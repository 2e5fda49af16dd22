/*
 * A backend's own copy of a graph, for when no stored one is right for its query.
 */
#ifndef BYWAY_PRIVATE_GRAPH_H
#define BYWAY_PRIVATE_GRAPH_H

#include "pg/query/statement.h"

/*
 * The graph as the current user sees it under the active snapshot.  It lasts until the next call.
 * Reading the table can run users' code, and that other queries, so `use` may be gone afterwards.
 */
extern const Graph *private_graph_get(const GraphUse *use, bool write_in_flight);

/*
 * For the copy that private_graph_get() has just returned: an index of a customizable method, made
 * with the topology of the stored one.
 */
extern const void *private_graph_index(const GraphState *state, const StoredImage *index);

/* Of the same copy.  Never the same for two copies, nor as a mapping_serial(). */
extern uint64 private_graph_serial(int32 graph);

/* Gives back the memory of a graph's copy, if there is one. */
extern void private_graph_discard(int32 graph);

#endif
