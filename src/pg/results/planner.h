/*
 * Has the planner use a row scan for the functions that name byway._plan_query() as their support.
 */
#ifndef BYWAY_PLANNER_H
#define BYWAY_PLANNER_H

extern void planner_init(void);

#endif
