/*
 * The event triggers, which clean up after commands that are not byway's own.
 */
#include "pg/compat.h"

#include "catalog/pg_class.h"
#include "commands/event_trigger.h"
#include "miscadmin.h"
#include "storage/lmgr.h"
#include "utils/acl.h"
#include "utils/lsyscache.h"
#include "utils/snapmgr.h"

#include "pg/catalog/catalog.h"
#include "pg/catalog/locks.h"
#include "pg/sql/graphs.h"
#include "pg/store/cache_file.h"

static const EventTriggerData *
event_of(FunctionCallInfo fcinfo)
{
    if (!CALLED_AS_EVENT_TRIGGER(fcinfo))
        ereport(ERROR, errcode(ERRCODE_E_R_I_E_EVENT_TRIGGER_PROTOCOL_VIOLATED),
                errmsg("byway.%s() must be called by an event trigger",
                       get_func_name(fcinfo->flinfo->fn_oid)));
    return (EventTriggerData *) fcinfo->context;
}

/* Without the lock, it was another transaction that dropped the table, and its graphs too. */
static bool
has_just_dropped(Oid table)
{
    return lock_holds_on_table(table, AccessExclusiveLock) && get_rel_name(table) == NULL;
}

/* The event trigger after any DROP: a graph goes with its table, as an index does. */
PG_FUNCTION_INFO_V1(byway_drop_orphans);
PGDLLEXPORT Datum
byway_drop_orphans(PG_FUNCTION_ARGS)
{
    List *defs;
    ListCell *cell;

    event_of(fcinfo);
    PushActiveSnapshot(GetLatestSnapshot());
    defs = catalog_exists() ? definition_list() : NIL;
    foreach (cell, defs)
    {
        const GraphDef *def = lfirst(cell);

        if (has_just_dropped(def->table))
        {
            ereport(NOTICE, errmsg("drop cascades to graph \"%s\"", def->name));
            graphs_drop(def);
        }
    }
    PopActiveSnapshot();
    PG_RETURN_VOID();
}

/* Before the extension or its schema is dropped, since nothing of byway's runs afterwards. */
PG_FUNCTION_INFO_V1(byway_drop_files);
PGDLLEXPORT Datum
byway_drop_files(PG_FUNCTION_ARGS)
{
    Node *command = event_of(fcinfo)->parsetree;

    if (IsA(command, DropStmt) &&
        list_member(((DropStmt *) command)->objects, makeString("byway")) && catalog_exists() &&
        owns_table(catalog_relation("_graph"), GetUserId()))
    {
        /* A worker that is storing an image finishes first. */
        LockRelationOid(catalog_relation("_graph"), AccessExclusiveLock);
        cache_file_remove_all();
    }
    PG_RETURN_VOID();
}
