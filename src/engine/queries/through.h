/*
 * A route that passes places one after another, with turn rules in force at each of them.
 */
#ifndef BYWAY_THROUGH_H
#define BYWAY_THROUGH_H

#include "engine/queries/edge_point.h"

/* One way of being at a stop */
typedef struct Passage
{
    uint32_t point_number;     /* in the stop's place; NO_POINT as long as the route has no past */
    uint32_t departure_number; /* the same unless it turns round */
    EdgePoint arrival;
    EdgePoint departure;
    Cost penalty; /* for turning round */

    Cost cost;         /* from the first stop, with that */
    uint32_t previous; /* while they are being planned */
} Passage;

#define NO_POINT UINT32_MAX

/*
 * Chooses the passage of each stop.  The first and the last have NO_POINT, and the last the cost of
 * it all, which may be infinite.  The space must have turns.  False if either task has failed.
 */
extern bool through_plan(Task *task, const Traveller *traveller, const Place *stops, uint32_t count,
                         Passage *passages);

/* Where a leg ends, or with FORWARD where the next begins */
static inline Place
passage_place(const Passage *passage, Place stop, Direction side)
{
    if (passage->point_number == NO_POINT)
        return stop;
    return (Place){1, side == FORWARD ? &passage->departure : &passage->arrival};
}

#endif
