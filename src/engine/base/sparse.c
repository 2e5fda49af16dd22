#include "engine/base/sparse.h"

#include <string.h>

bool
sparse_init(SparseArray *array, Task *task, uint32_t count, size_t item_size)
{
    uint32_t page_count = count / SPARSE_PAGE + 1;

    *array = (SparseArray){.directory = task_alloc_zero(task, page_count, sizeof(uint32_t)),
                           .used = SPARSE_PAGE,
                           .most = (page_count + 1) * SPARSE_PAGE,
                           .item_size = (uint32_t) item_size,
                           .task = task};
    return sparse_grow(array, 1);
}

void
sparse_free(SparseArray *array)
{
    task_free(array->task, array->directory);
    task_free(array->task, array->items);
    task_free(array->task, array->owners);
}

/* Invariant: all items from `used` on are zeros. */
void
sparse_clear(SparseArray *array)
{
    for (uint32_t page = 1; page < array->used / SPARSE_PAGE; page++)
        array->directory[array->owners[page]] = 0;
    memset((char *) array->items + (size_t) SPARSE_PAGE * array->item_size, 0,
           (size_t) (array->used - SPARSE_PAGE) * array->item_size);
    array->used = SPARSE_PAGE;
}

uint32_t
sparse_next_room(const SparseArray *array, uint32_t count)
{
    uint64_t needed = array->used + (uint64_t) count * SPARSE_PAGE;

    return (uint32_t) MIN_OF(MAX_OF(needed, 2 * (uint64_t) array->room), array->most);
}

bool
sparse_grow(SparseArray *array, uint32_t count)
{
    uint32_t room = sparse_next_room(array, count);
    void *items;

    array->owners =
        task_resize(array->task, array->owners, room / SPARSE_PAGE + 1, sizeof(uint32_t));
    items = task_alloc_zero(array->task, room, array->item_size);
    if (items == NULL)
        return false;
    if (array->items != NULL)
        memcpy(items, array->items, (size_t) array->used * array->item_size);
    task_free(array->task, array->items);
    array->items = items;
    array->room = room;
    return true;
}
