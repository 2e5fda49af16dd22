/*
 * Tells whether two lines are the same.
 */
#ifndef BYWAY_LINE_HASH_H
#define BYWAY_LINE_HASH_H

#include "engine/geo/polyline.h"

/* Of all its ordinates, in order */
extern uint64_t line_hash(Polyline line);

/* Of its course, in whichever direction that is drawn.  It is 0 for a line without length. */
extern int64_t line_hash_course(Polyline line);

#endif
