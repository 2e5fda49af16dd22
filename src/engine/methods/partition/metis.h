/*
 * The one place that calls METIS (Karypis and Kumar 1998), which is not a polite library.
 */
#ifndef BYWAY_METIS_H
#define BYWAY_METIS_H

#include "engine/graph/undirected.h"

/* Cuts into at most `part_count` parts of similar size, across few edges.  Fills in `parts`. */
extern bool metis_partition(Task *task, const UndirectedGraph *undirected, uint32_t part_count,
                            uint32_t *parts);

/* Sets sides[v] to 0 or 1, or to 2 for the few vertices that keep those two halves apart. */
extern bool metis_separate(Task *task, const UndirectedGraph *undirected, uint32_t *sides);

/* Lists the vertices in an order of nested dissection.  Cannot be stopped: give it small graphs. */
extern bool metis_dissect(Task *task, const UndirectedGraph *undirected, Vertex *order);

#endif
