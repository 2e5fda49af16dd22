/*
 * The SQL functions about where points snap: snap, set_snapping and mark_islands.
 */
#include "pg/compat.h"

#include "access/htup_details.h"
#include "access/relation.h"
#include "funcapi.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

#include "pg/changes/writer.h"
#include "pg/edges/columns.h"
#include "pg/gis/point_query.h"
#include "pg/jobs/build.h"
#include "pg/query/line_source.h"
#include "pg/query/private_graph.h"
#include "pg/sql/user_sql.h"

static TupleDesc
row_type_of(const PointQuery *query)
{
    PostGis *gis = query->gis;

    if (gis->row_type == NULL)
    {
        MemoryContext caller_context = MemoryContextSwitchTo(gis->context);
        TupleDesc type;

        get_call_result_type(query->fcinfo, NULL, &type);
        gis->row_type = BlessTupleDesc(type);
        MemoryContextSwitchTo(caller_context);
    }
    return gis->row_type;
}

PG_FUNCTION_INFO_V1(byway_snap);
PGDLLEXPORT Datum
byway_snap(PG_FUNCTION_ARGS)
{
    Datum row[4] = {0};
    bool nulls[lengthof(row)];
    bool is_found = false;
    PointQuery query;
    Snap snap = {0};
    Probe probe;

    point_query_begin(&query, fcinfo, NEED_COST, 2);
    if (point_query_probe(&query, 1, "point", &probe))
    {
        do
            is_found = snap_find(&query.map, &probe, &snap);
        while (point_query_must_repeat(&query));
    }
    if (is_found)
    {
        row[0] = Int64GetDatum(lines_row(query.map.lines, snap.row)->key.id);
        row[1] = Float8GetDatum(snap.fraction);
        row[2] = Float8GetDatum(snap.distance);
        row[3] =
            postgis_point(query.gis, query.frame, lines_line(query.map.lines, snap.row), snap.at);
    }
    memset(nulls, !is_found, sizeof(nulls));
    point_query_end(&query);
    return HeapTupleGetDatum(heap_form_tuple(row_type_of(&query), row, nulls));
}

static AttrNumber
find_snappable(const GraphDef *def, const char *name)
{
    Relation table = relation_open(def->table, NoLock);
    AttrNumber column = columns_find_snappable(table, name);

    relation_close(table, NoLock);
    return column;
}

/* Not even with when_stale => 'allow' may lines answer that go by another column. */
static void
change_snapping(GraphDef *def, AttrNumber snappable)
{
    definition_add_lines(def, snappable);
    definition_check_intact(def->lines);
    watch_lock_members(def->lines, ShareRowExclusiveLock, true);
    images_lock(def);
    definition_update_snapping(def);
    images_delete_all(def->lines->id);
    writer_start_afresh();
    private_graph_discard(def->lines->id);
    watch_install(def->lines);
    build_in_place(def, NULL, 0);
}

PG_FUNCTION_INFO_V1(byway_set_snapping);
PGDLLEXPORT Datum
byway_set_snapping(PG_FUNCTION_ARGS)
{
    GraphDef *def = argument_own_graph(fcinfo, ShareRowExclusiveLock, false);
    const char *name = argument_optional_string(fcinfo, 1);
    AttrNumber column = 0;

    line_source_check(def);
    definition_check_intact(def);
    if (name != NULL && name[0] != '\0' && (column = find_snappable(def, name)) == 0)
        ereport(
            ERROR, errcode(ERRCODE_UNDEFINED_COLUMN),
            errmsg("column \"%s\" does not exist in table \"%s\"", name, get_rel_name(def->table)),
            errhint("byway.mark_islands() adds one."));
    change_snapping(def, column);
    PG_RETURN_VOID();
}

static AttrNumber
add_snappable(const GraphDef *def, const char *name)
{
    char kind = get_rel_relkind(def->table);

    if (name[0] == '\0' || strlen(name) >= NAMEDATALEN)
        ereport(ERROR, errcode(ERRCODE_INVALID_NAME),
                errmsg("the name of a column must have from 1 to %d bytes", NAMEDATALEN - 1));
    if (kind != RELKIND_RELATION && kind != RELKIND_PARTITIONED_TABLE)
        ereport(ERROR, errcode(ERRCODE_WRONG_OBJECT_TYPE),
                errmsg("cannot add column \"%s\" to \"%s\", which is no ordinary table", name,
                       get_rel_name(def->table)),
                errhint("Give it a boolean column of that name, which can be updated."));
    user_sql_execute(psprintf("ALTER TABLE %s ADD %s pg_catalog.bool NOT NULL DEFAULT true",
                              ref_table_name(def->table), quote_identifier(name)));
    return find_snappable(def, name);
}

PG_FUNCTION_INFO_V1(byway_mark_islands);
PGDLLEXPORT Datum
byway_mark_islands(PG_FUNCTION_ARGS)
{
    GraphDef *def = argument_own_graph(fcinfo, ShareRowExclusiveLock, false);
    int32 min_edges = DatumGetInt32(argument_required(fcinfo, 1));
    const char *name = argument_string(fcinfo, 2);
    const char *table;
    const char *is_island;
    AttrNumber column;
    int64 count;

    line_source_check(def);
    definition_check_intact(def);
    query_check_cost(NULL, min_edges, "min_edges");
    if ((column = find_snappable(def, name)) == 0)
        column = add_snappable(def, name);

    table = ref_table_name(def->table);
    name = quote_identifier(ref_column_name(def->table, column));
    is_island = psprintf(
        "byway._is_island(%s, %d, %s::pg_catalog.int8, %s::pg_catalog.int8) AND %s IS NOT NULL",
        quote_literal_cstr(def->name), min_edges, columns_id_sql(def, COLUMN_SOURCE),
        columns_id_sql(def, COLUMN_TARGET), columns_id_sql(def, COLUMN_ID));
    count =
        user_sql_execute(psprintf("SELECT pg_catalog.count(*) FROM %s WHERE %s", table, is_island));
    user_sql_execute(psprintf("UPDATE %s SET %s = false WHERE %s IS NOT FALSE AND %s", table, name,
                              name, is_island));
    change_snapping(def, column);
    PG_RETURN_INT64(count);
}
