/*
 * The window grows until it has reached its limit.  From then on it keeps its size, and always
 * starts at a multiple of it.  The file has all rows in order, just as they lie in memory.
 */
#include "pg/compat.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "pg/results/row_buffer.h"

/* A step of reading or writing cannot be interrupted, so it must be short. */
#define MAX_WINDOW_SIZE (INT64CONST(64) << 20)

/* The largest that the allocator serves without calling malloc() */
#define FIRST_WINDOW_SIZE ALLOCSET_SEPARATE_THRESHOLD

static int64
row_size(const RowBuffer *buffer)
{
    return (buffer->width + 1) * (int64) sizeof(Datum);
}

void
row_buffer_init(RowBuffer *buffer)
{
    *buffer = (RowBuffer){.context = CurrentMemoryContext};
}

void
row_buffer_clear(RowBuffer *buffer)
{
    if (buffer->file != NULL)
        BufFileClose(buffer->file);
    buffer->file = NULL;
    buffer->count = buffer->first = 0;
    buffer->is_saved = false;
}

/* Goes to where the window belongs in the file, and returns the size of the rows in it. */
static size_t
seek_window(const RowBuffer *buffer)
{
    int64 offset = buffer->first * row_size(buffer);

    if (BufFileSeekBlock(buffer->file, offset / BLCKSZ) != 0 ||
        BufFileSeek(buffer->file, 0, offset % BLCKSZ, SEEK_CUR) != 0)
        ereport(ERROR, errcode_for_file_access(), errmsg("could not seek in temporary file"));
    return Min(buffer->capacity, buffer->count - buffer->first) * row_size(buffer);
}

static void
save_window(RowBuffer *buffer)
{
    MemoryContext caller_context = MemoryContextSwitchTo(buffer->context);

    if (buffer->file == NULL)
        buffer->file = BufFileCreateTemp(false);
    BufFileWrite(buffer->file, buffer->window, (buffer->count - buffer->first) * row_size(buffer));
    MemoryContextSwitchTo(caller_context);
}

void
row_buffer_make_room(RowBuffer *buffer)
{
    int64 size = row_size(buffer);
    int64 limit = Min(work_mem * INT64CONST(1024), MAX_WINDOW_SIZE) / size;

    if (buffer->window == NULL)
    {
        buffer->window = MemoryContextAlloc(buffer->context, FIRST_WINDOW_SIZE);
        buffer->capacity = FIRST_WINDOW_SIZE / size;
    }
    else if (buffer->file == NULL && buffer->capacity < limit)
    {
        int64 capacity = Min(4 * buffer->capacity, limit);

        buffer->window = repalloc(buffer->window, capacity * size);
        buffer->capacity = capacity;
    }
    else
    {
        save_window(buffer);
        buffer->first = buffer->count;
    }
}

void
row_buffer_move_window(RowBuffer *buffer, int64 position)
{
    size_t size;

    if (!buffer->is_saved)
        save_window(buffer);
    buffer->is_saved = true;

    buffer->first = position - position % buffer->capacity;
    size = seek_window(buffer);
    if (BufFileRead(buffer->file, buffer->window, size) != size)
        ereport(ERROR, errcode_for_file_access(), errmsg("could not read from temporary file"));
}
