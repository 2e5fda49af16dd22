/*
 * Gives a topology the costs of a graph.
 */
#ifndef BYWAY_CUSTOMIZE_H
#define BYWAY_CUSTOMIZE_H

#include "engine/methods/cch/metric.h"

/* Sets the metric's costs and vias, and if its settings say so `needed`.  The task owns them. */
extern bool customize(Task *task, const Graph *graph, Metric *metric);

#endif
