/*
 * The triggers that a graph has on its table, or on those under its view, and on all that inherit.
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

/*
 * Copies the rows in pg_trigger, by kind.  A row is NULL if there is no such trigger, or if it was
 * made for another definition of the view or of a virtual column.  A NULL snapshot stands for the
 * present.
 */
extern void triggers_find(const GraphDef *def, Oid table, Snapshot snapshot,
                          HeapTuple rows[TRIGGER_KINDS]);

extern bool triggers_is_own_name(const GraphDef *def, const char *name);

/* The graph that a trigger of this name on this table serves, or NULL. */
extern const GraphDef *triggers_find_graph(Oid table, const char *name);

/* Creates or replaces them on one of the members, which the caller has locked against writers. */
extern void triggers_install(const GraphDef *def, Oid table, const List *members);

/* Those of its turn rules and its lines too */
extern void triggers_remove(const GraphDef *def);

/*
 * Removes them from the tables that a view has stopped reading.  Without `wait`, false if that
 * would wait for a lock.
 */
extern bool triggers_retreat(const GraphDef *def, const List *members, bool wait);

/* Removes those that serve no graph from the user's own tables, as when one was restored alone. */
extern void triggers_remove_strays(const List *tables);

#endif
