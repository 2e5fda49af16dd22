/*
 * Options for any method, taken from its specs alone.  Each function that returns them notes them
 * in the scene.
 */
#ifndef BYWAY_TEST_OPTIONS_H
#define BYWAY_TEST_OPTIONS_H

#include "engine/search/method.h"
#include "random.h"

/* If the method needs points, they are arbitrary, and last until the next call of any of these. */
extern BuildInput options_default(const Method *method, const Graph *graph);

/*
 * The same input with few and compact regions, if it has any.  Each boundary vertex costs a pass
 * over the whole graph, and with drawn points nearly every vertex is one.  Likewise it
 * replaces the top-down order, which grows a tree for each vertex, and leaves labels no core.
 */
extern BuildInput options_coarsen(const Method *method, BuildInput input);

/* The first of each choice and the minimum of each number, except that labels get no core */
extern BuildInput options_least(const Method *method, const Graph *graph);

/*
 * Any choice; for a number its default, its minimum or a little more, where limits bite.  Its lists
 * and points last until the next call.
 */
extern BuildInput options_draw(const Method *method, const Graph *graph, Random *random);

extern BuildInput options_noted(const Method *method, BuildInput input);

/* Draws the lists and points that the options call for.  They last until the next draw. */
extern BuildInput options_complete(const Method *method, BuildInput input, Random *random);

/* By the names that users know, which must exist */
extern void options_set(const Method *method, BuildInput *input, const char *name, int64_t value);
extern void options_choose(const Method *method, BuildInput *input, const char *name,
                           const char *choice);
extern bool options_has_choice(const Method *method, const BuildInput *input, const char *name,
                               const char *choice);

/* Counts through all combinations of choices and booleans.  False when back at the first. */
extern bool options_next_choices(const Method *method, BuildInput *input);

#endif
