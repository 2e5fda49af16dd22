/*
 * What is within reach on roads with turns.  The search reaches states, and these gather them up.
 */
#ifndef BYWAY_REACH_TURNS_H
#define BYWAY_REACH_TURNS_H

#include "engine/queries/reach.h"
#include "engine/queries/trip.h"

/*
 * reach_find() for origins and an answer that are vertices of the roads.  Each vertex has its least
 * cost, and `arcs` gets, in the same order, the arc by which that comes about and what that step
 * costs.  Both arrays are the task's.  False if that or the search's has failed.
 */
extern bool reach_vertices(Task *task, const Traveller *traveller, Reach *reach, const Arc **arcs);

#endif
