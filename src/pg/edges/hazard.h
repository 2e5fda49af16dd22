/*
 * Is it safe to read a graph's edges during a parallel query?
 *
 * byway's query functions are PARALLEL SAFE, but reading the edges may run a user's view or
 * policies, or reach a temporary or foreign table, and the planner knows nothing of that.
 */
#ifndef BYWAY_HAZARD_H
#define BYWAY_HAZARD_H

#include "pg/catalog/definition.h"

/* A quick test, which takes no lock.  If it is false, so are the others. */
extern bool hazard_is_possible(const GraphDef *def);

/* Would the current user's reading do anything that a parallel worker must not? */
extern bool hazard_exists(const GraphDef *def);

/* Raises an error if this process is in a parallel query, and must not read the edges there. */
extern void hazard_check(const GraphDef *def);

#endif
