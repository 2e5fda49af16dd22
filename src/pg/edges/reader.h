/*
 * Reads an edge table with its turn rules, or its lines, under the active snapshot.
 */
#ifndef BYWAY_READER_H
#define BYWAY_READER_H

#include "engine/geo/roadmap.h"
#include "pg/edges/scan.h"

/* Which one it is goes by definition_is_lines(). */
typedef union Contents
{
    StateSpace space;
    Lines lines;
} Contents;

typedef struct Reading
{
    Image image; /* belongs to the task */
    Contents contents;
    int64 vertex_count;
    int64 edge_count;
    int64 skipped_rows;
    int64 skipped_turns; /* only for an image */
} Reading;

/* The task must hold nothing else. */
extern void reader_read(const GraphDef *def, ScanPurpose purpose, ServerTask *task,
                        Reading *reading);

/* Passes on the costs of the rows that have some ids, as the current user sees them. */
typedef void (*CostsConsumer)(RowKey key, RowCosts costs, void *argument);
extern void reader_read_costs(const GraphDef *def, const int64_t *ids, int count, ServerTask *task,
                              CostsConsumer consume, void *argument);

#endif
