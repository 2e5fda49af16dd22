/*
 * The SQL functions that create, alter and drop graphs.
 */
#include "pg/compat.h"

#include "access/relation.h"
#include "catalog/objectaddress.h"
#include "miscadmin.h"
#include "utils/acl.h"
#include "utils/array.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"

#include "engine/queries/one_way.h"
#include "pg/catalog/catalog.h"
#include "pg/changes/triggers.h"
#include "pg/edges/columns.h"
#include "pg/jobs/build.h"
#include "pg/jobs/launcher.h"
#include "pg/query/private_graph.h"
#include "pg/settings.h"
#include "pg/sql/arguments.h"
#include "pg/sql/graphs.h"
#include "pg/store/cache_file.h"
#include "pg/store/mapping.h"

/* The arguments of create_graph() */
enum
{
    ARG_GRAPH,
    ARG_EDGES,
    ARG_FIRST_ROLE,
    ARG_COORDINATES = ARG_FIRST_ROLE + COLUMN_X1,
    ARG_DIRECTED,
    ARG_NEGATIVE_COSTS,
    ARG_WHEN_STALE,
    ARG_AUTO_REFRESH
};

/* A graph's name has to fit into an index entry, with room to spare. */
#define MAX_NAME_BYTES 255

static char *
new_graph_name(FunctionCallInfo fcinfo)
{
    char *name = argument_string(fcinfo, ARG_GRAPH);

    if (name[0] == '\0' || strlen(name) > MAX_NAME_BYTES)
        ereport(ERROR, errcode(ERRCODE_INVALID_NAME),
                errmsg("the name of a graph must have from 1 to %d bytes", MAX_NAME_BYTES));
    return name;
}

Relation
graphs_open_table(Oid oid)
{
    const char *name = get_rel_name(oid);
    char kind = get_rel_relkind(oid);

    if (name == NULL)
        ereport(ERROR, errcode(ERRCODE_UNDEFINED_TABLE),
                errmsg("relation with OID %u does not exist", oid));
    if (!owns_table(oid, GetUserId()))
        aclcheck_error(ACLCHECK_NOT_OWNER, get_relkind_objtype(kind), name);
    if (kind != RELKIND_RELATION && kind != RELKIND_PARTITIONED_TABLE && kind != RELKIND_VIEW &&
        kind != RELKIND_MATVIEW && kind != RELKIND_FOREIGN_TABLE)
        ereport(ERROR, errcode(ERRCODE_WRONG_OBJECT_TYPE),
                errmsg("\"%s\" is not a table or view", name));
    if (get_rel_persistence(oid) == RELPERSISTENCE_TEMP)
        ereport(ERROR, errcode(ERRCODE_WRONG_OBJECT_TYPE),
                errmsg("cannot create a graph on temporary table \"%s\"", name),
                errdetail("Background workers could not read it."));
    if (get_rel_persistence(oid) == RELPERSISTENCE_UNLOGGED)
        ereport(ERROR, errcode(ERRCODE_WRONG_OBJECT_TYPE),
                errmsg("cannot create a graph on unlogged table \"%s\"", name),
                errdetail("A crash would empty the table, and its indexes would not know."),
                errhint("Use ALTER TABLE ... SET LOGGED first."));
    return relation_open(oid, ShareRowExclusiveLock);
}

static void
read_coordinate_names(ArrayType *array, const char **names)
{
    Datum *elements;
    bool *nulls;
    int count;

    deconstruct_array(array, TEXTOID, -1, false, TYPALIGN_INT, &elements, &nulls, &count);
    if ((count != 4 && count != 0) || array_contains_nulls(array))
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("coordinates must name four columns"),
                errhint("Give x and y of the source, then x and y of the target."));
    for (int i = 0; i < 4; i++)
    {
        names[i] = count > 0 ? TextDatumGetCString(elements[i]) : "";
        if (count > 0 && names[i][0] == '\0')
            ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                    errmsg("coordinates must not have an empty name"));
    }
}

