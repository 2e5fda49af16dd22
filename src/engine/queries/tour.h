/*
 * A good order in which to visit some stops, given the costs between them, which need not be
 * symmetric.
 */
#ifndef BYWAY_TOUR_H
#define BYWAY_TOUR_H

#include "engine/base/task.h"
#include "engine/graph/types.h"

/* Up to so many stops, the order is the best there is. */
#define MAX_EXACT_STOPS 12

/* A tour begins at the first stop. */
typedef enum TourEnd
{
    END_AT_FIRST,
    END_AT_LAST,
    END_ANYWHERE
} TourEnd;

/*
 * `costs` has a row for each start, and may have infinities.  Lists each stop once in `order`,
 * without an infinite leg if the costs are those of shortest paths and that can be done.  False if
 * the task has failed.
 */
extern bool tour_order(Task *task, const Cost *costs, uint32_t count, TourEnd end, uint32_t *order);

#endif
