#include "pg/compat.h"

#include "catalog/namespace.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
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
    GRAPH_FIRST_ROLE,
    GRAPH_U_TURNS = GRAPH_FIRST_ROLE + COLUMN_ROLES,
    GRAPH_U_TURN_COST,
    GRAPH_RULES,
    GRAPH_FIRST_RULE_ROLE,
    GRAPH_SNAPPABLE = GRAPH_FIRST_RULE_ROLE + RULE_COLUMNS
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

const char *const rule_role_names[RULE_COLUMNS] = {"path", "cost", "via", "mandatory"};

static const char *const u_turns_names[] = {
    [U_TURNS_ANYWHERE] = "anywhere",
    [U_TURNS_DEAD_ENDS] = "dead_ends",
    [U_TURNS_NEVER] = "never",
};

UTurns
u_turns_parse(const char *name)
{
    for (size_t i = 0; i < lengthof(u_turns_names); i++)
    {
        if (strcmp(name, u_turns_names[i]) == 0)
            return (UTurns) i;
    }
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("invalid value for u_turns: \"%s\"", name),
            errhint("Valid values: \"anywhere\", \"dead_ends\" and \"never\"."));
}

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

void
definition_add_rules(GraphDef *def, Oid table)
{
    def->rules = palloc(sizeof(GraphDef));
    *def->rules = (GraphDef){def->id, def->name, .auto_refresh = def->auto_refresh, .table = table,
                             .is_rules = true};
}

void
definition_add_lines(GraphDef *def, AttrNumber snappable)
{
    def->lines = palloc(sizeof(GraphDef));
    *def->lines = (GraphDef){-def->id, def->name, .when_stale = def->when_stale,
                             .auto_refresh = def->auto_refresh, .table = def->table};
    for (ColumnRole role = 0; role <= COLUMN_GEOM; role++)
    {
        if (role != COLUMN_COST && role != COLUMN_REVERSE_COST)
            def->lines->columns[role] = def->columns[role];
    }
    def->lines->columns[LINE_COLUMN_SNAPPABLE] = snappable;
}

static void
read_columns(const CatalogScan *scan, int first, int count, GraphDef *def)
{
    for (int role = 0; role < count; role++)
    {
        if (!scan->nulls[first + role])
            def->columns[role] = ref_column(scan->values[first + role]);
    }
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
    read_columns(scan, GRAPH_FIRST_ROLE, COLUMN_ROLES, def);

    def->has_turns = !scan->nulls[GRAPH_U_TURNS];
    if (def->has_turns)
        def->turn_policy =
            (TurnPolicy){u_turns_parse(TextDatumGetCString(scan->values[GRAPH_U_TURNS])),
                         DatumGetFloat8(scan->values[GRAPH_U_TURN_COST])};
    if (!scan->nulls[GRAPH_RULES])
    {
        definition_add_rules(def, ref_table(scan->values[GRAPH_RULES]));
        read_columns(scan, GRAPH_FIRST_RULE_ROLE, RULE_COLUMNS, def->rules);
    }

    /* The catalog of version 1.0 has no place for lines. */
    if (def->columns[COLUMN_GEOM] != 0 &&
        RelationGetNumberOfAttributes(scan->table) > GRAPH_SNAPPABLE)
        definition_add_lines(
            def, scan->nulls[GRAPH_SNAPPABLE] ? 0 : ref_column(scan->values[GRAPH_SNAPPABLE]));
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

    catalog_scan_graph(&scan, "_graph", "_graph_by_id", id);
    return read_only_definition(&scan);
}

GraphDef *
definition_by_name(const char *name, bool missing_ok)
{
    CatalogScan scan;
    GraphDef *def;

    catalog_scan_begin(&scan, "_graph", "_graph_by_name");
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

    catalog_scan_begin(&scan, "_graph", "_graph_by_id");
    while (catalog_scan_next(&scan))
        defs = lappend(defs, read_definition(&scan));
    catalog_scan_end(&scan);
    return defs;
}

