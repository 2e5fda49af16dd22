/*
 * Edges that routes cannot both reach and leave.
 */
#ifndef BYWAY_ISLANDS_H
#define BYWAY_ISLANDS_H

#include "import/layer.h"

/* Makes them unsnappable, and counts them.  The layer's restrictions must have been resolved. */
extern void islands_mark(Layer *layer);

#endif