static void
choose_columns(FunctionCallInfo fcinfo, GraphDef *def)
{
    Relation table = graphs_open_table(def->table);
    const char *names[COLUMN_ROLES] = {0};

    for (ColumnRole role = 0; role < COLUMN_X1; role++)
        names[role] = argument_optional_string(fcinfo, ARG_FIRST_ROLE + role);
    if (!PG_ARGISNULL(ARG_COORDINATES))
        read_coordinate_names(PG_GETARG_ARRAYTYPE_P(ARG_COORDINATES), names + COLUMN_X1);
    columns_choose(def, table, names);
    relation_close(table, NoLock);
}

/* A table with one cost often means it for both directions. */
static void
report_if_one_way(const GraphDef *def)
{
    ServerTask *task = server_task_create(CurrentMemoryContext, settings_build_memory(), NULL);
    MemoryContext caller_context = MemoryContextSwitchTo(task->context);
    const GraphState *state;
    const StoredImage *stored;

    catalog_push_snapshot();
    state = state_load(def);
    stored = state_is_open_to_user(state) ? state_image(state, NULL) : NULL;
    if (stored != NULL && one_way_throughout(&task->task, &mapping_space(def, stored)->roads))
        ereport(NOTICE, errmsg("every edge of graph \"%s\" is one-way", def->name),
                errdetail("It has no reverse cost, and no row leads back along another."),
                errhint("If edges run both ways, create it with directed => false."));
    server_task_check(task, def->name);
    PopActiveSnapshot();
    MemoryContextSwitchTo(caller_context);
    server_task_destroy(task);
}

PG_FUNCTION_INFO_V1(byway_create_graph);
PGDLLEXPORT Datum
byway_create_graph(PG_FUNCTION_ARGS)
{
    GraphDef def = {0};

    check_writable(fcinfo);
    def.name = new_graph_name(fcinfo);
    def.table = DatumGetObjectId(argument_required(fcinfo, ARG_EDGES));
    def.directed = DatumGetBool(argument_required(fcinfo, ARG_DIRECTED));
    def.negative_costs = DatumGetBool(argument_required(fcinfo, ARG_NEGATIVE_COSTS));
    def.when_stale = when_stale_parse(argument_string(fcinfo, ARG_WHEN_STALE));
    def.auto_refresh = DatumGetBool(argument_required(fcinfo, ARG_AUTO_REFRESH));
    choose_columns(fcinfo, &def);

    triggers_remove_strays(members_of(&def));
    definition_insert(&def);
    ereport(NOTICE, errmsg("graph \"%s\" takes %s", def.name, columns_describe(&def)));
    watch_install(&def);
    if (def.lines != NULL)
        watch_install(def.lines);
    watch_report_gaps(&def);
    build_in_place(&def, NULL, 0);
    if (def.directed && def.columns[COLUMN_REVERSE_COST] == 0 &&
        PG_ARGISNULL(ARG_FIRST_ROLE + COLUMN_REVERSE_COST) && message_level_is_interesting(NOTICE))
        report_if_one_way(&def);
    PG_RETURN_VOID();
}

PG_FUNCTION_INFO_V1(byway_alter_graph);
PGDLLEXPORT Datum
byway_alter_graph(PG_FUNCTION_ARGS)
{
    const GraphDef *def = argument_own_graph(fcinfo, AccessShareLock, false);
    bool auto_refresh = argument_flag(fcinfo, 2);

    definition_update(def, argument_optional_string(fcinfo, 1),
                      PG_ARGISNULL(2) ? NULL : &auto_refresh);
    if (auto_refresh && !def->auto_refresh)
        launcher_wake_at_commit(def->id);
    PG_RETURN_VOID();
}

void
graphs_drop(const GraphDef *def)
{
    images_lock(def);
    triggers_remove(def);
    definition_delete(def);
    for (int sign = -1; sign <= 1; sign += 2)
    {
        images_delete_all(sign * def->id);
        private_graph_discard(sign * def->id);
    }
    cache_file_sweep();
}

PG_FUNCTION_INFO_V1(byway_drop_graph);
PGDLLEXPORT Datum
byway_drop_graph(PG_FUNCTION_ARGS)
{
    const GraphDef *def = argument_own_graph(fcinfo, AccessExclusiveLock, argument_flag(fcinfo, 1));

    if (def != NULL)
        graphs_drop(def);
    else
        ereport(NOTICE,
                errmsg("graph \"%s\" does not exist, skipping", argument_string(fcinfo, 0)));
    PG_RETURN_VOID();
}