static int
hint_to_recreate(const GraphDef *def)
{
    if (def->is_rules)
        return errhint("Call byway.set_turns() again, or byway.drop_turns(%s).",
                       quote_literal_cstr(def->name));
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
                def->is_rules
                    ? errmsg("the table of turn rules of graph \"%s\" does not exist", def->name)
                    : errmsg("the table of graph \"%s\" does not exist", def->name),
                hint_to_recreate(def));
    if (definition_is_lines(def) && role == LINE_COLUMN_SNAPPABLE)
        ereport(ERROR, errcode(ERRCODE_UNDEFINED_COLUMN),
                errmsg("the snappable column of graph \"%s\" does not exist", def->name),
                errhint("Call byway.set_snapping() again."));
    ereport(ERROR, errcode(ERRCODE_UNDEFINED_COLUMN),
            def->is_rules ? errmsg("the %s column of the turn rules of graph \"%s\" does not exist",
                                   rule_role_names[role], def->name)
                          : errmsg("the %s column of graph \"%s\" does not exist",
                                   column_role_names[role], def->name),
            hint_to_recreate(def));
}

bool
definition_is_intact(const GraphDef *def)
{
    for_each_table (part, def)
    {
        for (ColumnRole role = 0; role < definition_role_count(part); role++)
        {
            if (part->columns[role] != 0 &&
                ref_column_name(part->table, part->columns[role]) == NULL)
                return false;
        }
    }
    return true;
}

void
definition_check_intact(const GraphDef *def)
{
    for_each_table (part, def)
    {
        for (ColumnRole role = 0; role < definition_role_count(part); role++)
            definition_column_name(part, role);
    }
}

/* Null without a table, and for a role that has no column.  Role -1 is the table itself. */
static SqlValue
sql_ref(const GraphDef *def, int role)
{
    Oid type = GetSysCacheOid2(TYPENAMENSP, Anum_pg_type_oid, CStringGetDatum("_ref"),
                               ObjectIdGetDatum(get_namespace_oid("byway", false)));

    if (def == NULL || (role >= 0 && def->columns[role] == 0))
        return (SqlValue){type, 0, true};
    return (SqlValue){type, ref_make(def->table, role >= 0 ? def->columns[role] : 0), false};
}

void
definition_update_turns(const GraphDef *def)
{
    SqlValue cost = {FLOAT8OID, Float8GetDatum(def->turn_policy.u_turn_cost), !def->has_turns};

    catalog_execute("UPDATE byway._graph SET (u_turns, u_turn_cost, turns, path_column,"
                    " turn_cost_column, via_column, mandatory_column) = ($2, $3, $4, $5, $6, $7, "
                    "$8) WHERE id = $1",
                    sql_int(def->id),
                    sql_text(def->has_turns ? u_turns_names[def->turn_policy.u_turns] : NULL), cost,
                    sql_ref(def->rules, -1), sql_ref(def->rules, RULE_COLUMN_PATH),
                    sql_ref(def->rules, RULE_COLUMN_COST), sql_ref(def->rules, RULE_COLUMN_VIA),
                    sql_ref(def->rules, RULE_COLUMN_MANDATORY));
}

void
definition_update_snapping(const GraphDef *def)
{
    catalog_execute("UPDATE byway._graph SET snappable_column = $2 WHERE id = $1", sql_int(def->id),
                    sql_ref(def->lines, LINE_COLUMN_SNAPPABLE));
}

void
definition_insert(GraphDef *def)
{
    SqlValue row[GRAPH_FIRST_ROLE + COLUMN_ROLES] = {
        [GRAPH_NAME] = sql_text(def->name),
        [GRAPH_DIRECTED] = sql_bool(def->directed),
        [GRAPH_NEGATIVE_COSTS] = sql_bool(def->negative_costs),
        [GRAPH_WHEN_STALE] = sql_text(when_stale_names[def->when_stale]),
        [GRAPH_AUTO_REFRESH] = sql_bool(def->auto_refresh),
        [GRAPH_EDGES] = sql_ref(def, -1),
    };

    for (int role = 0; role < COLUMN_ROLES; role++)
        row[GRAPH_FIRST_ROLE + role] = sql_ref(def, role);

    def->id = (int32) catalog_execute_array(
        "INSERT INTO byway._graph"
        " VALUES (DEFAULT, $1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16)"
        " ON CONFLICT (name) DO NOTHING RETURNING id::bigint",
        row + GRAPH_NAME, lengthof(row) - GRAPH_NAME);
    if (def->id == 0)
        ereport(ERROR, errcode(ERRCODE_DUPLICATE_OBJECT),
                errmsg("graph \"%s\" already exists", def->name));
    if (def->columns[COLUMN_GEOM] != 0 && !catalog_is_outdated())
        definition_add_lines(def, 0);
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

    catalog_scan_graph(&scan, "_index", "_index_by_graph", def->id);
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
