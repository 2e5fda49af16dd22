/*
 * Turn restrictions, from ways to arcs.
 */
#ifndef BYWAY_RESTRICTIONS_H
#define BYWAY_RESTRICTIONS_H

#include "import/layer.h"

/* Fills in the layer's manoeuvres, and counts the restrictions that are taken and skipped. */
extern void restrictions_resolve(Layer *layer);

/* Does no restriction forbid this turn whatever comes before and after it? */
extern bool restrictions_allow(const Layer *layer, Arc from, Arc to);

#endif
