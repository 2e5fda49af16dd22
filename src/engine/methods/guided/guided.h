/*
 * Searches a graph with a delta, guided by a hierarchy that was made without it.
 *
 * This is not in the method table, since it has no index of its own and nobody asks for it by name.
 */
#ifndef BYWAY_GUIDED_H
#define BYWAY_GUIDED_H

#include "engine/methods/guided/guide.h"

/*
 * Each uncovered arc adds to the start of every query; with more, a search from both ends does as
 * well.
 */
#define MAX_UNCOVERED_ARCS 250

extern Guide guide_make(const Method *hierarchy, const void *view, UncoveredArcs uncovered);

extern const Method guided_method;

/* The guide that a finder has, or that its hierarchy makes.  False if it has neither. */
extern bool guide_of(Finder finder, Guide *guide);

/* The uncovered arcs of a delta for a hierarchy of the stored graph.  They belong to the task. */
extern bool guided_find_uncovered(Task *task, const Graph *graph, UncoveredArcs *uncovered);

#endif
