/*
 * Reads an edge table, as the current user and under the active snapshot.
 */
#ifndef BYWAY_READER_H
#define BYWAY_READER_H

#include "engine/core/graph.h"
#include "pg/catalog/definition.h"
#include "pg/host.h"

typedef struct Reading
{
    Image image; /* belongs to the task */
    Graph graph;
    int64 skipped_rows;
} Reading;

extern void reader_read_graph(const GraphDef *def, ServerTask *task, Reading *reading);

#endif
