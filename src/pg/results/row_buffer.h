/*
 * Rows of numbers, kept as plain Datums.  A tuplestore would form a tuple for each row and take it
 * apart again, which costs several times as much as finding a route.
 *
 * All rows are added before any is read.  They take no more memory than work_mem, and go to a
 * temporary file if that is too little.
 */
#ifndef BYWAY_ROW_BUFFER_H
#define BYWAY_ROW_BUFFER_H

#include "storage/buffile.h"

#define ROW_BUFFER_MAX_COLUMNS 16

typedef struct RowBuffer
{
    MemoryContext context;
    int width;
    uint8 columns[ROW_BUFFER_MAX_COLUMNS]; /* that it keeps of the rows added, counting from 0 */
    int64 count;

    /* The rows that are in memory.  Each has `width` values, and then a bit for each null. */
    Datum *window;
    int64 first;
    int64 capacity;
    bool is_saved; /* the file has them too */

    BufFile *file; /* NULL while all rows fit the window */
} RowBuffer;

/* An empty buffer in the current memory context.  Set `width` and `columns` before adding rows. */
extern void row_buffer_init(RowBuffer *buffer);

/* Forgets all rows, and removes the file. */
extern void row_buffer_clear(RowBuffer *buffer);

/* The slow parts of what follows */
extern void row_buffer_make_room(RowBuffer *buffer);
extern void row_buffer_move_window(RowBuffer *buffer, int64 position);

static inline Datum *
row_buffer_place(const RowBuffer *buffer, int64 position)
{
    return buffer->window + (position - buffer->first) * (buffer->width + 1);
}

/* The values must be passed by value.  `nulls` may be NULL. */
static inline void
row_buffer_add(RowBuffer *buffer, const Datum *values, const bool *nulls)
{
    int width = buffer->width;
    Datum *row;

    if (unlikely(buffer->count == buffer->first + buffer->capacity))
        row_buffer_make_room(buffer);
    row = row_buffer_place(buffer, buffer->count++);

    for (int i = 0; i < width; i++)
        row[i] = values[buffer->columns[i]];
    row[width] = 0;
    for (int i = 0; nulls != NULL && i < width; i++)
        row[width] |= (Datum) nulls[buffer->columns[i]] << i;
}

/* Fills in the kept columns of a row. */
static inline void
row_buffer_get(RowBuffer *buffer, int64 position, Datum *values, bool *nulls)
{
    int width = buffer->width;
    const Datum *row;

    Assert(position >= 0 && position < buffer->count);
    if (unlikely(position < buffer->first || position >= buffer->first + buffer->capacity))
        row_buffer_move_window(buffer, position);
    row = row_buffer_place(buffer, position);

    for (int i = 0; i < width; i++)
    {
        values[i] = row[i];
        nulls[i] = (row[width] >> i) & 1;
    }
}

#endif
