/*
 * The order in which a search takes a nearly acyclic graph.
 *
 * Strong components come in topological order.  Within one, a vertex is a trigger unless exactly
 * one arc from that component leads to it, and a bare ring has one trigger too.  The other vertices
 * hang from the triggers in trees, and each comes after its parent.
 */
#ifndef BYWAY_ITINERARY_H
#define BYWAY_ITINERARY_H

#include "engine/graph/graph.h"

typedef struct Station
{
    uint32_t component_end : 31; /* the position after its component's last */
    uint32_t is_trigger : 1;
} Station;

/* The graph in one direction, numbered by position so that a search reads it in order */
typedef struct Itinerary
{
    const uint32_t *positions; /* by vertex */
    const Vertex *vertices;    /* by position */
    const Station *stations;   /* likewise */
    Adjacency arcs;
} Itinerary;

/* By Direction.  The arrays belong to the task. */
extern bool itineraries_build(Task *task, const Graph *graph, Itinerary itineraries[2]);

extern void itinerary_write(const Itinerary *itinerary, const Graph *graph, ImageWriter *writer);
extern void itinerary_read(Itinerary *itinerary, const Graph *graph, ImageReader *reader);
extern bool itinerary_check(const Itinerary *itinerary, const Graph *graph);

#endif
