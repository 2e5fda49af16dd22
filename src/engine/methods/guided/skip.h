/*
 * The guided search on a customizable hierarchy, which skips what the changes leave as it was.
 */
#ifndef BYWAY_SKIP_H
#define BYWAY_SKIP_H

#include "engine/methods/cch/unpack.h"
#include "engine/methods/guided/potential.h"

/* Its frontiers go by rank. */
extern void skip_find(Potentials *potentials);

/* Its StepFinder */
extern Step skip_step(const Metric *metric, const Graph *graph, const Search *search,
                      Direction side, Vertex rank);

#endif
