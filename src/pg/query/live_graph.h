/*
 * A stored graph with the logged changes laid over it, and an index that follows them.
 *
 * A backend keeps these across statements and transactions.  They are known by which log entries
 * went into them, so a rollback, to a savepoint too, outdates them like any other change.
 */
#ifndef BYWAY_LIVE_GRAPH_H
#define BYWAY_LIVE_GRAPH_H

#include "pg/query/statement.h"

/* The results last until the next call. */

/* The table as the active snapshot sees it, or NULL if the log cannot tell. */
extern const Graph *live_graph_get(const GraphUse *use, const StoredImage *stored);

/*
 * The same for the graph of a hierarchy.  `view` gets the hierarchy, adapted if it can be, and
 * `gains` what it still lacks besides dearer arcs.
 */
extern const Graph *live_graph_with_index(const GraphUse *use, const StoredImage *index,
                                          const void **view, Gains *gains);

/* Gives back the memory of those whose images are no longer mapped. */
extern void live_graph_sweep(void);

#endif
