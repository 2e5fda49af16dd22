/*
 * What the SQL functions for tours share: from a table of costs to rows.
 */
#ifndef BYWAY_SQL_TOUR_H
#define BYWAY_SQL_TOUR_H

#include "pg/host.h"
#include "pg/sql/query.h"

/* The stops are the elements of an array that count. */
typedef struct Tour
{
    const Router *router;
    ServerTask *task;
    uint32 count;
    int32 *numbers; /* their positions in the array, from 1 */
    int64 *nodes;   /* their vertices' ids; NULL if they are points */
    Cost *costs;    /* a row for each start */
} Tour;

/* For an array of so many elements, with no stop yet.  An error if they are too many. */
extern Tour tour_begin(const Router *router, uint32 length);

/* Makes room for the costs, once the stops are known. */
extern void tour_reserve_costs(Tour *tour);

/* Raises any error of its task or of the workspace. */
extern void tour_check(const Tour *tour);

/* Orders the stops as the arguments round_trip and keep_last say, returns the rows, and ends. */
extern void tour_finish(Tour *tour, FunctionCallInfo fcinfo);

#endif
