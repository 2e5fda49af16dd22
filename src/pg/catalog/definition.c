#include "pg/compat.h"

#include "catalog/namespace.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

#include "pg/catalog/catalog.h"
#include "pg/catalog/definition.h"

/* The columns of byway._graph */
enum
{
    GRAPH_ID,
    GRAPH_NAME,
    GRAPH_DIRECTED,
    GRAPH_NEGATIVE_COSTS,
    GRAPH_WHEN_STALE,
    GRAPH_AUTO_REFRESH,
    GRAPH_EDGES,
    GRAPH_FIRST_ROLE
};

/* The columns of byway._index */
enum
{
    INDEX_GRAPH,
    INDEX_METHOD,
    INDEX_OPTIONS
};

const char *const column_role_names[COLUMN_ROLES] = {
    "id",   "source",      "target",      "cost",        "reverse_cost",
    "geom", "coordinates", "coordinates", "coordinates", "coordinates",
};

static const char *const when_stale_names[] = {
    [WHEN_STALE_EXACT] = "exact",
    [WHEN_STALE_ALLOW] = "allow",
    [WHEN_STALE_ERROR] = "error",
};

WhenStale
when_stale_parse(const char *name)
{
    for (size_t i = 0; i < lengthof(when_stale_names); i++)
    {
        if (strcmp(name, when_stale_names[i]) == 0)
            return (WhenStale) i;
    }
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("invalid value for when_stale: \"%s\"", name),
            errhint("Valid values: \"exact\", \"allow\" and \"error\"."));
}

bool
catalog_method_parse(Datum name, const Method **method)
{
    const char *string = TextDatumGetCString(name);
    int position = method_lookup(string);

    *method = position >= 0 ? methods[position] : NULL;
    return position >= 0 || string[0] == '\0';
}

static GraphDef *
read_definition(const CatalogScan *scan)
{
    GraphDef *def = palloc0(sizeof(GraphDef));

    def->id = DatumGetInt32(scan->values[GRAPH_ID]);
    def->name = TextDatumGetCString(scan->values[GRAPH_NAME]);
    def->directed = DatumGetBool(scan->values[GRAPH_DIRECTED]);
    def->negative_costs = DatumGetBool(scan->values[GRAPH_NEGATIVE_COSTS]);
    def->when_stale = when_stale_parse(TextDatumGetCString(scan->values[GRAPH_WHEN_STALE]));
    def->auto_refresh = DatumGetBool(scan->values[GRAPH_AUTO_REFRESH]);
    def->table = ref_table(scan->values[GRAPH_EDGES]);
    for (int role = 0; role < COLUMN_ROLES; role++)
    {
        if (!scan->nulls[GRAPH_FIRST_ROLE + role])
            def->columns[role] = ref_column(scan->values[GRAPH_FIRST_ROLE + role]);
    }
    return def;
}

static GraphDef *
read_only_definition(CatalogScan *scan)
{
    GraphDef *def = catalog_scan_next(scan) ? read_definition(scan) : NULL;

    catalog_scan_end(scan);
    return def;
}

GraphDef *
definition_by_id(int32 id)
{
    CatalogScan scan;

    catalog_scan_graph(&scan, "_graph_by_id", id);
    return read_only_definition(&scan);
}

GraphDef *
definition_by_name(const char *name, bool missing_ok)
{
    CatalogScan scan;
    GraphDef *def;

    catalog_scan_begin(&scan, "_graph_by_name");
    catalog_scan_key(&scan, BTEqualStrategyNumber, F_TEXTEQ, CStringGetTextDatum(name));
    def = read_only_definition(&scan);
    if (def == NULL && !missing_ok)
        ereport(ERROR, errcode(ERRCODE_UNDEFINED_OBJECT),
                errmsg("graph \"%s\" does not exist", name),
                errhint("The view byway.graphs lists those that you may read."));
    return def;
}

List *
definition_list(void)
{
    CatalogScan scan;
    List *defs = NIL;

    catalog_scan_begin(&scan, "_graph_by_id");
    while (catalog_scan_next(&scan))
        defs = lappend(defs, read_definition(&scan));
    catalog_scan_end(&scan);
    return defs;
}

static int
hint_to_recreate(const GraphDef *def)
{
    return errhint("Remove the graph with byway.drop_graph(%s) and create it again.",
                   quote_literal_cstr(def->name));
}

char *
definition_column_name(const GraphDef *def, ColumnRole role)
{
    char *name = ref_column_name(def->table, def->columns[role]);

    if (name != NULL || def->columns[role] == 0)
        return name;
    if (get_rel_name(def->table) == NULL)
        ereport(ERROR, errcode(ERRCODE_UNDEFINED_TABLE),
                errmsg("the table of graph \"%s\" does not exist", def->name),
                hint_to_recreate(def));
    ereport(
        ERROR, errcode(ERRCODE_UNDEFINED_COLUMN),
        errmsg("the %s column of graph \"%s\" does not exist", column_role_names[role], def->name),
        hint_to_recreate(def));
}

