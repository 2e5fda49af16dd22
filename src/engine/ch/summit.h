/*
 * The summit of a hierarchy: its highest vertices, with a table of the costs between them.
 *
 * Nearly every query ends up there, and most of its work would be among those vertices, which have
 * the most arcs.  With the table, a climb stops wherever it enters the summit (Arz, Luxen and
 * Sanders 2013).  Its vertices are numbered from 0 here.
 */
#ifndef BYWAY_SUMMIT_H
#define BYWAY_SUMMIT_H

#include "engine/core/image.h"

typedef uint16_t Peak;

typedef struct Summit
{
    uint32_t count;      /* 0 if there is no table */
    const Cost *costs;   /* a row for each start */
    const Peak *parents; /* likewise: the vertex before the end */
} Summit;

struct Hierarchy;

/* Sets hierarchy->summit, unless the core is too large to fit.  The task owns its arrays. */
extern bool summit_build(Task *task, struct Hierarchy *hierarchy);

extern void summit_write(const Summit *summit, ImageWriter *writer);
extern void summit_read(Summit *summit, ImageReader *reader);
extern bool summit_check(const Summit *summit, uint32_t vertex_count);

#endif
