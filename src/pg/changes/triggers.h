/*
 * The triggers that a graph has on its table, and on each table that inherits from it.
 */
#ifndef BYWAY_TRIGGERS_H
#define BYWAY_TRIGGERS_H

#include "access/htup.h"
#include "utils/snapshot.h"

#include "pg/catalog/definition.h"

typedef enum TriggerKind
{
    BEFORE_STATEMENT,
    AFTER_INSERT_OR_DELETE,
    AFTER_UPDATE,
    AFTER_TRUNCATE,
    TRIGGER_KINDS
} TriggerKind;

/* A copy of the trigger's row in pg_trigger, or NULL.  A NULL snapshot stands for the present. */
extern HeapTuple triggers_find(const GraphDef *def, Oid table, TriggerKind kind, Snapshot snapshot);

extern bool triggers_is_own_name(const GraphDef *def, const char *name);

/* Creates or replaces them on one table, which the caller has locked against writers. */
extern void triggers_install(const GraphDef *def, Oid table);

extern void triggers_remove(const GraphDef *def);

#endif
