/*
 * Joins the parts of a line by their ends, in whatever order and direction they come.
 */
#ifndef BYWAY_PARTS_H
#define BYWAY_PARTS_H

#include "engine/base/vector.h"
#include "engine/geo/polyline.h"

/*
 * `starts` has the first point of each part in `points`, and then their count.  The result runs the
 * way of the first part, and goes straight across gaps.  False if its task has failed.
 */
extern bool parts_join(Polyline points, Vector starts, Trace *result);

#endif
