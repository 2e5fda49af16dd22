/*
 * All pairs in O(mn + nr^2) time, given r hubs that every cycle passes (Saunders and Takaoka 2003).
 */
#ifndef BYWAY_FEEDBACK_H
#define BYWAY_FEEDBACK_H

#include "engine/methods/acyclic/itinerary.h"

typedef struct Feedback
{
    uint32_t count;      /* of the order: all vertices, or none if it would take too many hubs */
    const Vertex *order; /* the others in topological order, and then the hubs */
    uint32_t hub_count;
    const Cost *between; /* the distances from each hub to each */
} Feedback;

/* The arrays belong to the task. */
extern bool feedback_build(Task *task, const Graph *graph, const Itinerary *forward,
                           Feedback *feedback);

/* Fills in the cost from `start` to every vertex.  `scratch` has room for one for each hub. */
extern void feedback_costs(const Feedback *feedback, const Graph *graph, Vertex start, Cost *costs,
                           Cost *scratch);

extern void feedback_write(const Feedback *feedback, ImageWriter *writer);
extern void feedback_read(Feedback *feedback, ImageReader *reader);
extern bool feedback_check(const Feedback *feedback, const Graph *graph);

#endif
