/*
 * Builds a contraction hierarchy.
 */
#ifndef BYWAY_CONTRACT_H
#define BYWAY_CONTRACT_H

#include "engine/ch/hierarchy.h"

#define DEFAULT_WITNESS_LIMIT 500
#define DEFAULT_CORE_DEGREE 64

typedef enum ContractionOrder
{
    ORDER_BOTTOM_UP,      /* level, arc quotient and hop quotient */
    ORDER_EDGE_DIFFERENCE /* edge difference and deleted neighbours */
} ContractionOrder;

typedef struct ContractionSettings
{
    ContractionOrder order;
    uint32_t witness_limit; /* vertices that one witness search may settle */
    uint32_t core_degree;   /* stop when the remaining vertices average more outgoing arcs */
} ContractionSettings;

/* The hierarchy's arrays belong to the task. */
extern bool contract_graph(Task *task, const Graph *graph, const ContractionSettings *settings,
                           Hierarchy *hierarchy);

#endif
