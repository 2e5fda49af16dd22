/*
 * Gives a topology the costs of a graph.
 */
#ifndef BYWAY_CUSTOMIZE_H
#define BYWAY_CUSTOMIZE_H

#include "engine/cch/metric.h"

/* Sets metric->costs, and if its settings say so metric->needed.  They belong to the task. */
extern bool customize(Task *task, const Graph *graph, Metric *metric);

/*
 * Works out one row from the graph's arcs and the rows of lower vertices, and returns how many
 * triangles that took.  `scratch` has room for an entry for each rank.
 */
extern uint64_t customize_row(const Metric *metric, const Graph *graph, Vertex vertex,
                              SimdLevel simd, CostPair *scratch, CostPair *row);

#endif
