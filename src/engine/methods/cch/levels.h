/*
 * A schedule for work on the elimination tree, in which a vertex needs only its descendants, or
 * only its ancestors.
 *
 * The tree is cut into stretches of ranks: small subtrees, and above them the chains that
 * separators form.  A stretch's level is one above that of any below it, so those of one level can
 * be done at once.  That takes far fewer levels, and keeps more in the cache, than single vertices.
 */
#ifndef BYWAY_LEVELS_H
#define BYWAY_LEVELS_H

#include "engine/base/parallel.h"
#include "engine/methods/cch/topology.h"

/* Does one vertex, and returns how many triangles that took. */
typedef uint64_t (*VertexWork)(uint32_t thread, Vertex vertex, void *argument);

/* How many threads levels_run() uses at most */
extern uint32_t levels_threads(const Task *task, const Topology *topology);

/* Does every vertex, `upwards` after its descendants, and otherwise after its ancestors. */
extern bool levels_run(Task *task, const char *phase, const Topology *topology, bool upwards,
                       VertexWork work_function, void *argument);

#endif
