/*
 * The guided search on a customizable hierarchy, which skips what the changes leave as it was.
 */
#ifndef BYWAY_SKIP_H
#define BYWAY_SKIP_H

#include "engine/cch/unpack.h"
#include "engine/guided/guided.h"

/* Its frontiers go by rank. */
extern bool skip_find(const Guide *guide, const Graph *graph, Search *search, Vertex start,
                      Vertex end);

/* Its StepFinder */
extern Step skip_step(const Metric *metric, const Graph *graph, const Search *search,
                      Direction side, Vertex rank);

#endif
