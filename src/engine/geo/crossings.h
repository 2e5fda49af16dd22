/*
 * The last step of noding: joins lines of one level wherever they meet.
 */
#ifndef BYWAY_CROSSINGS_H
#define BYWAY_CROSSINGS_H

#include "engine/geo/mesh.h"

/* The mesh must be settled, and is so again afterwards.  False if the task has failed. */
extern bool crossings_join(Mesh *mesh);

#endif
