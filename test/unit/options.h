/*
 * Options for any method, taken from its specs alone.  Each function notes them in the scene.
 */
#ifndef BYWAY_TEST_OPTIONS_H
#define BYWAY_TEST_OPTIONS_H

#include "engine/method.h"
#include "random.h"

extern BuildInput options_default(const Method *method, const Graph *graph);

/* The same input with only a few regions, if it has any: each costs a pass over the whole graph. */
extern BuildInput options_coarsen(const Method *method, BuildInput input);

/* The first of each choice and the minimum of each number */
extern BuildInput options_least(const Method *method, const Graph *graph);

/*
 * Any choice; for a number its default, its minimum or a little more, where limits bite.  Its lists
 * and points last until the next call.
 */
extern BuildInput options_draw(const Method *method, const Graph *graph, Random *random);

#endif
