/*
 * Works out the costs and vias of one vertex's arcs, from the graph and the rows of lower vertices.
 */
#ifndef BYWAY_ROW_H
#define BYWAY_ROW_H

#include "engine/methods/cch/metric.h"

/* Where a row goes, by column */
typedef struct Row
{
    CostPair *costs;
    ViaPair *vias;
} Row;

/*
 * Returns how many triangles it took.  `columns` is scratch space, with an entry for each rank that
 * is zero at first.
 */
extern uint64_t row_compute(const Metric *metric, const Graph *graph, Vertex vertex, SimdLevel simd,
                            uint32_t *columns, Row row);

#endif
