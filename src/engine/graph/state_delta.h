/*
 * Lays changes over a StateSpace, as delta.h does over a graph.  The result points into the space
 * below it, and into memory that the task keeps until it ends.
 */
#ifndef BYWAY_STATE_DELTA_H
#define BYWAY_STATE_DELTA_H

#include "engine/graph/delta.h"
#include "engine/graph/states.h"

/* All that has happened since a space was stored, in any order */
typedef struct Changes
{
    uint32_t edge_count;
    const Change *edges;
    RuleSet rules;
} Changes;

/* False as for delta_apply(), or if a rule has gone that is not there. */
extern bool states_apply(Task *task, const StateSpace *stored, bool directed,
                         const Changes *changes, StateSpace *result);

/* Closes arcs of the roads.  That can make dead ends, and so allow U-turns. */
extern bool states_avoid(Task *task, const StateSpace *space, Vector arc_ids, StateSpace *result);

#endif
