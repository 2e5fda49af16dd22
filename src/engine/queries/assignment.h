/*
 * The costs between the stops of a round trip, and their reduction by an optimal assignment.
 */
#ifndef BYWAY_ASSIGNMENT_H
#define BYWAY_ASSIGNMENT_H

#include "engine/base/task.h"
#include "engine/graph/types.h"

typedef struct CostTable
{
    uint32_t count;
    Cost *costs; /* a row for each start; all finite */
} CostTable;

static inline Cost
table_cost(const CostTable *table, uint32_t from, uint32_t to)
{
    return table->costs[(size_t) from * table->count + to];
}

/*
 * A round trip leaves and enters each stop once, so taking the same from a whole row or column
 * changes no choice.  This takes as much as it can and leaves no leg negative, which shows best
 * which legs are good.  `order` gets a round trip from stop 0 that has most of the best ones.
 * There must be two stops at least.  False if the task has failed.
 */
extern bool assignment_reduce(Task *task, const CostTable *table, uint32_t *order);

#endif
