/*
 * An array that takes memory only for the parts that are written, and is cleared in time to match.
 *
 * It is a page table: a directory with an entry for every 16 items points into a pool of pages,
 * which are handed out in the order of first use.  Entries for unwritten parts point to page 0,
 * which stays zero, so reading needs no test.  A search that visits a hundred of a continent's
 * vertices thus works in a few kilobytes, which stay in the processor's cache from one query to the
 * next.
 *
 * An item's position is its place in the pool.  Positions last until the array is cleared, but the
 * pool moves when it grows.
 */
#ifndef BYWAY_SPARSE_H
#define BYWAY_SPARSE_H

#include "engine/base/task.h"

#define SPARSE_PAGE 16

typedef struct SparseArray
{
    uint32_t *directory; /* by index / SPARSE_PAGE: the position at which that page starts */
    void *items;         /* by position */
    uint32_t *owners;    /* by page: its entry in the directory */
    uint32_t used;       /* positions, page 0 included */
    uint32_t room;
    uint32_t most; /* that can ever be used */
    uint32_t item_size;
    Task *task;
} SparseArray;

/* For indexes below `count`.  All items are zeros.  It grows in the memory of the task. */
extern bool sparse_init(SparseArray *array, Task *task, uint32_t count, size_t item_size);
extern void sparse_free(SparseArray *array);
extern void sparse_clear(SparseArray *array);

/* The slow part of sparse_reserve(), and the room that it leaves */
extern uint32_t sparse_next_room(const SparseArray *array, uint32_t count);
extern bool sparse_grow(SparseArray *array, uint32_t count);

/* Can so many more items be claimed, wherever they lie, without growing? */
static ALWAYS_INLINE bool
sparse_has_room(const SparseArray *array, uint32_t count)
{
    return (uint64_t) count * SPARSE_PAGE <= array->room - array->used ||
           array->room == array->most;
}

/* Sees to that.  False if the task has failed. */
static ALWAYS_INLINE bool
sparse_reserve(SparseArray *array, uint32_t count)
{
    return sparse_has_room(array, count) || sparse_grow(array, count);
}

/* For reading.  Below SPARSE_PAGE, the item has no page yet and must not be written. */
static ALWAYS_INLINE uint32_t
sparse_position(const SparseArray *array, uint32_t index)
{
    return array->directory[index / SPARSE_PAGE] + index % SPARSE_PAGE;
}

/*
 * For writing, after sparse_reserve().  Whether a page is new cannot be predicted, so no branch
 * asks.
 */
static ALWAYS_INLINE uint32_t
sparse_claim(SparseArray *array, uint32_t index)
{
    uint32_t start = array->directory[index / SPARSE_PAGE];
    uint32_t if_new = -(uint32_t) (start == 0);

    start |= array->used & if_new;
    array->directory[index / SPARSE_PAGE] = start;
    array->owners[array->used / SPARSE_PAGE] = index / SPARSE_PAGE;
    array->used += SPARSE_PAGE & if_new;
    return start + index % SPARSE_PAGE;
}

static inline const void *
sparse_get(const SparseArray *array, uint32_t index)
{
    return (const char *) array->items + (size_t) sparse_position(array, index) * array->item_size;
}

/* Reserves and claims.  NULL if the task has failed. */
static inline void *
sparse_edit(SparseArray *array, uint32_t index)
{
    if (!sparse_reserve(array, 1))
        return NULL;
    return (char *) array->items + (size_t) sparse_claim(array, index) * array->item_size;
}

#endif
