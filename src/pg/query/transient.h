/*
 * Indexes that are built in the backend and never stored.  It keeps the last few.
 */
#ifndef BYWAY_TRANSIENT_H
#define BYWAY_TRANSIENT_H

#include "pg/catalog/definition.h"

/*
 * The method's view for a graph, pinned.  `space` is a value of the cache, without a delta.  The
 * options are those of the graph's index of that method, if it has one, and `previous` is as in a
 * BuildInput.  Reading coordinates can run users' code.
 */
extern const void *transient_view(const GraphDef *def, const Method *method,
                                  const StateSpace *space, const void *previous);

#endif
