/*
 * Local search for a round trip with asymmetric costs.
 */
#ifndef BYWAY_TOUR_SEARCH_H
#define BYWAY_TOUR_SEARCH_H

#include "engine/queries/assignment.h"

/*
 * Improves an order of more than a dozen stops, which begins with stop 0, always in the same way.
 * The table has been reduced, from costs of at most twice its count.  False if the task has failed.
 */
extern bool tour_improve(Task *task, const CostTable *table, uint32_t *order);

#endif
