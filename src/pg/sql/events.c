/*
 * The event triggers, which see to commands that are not byway's own.
 */
#include "pg/compat.h"

#include "catalog/namespace.h"
#include "catalog/pg_class.h"
#include "commands/event_trigger.h"
#include "commands/trigger.h"
#include "miscadmin.h"
#include "storage/lmgr.h"
#include "utils/acl.h"
#include "utils/lsyscache.h"
#include "utils/snapmgr.h"

#include "pg/catalog/catalog.h"
#include "pg/catalog/locks.h"
#include "pg/catalog/rights.h"
#include "pg/changes/triggers.h"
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

static bool
drops_extension(Node *command)
{
    Oid owner = rights_owner_of(catalog_relation("_graph"));
    ListCell *cell;

    if (!has_privs_of_role(GetUserId(), owner))
        return false;
    if (IsA(command, DropStmt))
        return list_member(((DropStmt *) command)->objects, makeString("byway"));

    foreach (cell, IsA(command, DropOwnedStmt) ? ((DropOwnedStmt *) command)->roles : NIL)
    {
        if (get_rolespec_oid(lfirst(cell), true) == owner)
            return true;
    }
    return false;
}

/* Before the extension or its schema is dropped, since nothing of byway's runs afterwards. */
PG_FUNCTION_INFO_V1(byway_drop_files);
PGDLLEXPORT Datum
byway_drop_files(PG_FUNCTION_ARGS)
{
    Node *command = event_of(fcinfo)->parsetree;

    if (catalog_exists() && drops_extension(command))
    {
        /* A worker that is storing an image finishes first. */
        LockRelationOid(catalog_relation("_graph"), AccessExclusiveLock);
        cache_file_remove_all();
    }
    PG_RETURN_VOID();
}

/* The graph whose trigger this would create a second time, or NULL. */
static const GraphDef *
graph_with_trigger(const CreateTrigStmt *command)
{
    Oid table = RangeVarGetRelid(command->relation, NoLock, true);
    const GraphDef *def;

    if (!OidIsValid(table) || !owns_table(table, GetUserId()))
        return NULL;

    LockRelationOid(table, ShareRowExclusiveLock);
    PushActiveSnapshot(GetLatestSnapshot());
    def = triggers_find_graph(table, command->trigname);
    PopActiveSnapshot();
    return OidIsValid(get_trigger_oid(table, command->trigname, true)) ? def : NULL;
}

/*
 * Before CREATE TRIGGER.  A restore brings a graph's triggers last.  If anything has started a
 * worker by then, that has made them already, and may have read the table before its rows came.
 */
PG_FUNCTION_INFO_V1(byway_admit_trigger);
PGDLLEXPORT Datum
byway_admit_trigger(PG_FUNCTION_ARGS)
{
    CreateTrigStmt *command = (CreateTrigStmt *) event_of(fcinfo)->parsetree;
    const GraphDef *def;

    if (IsA(command, CreateTrigStmt) && !command->replace &&
        equal(command->funcname, list_make2(makeString("byway"), makeString("_log_change"))) &&
        (def = graph_with_trigger(command)) != NULL)
    {
        command->replace = true;
        images_lock(def);
        images_delete_all(def->id);
    }
    PG_RETURN_VOID();
}
