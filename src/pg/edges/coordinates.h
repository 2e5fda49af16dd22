/*
 * Reads where a graph's vertices lie: from its coordinate columns, else from the ends of its lines.
 */
#ifndef BYWAY_COORDINATES_H
#define BYWAY_COORDINATES_H

#include "pg/edges/scan.h"

/* Raises an error unless the graph has such columns and the current user may select them. */
extern void coordinates_check(const GraphDef *def, const Method *method);

/* After that check: would the current user get the same coordinates as the graph's owner? */
extern bool coordinates_are_owners(const GraphDef *def);

/* A point for each vertex of `graph`, owned by the task.  An error if no row has any. */
extern const Point *coordinates_read(const GraphDef *def, ScanPurpose purpose, const Graph *graph,
                                     ServerTask *task);

#endif
