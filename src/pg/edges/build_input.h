/*
 * Completes what an index is built from.
 */
#ifndef BYWAY_BUILD_INPUT_H
#define BYWAY_BUILD_INPUT_H

#include "pg/edges/scan.h"

/*
 * Given the options, adds the graph and whatever else the method needs, in the task's memory.  With
 * turns, all of that is about states.  Reading coordinates can run users' code.
 */
extern void build_input_complete(const GraphDef *def, const Method *method, const StateSpace *space,
                                 ScanPurpose purpose, ServerTask *task, BuildInput *input);

#endif
