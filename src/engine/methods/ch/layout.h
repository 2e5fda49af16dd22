/*
 * Turns what contraction has left behind into a hierarchy, arranged for the cache.
 */
#ifndef BYWAY_LAYOUT_H
#define BYWAY_LAYOUT_H

#include "engine/methods/ch/hierarchy.h"
#include "engine/methods/ch/remainder.h"

/* `order` lists all vertices as they were contracted, and then the core. */
extern bool layout_hierarchy(Hierarchy *hierarchy, const Remainder *remainder, const Vertex *order);

#endif
