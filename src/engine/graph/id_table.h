/*
 * From users' vertex ids to vertices: a hash table with linear probing.  Its slots hold vertices
 * only, and the keys stay in the array of ids that the graph needs anyway.
 */
#ifndef BYWAY_ID_TABLE_H
#define BYWAY_ID_TABLE_H

#include "engine/base/task.h"
#include "engine/graph/types.h"

typedef struct IdTable
{
    const Vertex *slots; /* NO_VERTEX where empty; at least one is */
    uint32_t slot_count; /* a power of two */
} IdTable;

/* The slot that holds `id`, or the empty one where it belongs. */
static inline uint32_t
id_table_slot(const IdTable *table, const int64_t *ids, int64_t id)
{
    uint32_t mask = table->slot_count - 1;
    uint32_t slot = (uint32_t) mix_bits((uint64_t) id) & mask;

    while (table->slots[slot] != NO_VERTEX && ids[table->slots[slot]] != id)
        slot = (slot + 1) & mask;
    return slot;
}

/* How many ids a table takes before it must be built again, larger. */
static inline uint32_t
id_table_capacity(const IdTable *table)
{
    return table->slot_count / 4 * 3;
}

/* An empty table with room for more than `count` ids.  Returns its slots, or NULL. */
extern Vertex *id_table_begin(Task *task, uint32_t count, IdTable *table);

/* Builds a table of distinct ids with room for at least one more.  Returns its slots, or NULL. */
extern Vertex *id_table_build(Task *task, const int64_t *ids, uint32_t count, IdTable *table);

/* Is it safe to probe? */
extern bool id_table_check(const IdTable *table, uint32_t id_count);

#endif
