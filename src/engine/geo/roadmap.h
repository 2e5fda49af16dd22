/*
 * Lines together with a graph: which arcs a row has, and which row an arc is.
 *
 * The two are matched by id, source and target.  Rows that have all three in common but not their
 * lines are *namesakes*, and only their costs tell which arcs are whose.  Lines have no costs, so
 * those of namesakes must be supplied.  Whatever meets one without them notes it as wanted, and its
 * result is void: supply them, and ask again.
 */
#ifndef BYWAY_ROADMAP_H
#define BYWAY_ROADMAP_H

#include "engine/base/vector.h"
#include "engine/geo/lines.h"
#include "engine/queries/edge_point.h"

typedef struct RowCosts
{
    uint64_t hash; /* the row's */
    Cost cost[2];  /* by Direction, as its arcs have them; infinite where it has none */
} RowCosts;

/* Start with zeros after the space. */
typedef struct RoadMap
{
    Task *task;
    const Lines *lines;
    const StateSpace *space;
    uint32_t supplied_count;
    const RowCosts *supplied; /* by hash */
    Vector wanted;            /* rows */
    Vector closed;            /* in order: rows whose arcs this query avoids */
} RoadMap;

/* An edge point on a row, but for its fraction.  False if the row is closed both ways. */
extern bool roadmap_locate(RoadMap *map, uint32_t row, EdgePoint *point);

/* The same, but for a namesake it will do if any of them is open, and nothing is wanted. */
extern bool roadmap_locate_roughly(const RoadMap *map, uint32_t row, EdgePoint *point);

/* Goes through the rows that an arc may be: one, unless namesakes cost the same or it has none. */
typedef struct ArcRows
{
    RoadMap *map;
    LooseArc arc;
    RowCursor cursor;
    bool is_over;
} ArcRows;

/* For up to PREFETCH_BATCH arcs whose rows are wanted next */
extern void roadmap_prefetch(const RoadMap *map, const LooseArc *arcs, uint32_t count);

extern ArcRows roadmap_rows_of(RoadMap *map, LooseArc arc);

/* NO_ROW after the last. */
extern uint32_t arc_rows_next(ArcRows *rows);

/* Sorts `closed`, and adds the arcs that no other row has.  False if the task has failed. */
extern bool roadmap_list_closed_arcs(RoadMap *map, Vector *arc_ids);

static inline uint32_t
edge_point_row(const EdgePoint *point)
{
    return point->row - 1;
}

#endif