bool
definition_is_intact(const GraphDef *def)
{
    for (ColumnRole role = 0; role < EDGE_COLUMNS; role++)
    {
        if (def->columns[role] != 0 && ref_column_name(def->table, def->columns[role]) == NULL)
            return false;
    }
    return true;
}

void
definition_check_intact(const GraphDef *def)
{
    for (ColumnRole role = 0; role < EDGE_COLUMNS; role++)
        definition_column_name(def, role);
}

void
definition_insert(GraphDef *def)
{
    Oid ref_type = GetSysCacheOid2(TYPENAMENSP, Anum_pg_type_oid, CStringGetDatum("_ref"),
                                   ObjectIdGetDatum(get_namespace_oid("byway", false)));
    SqlValue row[GRAPH_FIRST_ROLE + COLUMN_ROLES] = {
        [GRAPH_NAME] = sql_text(def->name),
        [GRAPH_DIRECTED] = sql_bool(def->directed),
        [GRAPH_NEGATIVE_COSTS] = sql_bool(def->negative_costs),
        [GRAPH_WHEN_STALE] = sql_text(when_stale_names[def->when_stale]),
        [GRAPH_AUTO_REFRESH] = sql_bool(def->auto_refresh),
        [GRAPH_EDGES] = {ref_type, ref_make(def->table, 0), false},
    };

    for (int role = 0; role < COLUMN_ROLES; role++)
        row[GRAPH_FIRST_ROLE + role] =
            (SqlValue){ref_type, ref_make(def->table, def->columns[role]), def->columns[role] == 0};

    def->id = (int32) catalog_execute_array(
        "INSERT INTO byway._graph"
        " VALUES (DEFAULT, $1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16)"
        " ON CONFLICT (name) DO NOTHING RETURNING id::bigint",
        row + GRAPH_NAME, lengthof(row) - GRAPH_NAME);
    if (def->id == 0)
        ereport(ERROR, errcode(ERRCODE_DUPLICATE_OBJECT),
                errmsg("graph \"%s\" already exists", def->name));
}

void
definition_update(const GraphDef *def, const char *when_stale, const bool *auto_refresh)
{
    SqlValue refresh = {BOOLOID, BoolGetDatum(auto_refresh && *auto_refresh), auto_refresh == NULL};

    if (when_stale != NULL)
        when_stale_parse(when_stale);
    catalog_execute("UPDATE byway._graph SET when_stale = coalesce($2, when_stale),"
                    " auto_refresh = coalesce($3, auto_refresh) WHERE id = $1",
                    sql_int(def->id), sql_text(when_stale), refresh);
}

void
definition_delete(const GraphDef *def)
{
    catalog_execute("DELETE FROM byway._graph WHERE id = $1", sql_int(def->id));
    catalog_execute("DELETE FROM byway._index WHERE graph = $1", sql_int(def->id));
}

List *
definition_indexes(const GraphDef *def)
{
    CatalogScan scan;
    List *indexes = NIL;

    catalog_scan_graph(&scan, "_index_by_graph", def->id);
    while (catalog_scan_next(&scan))
    {
        IndexDef *index = palloc(sizeof(IndexDef));

        index->options = DatumGetJsonbPCopy(scan.values[INDEX_OPTIONS]);
        if (catalog_method_parse(scan.values[INDEX_METHOD], &index->method))
            indexes = lappend(indexes, index);
    }
    catalog_scan_end(&scan);
    return indexes;
}

IndexDef *
definition_index(const GraphDef *def, const Method *method)
{
    List *indexes = definition_indexes(def);
    ListCell *cell;

    foreach (cell, indexes)
    {
        if (((IndexDef *) lfirst(cell))->method == method)
            return lfirst(cell);
    }
    return NULL;
}

bool
definition_insert_index(const GraphDef *def, const IndexDef *index)
{
    SqlValue options = {JSONBOID, JsonbPGetDatum(index->options), false};

    return catalog_execute("INSERT INTO byway._index VALUES ($1, $2, $3)"
                           " ON CONFLICT DO NOTHING RETURNING 1::bigint",
                           sql_int(def->id), sql_text(index->method->name), options) != 0;
}

void
definition_delete_index(const GraphDef *def, const Method *method)
{
    catalog_execute("DELETE FROM byway._index WHERE graph = $1 AND method = $2", sql_int(def->id),
                    sql_text(method->name));
}
