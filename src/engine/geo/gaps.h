/*
 * The second step of noding: joins the ends of lines to what is within the tolerance of them.  Even
 * a tolerance of 0 allows for rounding.
 */
#ifndef BYWAY_GAPS_H
#define BYWAY_GAPS_H

#include "engine/geo/mesh.h"

/* To other ends, and unless `only_ends` to lines.  It settles the mesh. */
extern bool gaps_close(Mesh *mesh, bool only_ends);

#endif
