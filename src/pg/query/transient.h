/*
 * What a method without a stored index prepares for a graph.  A backend keeps the last few.
 */
#ifndef BYWAY_TRANSIENT_H
#define BYWAY_TRANSIENT_H

#include "pg/catalog/definition.h"

/*
 * The method's view for a graph, whatever overlay it has.  `identity` is never the same for two
 * graph images.  The result lasts until the next call.
 */
extern const void *transient_view(const GraphDef *def, const Method *method, const Graph *graph,
                                  uint64 identity);

/* Is one being prepared?  That reads the table, and so can run users' code. */
extern bool transient_is_busy(void);

#endif
