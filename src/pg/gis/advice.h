/*
 * Tells users what is likely to be wrong with their points, once in a statement.
 */
#ifndef BYWAY_ADVICE_H
#define BYWAY_ADVICE_H

#include "engine/geo/lines.h"
#include "engine/queries/edge_point.h"
#include "pg/gis/postgis.h"
#include "pg/host.h"

/* Warns of a point far outside the lines.  `srid` is the one that it was given with. */
extern void advice_on_point(PostGis *gis, const char *graph_name, const Lines *lines,
                            Position point, int32 srid, const char *name);

/* Gives notice if one of two points without a route is on an island. */
extern void advice_on_missing_route(ServerTask *task, const char *graph_name, const Graph *roads,
                                    const EdgePoint *start, const EdgePoint *end);

#endif
