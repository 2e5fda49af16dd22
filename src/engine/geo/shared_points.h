/*
 * The first step of noding: joins lines where they have exactly the same point.
 */
#ifndef BYWAY_SHARED_POINTS_H
#define BYWAY_SHARED_POINTS_H

#include "engine/geo/mesh.h"

/*
 * Gives every end a node, and unless `only_ends` every corner that is shared.  Lines of different
 * levels share a point only if some line ends there.  False if the task has failed.
 */
extern bool shared_points_join(Mesh *mesh, bool only_ends);

#endif
