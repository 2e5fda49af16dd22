/*
 * Turns the steps of a search on a customized hierarchy into the graph's arcs.
 */
#ifndef BYWAY_CCH_UNPACK_H
#define BYWAY_CCH_UNPACK_H

#include "engine/methods/cch/metric.h"
#include "engine/search/search.h"

/* Beside the two directions of an arc */
#define STEP_ARC 2

typedef struct Step
{
    uint32_t number; /* of an arc of the topology, or an arc id */
    uint32_t kind;
} Step;

/* The step by which one side of the search has come to a rank from its parent */
typedef Step (*StepFinder)(const Metric *metric, const Graph *graph, const Search *search,
                           Direction side, Vertex rank);

/* The StepFinder of a search that only climbs */
extern Step step_upwards(const Metric *metric, const Graph *graph, const Search *search,
                         Direction side, Vertex rank);

/* Sets the route, from the parents that lead to the meeting. */
extern bool unpack_route(const Metric *metric, const Graph *graph, Search *search,
                         StepFinder find_step, Route *route);

/* Of the graph's arcs that a step stands for, the one that its side takes last */
extern ArcId unpack_last_arc(const Metric *metric, const Graph *graph, Direction side, Step step);

#endif
