/*
 * Runs a parallel plan without workers if they could give wrong answers about a graph.
 *
 * That is decided at each execution, not by the planner.  So it holds for a cached plan too,
 * whatever has become of the user, the policies or the graph since it was made.
 */
#ifndef BYWAY_PARALLEL_PLANS_H
#define BYWAY_PARALLEL_PLANS_H

#include "nodes/supportnodes.h"

extern void parallel_plans_init(void);

/* The planner has come across a call of a function whose first argument names a graph. */
extern void parallel_plans_note_call(const SupportRequestSimplify *request);

#endif
