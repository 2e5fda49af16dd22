/*
 * Expands a graph of roads into states, for an image.  As with the roads, the order of the rows has
 * no say.
 */
#ifndef BYWAY_EXPANSION_H
#define BYWAY_EXPANSION_H

#include "engine/graph/points.h"
#include "engine/graph/states.h"

/* The images of a StateSpace, in one block that the task owns.  No cost may be negative. */
extern bool expansion_build(Task *task, const Graph *roads, TurnPolicy policy, const RuleSet *rules,
                            Image *block);

/* For each state, the point of the vertex that it is at.  The task owns them. */
extern Point *expansion_points(Task *task, const StateSpace *space, const Point *of_vertices);

/*
 * For each state, a number that it shares with those whose last arcs join the same two vertices.
 * The numbers have no gaps.  The task owns them.
 */
extern Vertex *expansion_streets(Task *task, const StateSpace *space);

#endif
