/*
 * A stored graph with the logged changes laid over it, and an index that follows them.
 *
 * A backend keeps these across statements and transactions.  They are known by which log entries
 * went into them, so a rollback, to a savepoint too, outdates them like any other change.
 */
#ifndef BYWAY_LIVE_GRAPH_H
#define BYWAY_LIVE_GRAPH_H

#include "pg/query/statement.h"

/* The results are pinned in the current memory context. */

/* The table as the active snapshot sees it, or NULL if the log cannot tell. */
extern const StateSpace *live_graph_get(const GraphUse *use, const StoredImage *stored);

/* The same for the lines, with their own GraphUse */
extern const Lines *live_graph_lines(const GraphUse *use, const StoredImage *stored);

/*
 * The same for the graph of a hierarchy.  `view` gets the hierarchy, partially customized if it can
 * be, and `uncovered` what it still lacks besides dearer arcs.
 */
extern const StateSpace *live_graph_with_index(const GraphUse *use, const StoredImage *index,
                                               const void **view, UncoveredArcs *uncovered);

#endif
