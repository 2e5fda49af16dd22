/*
 * The rows of an edge table: what a test gives to the engine and to the reference alike.
 */
#ifndef BYWAY_TEST_NETWORK_H
#define BYWAY_TEST_NETWORK_H

#include "engine/graph/graph_builder.h"

#define CLOSED (-1.0)

typedef struct Network
{
    bool directed;
    size_t edge_count;
    Edge *edges;
    bool negative_costs; /* are real; then only infinity closes a direction */
} Network;

#endif
