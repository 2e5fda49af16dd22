/*
 * Turns the rows of an edge table into an image of their lines, or lays changed rows over one.
 * Neither depends on the order of the rows.
 */
#ifndef BYWAY_LINES_BUILDER_H
#define BYWAY_LINES_BUILDER_H

#include "engine/geo/lines.h"

/* Start with zeros but for the task. */
typedef struct LinesBuilder
{
    Task *task;
    uint32_t row_count;
    uint32_t ordinate_count;
    LineRow *rows;
    double *ordinates;
    int32_t srids[2]; /* the lowest and the highest of the rows that have lines */
} LinesBuilder;

/* The line may be empty. */
extern LineRow line_row_make(RowKey key, Polyline line, int32_t srid, bool is_snappable);

extern bool lines_builder_add(LinesBuilder *builder, LineRow row, const void *ordinates);

/* The frame is that of srids[0].  Leaves the image with the task, and releases its other memory. */
extern bool lines_builder_finish(LinesBuilder *builder, Frame frame, Image *image);

/*
 * The result points into the stored lines, and into memory that the builders' task keeps.  Of the
 * rows that have gone, only keys and hashes count.  False if the task has failed, if a row has gone
 * that was never there, or if the SRIDs are not all the same.
 */
extern bool lines_apply(const Lines *stored, const LinesBuilder *come, const LinesBuilder *gone,
                        Lines *result);

#endif
