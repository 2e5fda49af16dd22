/*
 * Partial customization: brings a private view up to date with a delta.
 */
#ifndef BYWAY_PARTIAL_H
#define BYWAY_PARTIAL_H

#include "engine/search/method.h"

/* The operation of that name */
extern bool cch_customize_partially(void *view, Task *task, const Graph *from, const Graph *to,
                                    UncoveredArcs *uncovered);

#endif
