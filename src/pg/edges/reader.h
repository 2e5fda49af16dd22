/*
 * Reads an edge table under the active snapshot.
 */
#ifndef BYWAY_READER_H
#define BYWAY_READER_H

#include "engine/core/graph.h"
#include "pg/edges/scan.h"

typedef struct Reading
{
    Image image; /* belongs to the task */
    Graph graph;
    int64 skipped_rows;
} Reading;

extern void reader_read_graph(const GraphDef *def, ScanPurpose purpose, ServerTask *task,
                              Reading *reading);

#endif
