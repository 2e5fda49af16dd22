/*
 * Searches a graph with an overlay, guided by a hierarchy that was made without it.
 *
 * This is not in the method table, since it has no index of its own and nobody asks for it by name.
 */
#ifndef BYWAY_GUIDED_H
#define BYWAY_GUIDED_H

#include "engine/method.h"

/* Each gain adds to the start of every query; with more, a search from both ends does as well. */
#define MAX_GAINS 250

/* The method's view */
typedef struct Guide
{
    Ladder ladder;
    Gains gains;
} Guide;

extern const Method guided_method;

/* The gains of an overlay for a hierarchy of the stored graph.  They belong to the task. */
extern bool guided_find_gains(Task *task, const Graph *graph, Gains *gains);

#endif
