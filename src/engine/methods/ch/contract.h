/*
 * Builds a contraction hierarchy.
 */
#ifndef BYWAY_CONTRACT_H
#define BYWAY_CONTRACT_H

#include "engine/methods/ch/hierarchy.h"
#include "engine/search/method.h"

#define DEFAULT_WITNESS_LIMIT 500
#define DEFAULT_CORE_DEGREE 64

typedef enum ContractionOrder
{
    ORDER_BOTTOM_UP,       /* level, arc quotient and hop quotient */
    ORDER_EDGE_DIFFERENCE, /* edge difference and deleted neighbours */
    ORDER_TOP_DOWN         /* a greedy cover of shortest paths */
} ContractionOrder;

typedef struct ContractionSettings
{
    ContractionOrder order;
    uint32_t witness_limit; /* vertices that one witness search may settle */
    uint32_t core_degree;   /* stop when the remaining vertices average more outgoing arcs */
    bool has_transit_table;
} ContractionSettings;

extern const ContractionSettings default_contraction;
extern const char *const contraction_order_names[];

/* The options of a method that contracts, and the settings that their values make */
#define CONTRACTION_OPTIONS                                                                        \
    {"order", OPTION_CHOICE, ORDER_BOTTOM_UP, .choices = contraction_order_names},                 \
        {"witness_limit", OPTION_INTEGER, DEFAULT_WITNESS_LIMIT, .min = 1, .max = 1000000},        \
        {"core_degree", OPTION_INTEGER, DEFAULT_CORE_DEGREE, .min = 1, .max = 1000000},            \
    {                                                                                              \
        "summit", OPTION_BOOLEAN, true, .min = false, .max = true                                  \
    }

static inline ContractionSettings
contraction_settings(const int64_t *options)
{
    return (ContractionSettings){(ContractionOrder) options[0], (uint32_t) options[1],
                                 (uint32_t) options[2], options[3]};
}

/* The hierarchy's arrays belong to the task. */
extern bool contract_graph(Task *task, const Graph *graph, const ContractionSettings *settings,
                           Hierarchy *hierarchy);

#endif
