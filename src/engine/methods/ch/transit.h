/*
 * The transit table of a hierarchy: its highest vertices, with a table of the costs between them.
 *
 * Nearly every query ends up there, and most of its work would be among those vertices, which have
 * the most arcs.  With the table, a climb stops wherever it enters the transit table (Arz, Luxen
 * and Sanders 2013).  Its vertices are numbered from 0 here.
 */
#ifndef BYWAY_TRANSIT_H
#define BYWAY_TRANSIT_H

#include "engine/search/upward.h"

typedef uint16_t TransitNode;

typedef struct TransitTable
{
    uint32_t count;             /* 0 if there is no table */
    const Cost *costs;          /* a row for each start */
    const TransitNode *parents; /* likewise: the vertex before the end */
} TransitTable;

/* Leaves the table as it is if the core is too large to fit.  The task owns its arrays. */
extern bool transit_build(Task *task, const UpwardGraph *upward, TransitTable *transit);

extern void transit_write(const TransitTable *transit, ImageWriter *writer);
extern void transit_read(TransitTable *transit, ImageReader *reader);
extern bool transit_check(const TransitTable *transit, uint32_t vertex_count);

#endif
