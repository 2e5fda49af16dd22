#include "engine/graph/id_table.h"

#include <string.h>

Vertex *
id_table_begin(Task *task, uint32_t count, IdTable *table)
{
    Vertex *slots;

    assert(count <= MAX_VERTICES);
    table->slot_count = 4;
    while (id_table_capacity(table) <= count)
        table->slot_count *= 2;

    table->slots = slots = task_alloc(task, table->slot_count, sizeof(Vertex));
    return slots != NULL ? memset(slots, 0xff, table->slot_count * sizeof(Vertex)) : NULL;
}

Vertex *
id_table_build(Task *task, const int64_t *ids, uint32_t count, IdTable *table)
{
    Vertex *slots = id_table_begin(task, count, table);

    for (Vertex v = 0; slots != NULL && v < count; v++)
        slots[id_table_slot(table, ids, ids[v])] = v;
    return slots;
}

bool
id_table_check(const IdTable *table, uint32_t id_count)
{
    bool has_empty_slot = false;

    for (uint32_t slot = 0; slot < table->slot_count; slot++)
    {
        if (table->slots[slot] == NO_VERTEX)
            has_empty_slot = true;
        else if (table->slots[slot] >= id_count)
            return false;
    }
    return has_empty_slot && (table->slot_count & (table->slot_count - 1)) == 0;
}
