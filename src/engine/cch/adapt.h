/*
 * Partial customization: brings a private view up to date with an overlay.
 */
#ifndef BYWAY_ADAPT_H
#define BYWAY_ADAPT_H

#include "engine/method.h"

/* The operation of that name */
extern bool cch_adapt(void *view, Task *task, const Graph *from, const Graph *to, Gains *gains);

#endif
