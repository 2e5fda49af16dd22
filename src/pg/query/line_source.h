/*
 * Decides which lines a query gets: the stored ones, those with the logged changes, or a private
 * copy.
 */
#ifndef BYWAY_LINE_SOURCE_H
#define BYWAY_LINE_SOURCE_H

#include "engine/geo/roadmap.h"
#include "pg/host.h"
#include "pg/query/statement.h"

/* An error unless the graph has a geometry column. */
extern void line_source_check(const GraphDef *def);

/*
 * As the current user sees them under the active snapshot, or an error if that takes more rights.
 * They last as long as the current memory context, in which `use` must be pinned.
 */
extern const Lines *line_source_get(GraphUse *use);

/* Gives a map the costs of namesakes that this statement has looked up already. */
extern void line_source_recall_costs(const GraphUse *use, RoadMap *map);

/* Looks up those that it wants, in the table.  That can run users' code.  The task is the map's. */
extern void line_source_supply_costs(GraphUse *use, ServerTask *task, RoadMap *map);

#endif
