/*
 * The event triggers, which see to commands that are not byway's own.
 */
#include "pg/compat.h"

#include "catalog/namespace.h"
#include "catalog/pg_class.h"
#include "commands/event_trigger.h"
#include "commands/trigger.h"
#include "miscadmin.h"
#include "nodes/makefuncs.h"
#include "parser/parse_func.h"
#include "parser/parse_type.h"
#include "storage/lmgr.h"
#include "utils/acl.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/snapmgr.h"

#include "pg/catalog/catalog.h"
#include "pg/catalog/family.h"
#include "pg/catalog/identity.h"
#include "pg/catalog/locks.h"
#include "pg/changes/triggers.h"
#include "pg/changes/watch.h"
#include "pg/edges/columns.h"
#include "pg/jobs/launcher.h"
#include "pg/sql/graphs.h"
#include "pg/sql/turns.h"
#include "pg/store/cache_file.h"
#include "pg/store/images.h"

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

/* The event trigger after any DROP: a graph or its rules go with their table, as an index does. */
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
        GraphDef *def = lfirst(cell);

        if (has_just_dropped(def->table))
        {
            ereport(NOTICE, errmsg("drop cascades to graph \"%s\"", def->name));
            graphs_drop(def);
        }
        else if (def->rules != NULL && has_just_dropped(def->rules->table))
        {
            ereport(NOTICE, errmsg("drop cascades to the turn rules of graph \"%s\"", def->name));
            turns_forget_rules(def);
        }
    }
    PopActiveSnapshot();
    PG_RETURN_VOID();
}

static bool
drops_extension(Node *command)
{
    Oid owner = identity_owner_of(catalog_relation("_graph"));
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

/*
 * Does the command drop, or change the type of, a column of lines that this table's triggers watch?
 */
static bool
alters_lines(const AlterTableStmt *command, const GraphDef *def)
{
    ListCell *cell;

    foreach (cell, command->cmds)
    {
        const AlterTableCmd *step = lfirst(cell);

        for (ColumnRole role = COLUMN_GEOM; role < definition_role_count(def); role++)
        {
            const char *name = ref_column_name(def->table, def->columns[role]);

            if ((step->subtype == AT_AlterColumnType || step->subtype == AT_DropColumn) &&
                name != NULL && strcmp(step->name, name) == 0)
                return true;
        }
    }
    return false;
}

/*
 * Before and after ALTER TABLE.  PostgreSQL refuses to touch a column that a trigger's condition
 * names, and lines do get transformed.  So their triggers make way, and come back if the column is
 * still there.
 */
PG_FUNCTION_INFO_V1(byway_admit_alteration);
PGDLLEXPORT Datum
byway_admit_alteration(PG_FUNCTION_ARGS)
{
    const EventTriggerData *event = event_of(fcinfo);
    const AlterTableStmt *command = (AlterTableStmt *) event->parsetree;
    Oid table = IsA(command, AlterTableStmt) ? RangeVarGetRelid(command->relation, NoLock, true)
                                             : InvalidOid;
    bool is_over = strcmp(event->event, "ddl_command_end") == 0;
    List *defs;
    ListCell *cell;

    if (!OidIsValid(table) || !owns_table(table, GetUserId()) || !catalog_exists())
        PG_RETURN_VOID();
    PushActiveSnapshot(GetLatestSnapshot());
    defs = definition_list();
    PopActiveSnapshot();

    foreach (cell, defs)
    {
        for_each_watched(part, lfirst(cell))
        {
            if (!alters_lines(command, part) || !list_member_oid(family_of(table), part->table) ||
                !owns_table(part->table, GetUserId()))
                continue;
            LockRelationOid(table, AccessExclusiveLock);
            if (!is_over)
                triggers_remove(part);
            else if (columns_give_lines(((GraphDef *) lfirst(cell))->lines))
                watch_install(part);
            launcher_wake_at_commit(definition_graph_id(part));
        }
    }
    PG_RETURN_VOID();
}

static bool
begins_with(const Oid *types, const List *type_names)
{
    ListCell *cell;

    foreach (cell, type_names)
    {
        if (LookupTypeNameOid(NULL, lfirst(cell), true) != types[foreach_current_index(cell)])
            return false;
    }
    return true;
}

/* An argument that a release adds has a default. */
static void
complete_signature(ObjectWithArgs *named)
{
    int count = list_length(named->objargs);

    if (named->args_unspecified || list_length(named->objname) != 2 ||
        strcmp(strVal(linitial(named->objname)), "byway") != 0 ||
        OidIsValid(LookupFuncWithArgs(OBJECT_ROUTINE, named, true)))
        return;

    for (FuncCandidateList it =
             FuncnameGetCandidates(named->objname, count, NIL, false, true, false, true);
         it != NULL; it = it->next)
    {
        if (!OidIsValid(it->oid) || !begins_with(it->args, named->objargs))
            continue;
        named->objfuncargs = NIL;
        for (int i = count; i < it->nargs; i++)
            named->objargs = lappend(named->objargs, makeTypeNameFromOid(it->args[i], -1));
        return;
    }
}

/* Before GRANT and REVOKE.  A dump names a function by the arguments that it had at the time. */
PG_FUNCTION_INFO_V1(byway_admit_signatures);
PGDLLEXPORT Datum
byway_admit_signatures(PG_FUNCTION_ARGS)
{
    GrantStmt *command = (GrantStmt *) event_of(fcinfo)->parsetree;
    ListCell *cell;

    foreach (cell, IsA(command, GrantStmt) ? command->objects : NIL)
    {
        ObjectWithArgs *named = lfirst(cell);

        if (IsA(named, ObjectWithArgs))
        {
            /* The statement may belong to a cached plan, and outlast the present context. */
            MemoryContext caller_context = MemoryContextSwitchTo(GetMemoryChunkContext(named));

            complete_signature(named);
            MemoryContextSwitchTo(caller_context);
        }
    }
    PG_RETURN_VOID();
}
