/*
 * Vertices whose ids are no numbers: byway.number_vertices(), and byway._text_to_id().
 */
#include "pg/compat.h"

#include "access/relation.h"
#include "catalog/namespace.h"
#include "catalog/pg_class.h"
#include "catalog/pg_type.h"
#include "parser/parse_coerce.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/ruleutils.h"
#include "utils/typcache.h"

#include "pg/edges/columns.h"
#include "pg/number.h"
#include "pg/sql/arguments.h"
#include "pg/sql/user_sql.h"

#define WHITE_SPACE_SQL "E' \\t\\n\\r\\f\\013'"

static const char *const end_names[] = {"source", "target"};
static const char *const vid_names[] = {"source_vid", "target_vid"};

typedef struct KeyedTable
{
    Oid edges;
    AttrNumber ends[2];
    Oid vertices;
    Oid key_type; /* in which keys are compared */
    Oid key_collation;
    Oid stored_type; /* of the column of keys; no domain */
    int32 stored_modifier;
} KeyedTable;

/* With a modifier of -1 it has no limit, whereas a plain "bit" or "character" has a length of 1. */
static char *
type_sql(Oid type, int32 modifier)
{
    return format_type_extended(type, modifier,
                                FORMAT_TYPE_TYPEMOD_GIVEN | FORMAT_TYPE_FORCE_QUALIFY);
}

/* LOCK checks the user's rights before it waits. */
static void
lock_table(Oid table)
{
    char kind = get_rel_relkind(table);

    if (get_rel_name(table) == NULL)
        ereport(ERROR, errcode(ERRCODE_UNDEFINED_TABLE),
                errmsg("relation with OID %u does not exist", table));
    if (kind != RELKIND_RELATION && kind != RELKIND_PARTITIONED_TABLE)
        ereport(ERROR, errcode(ERRCODE_WRONG_OBJECT_TYPE),
                errmsg("\"%s\" is not an ordinary table", get_rel_name(table)));
    user_sql_execute(psprintf("LOCK %s IN SHARE ROW EXCLUSIVE MODE", ref_table_name(table)));
}

static void
find_ends(KeyedTable *self, FunctionCallInfo fcinfo)
{
    Relation table = relation_open(self->edges, AccessShareLock);

    for (int end = 0; end < 2; end++)
    {
        self->ends[end] =
            columns_require(table, argument_string(fcinfo, 2 + end), end_names[end], NULL);
        if (self->ends[end] == get_attnum(self->edges, vid_names[0]) ||
            self->ends[end] == get_attnum(self->edges, vid_names[1]))
            ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                    errmsg("column \"%s\" cannot serve as %s",
                           ref_column_name(self->edges, self->ends[end]), end_names[end]),
                    errdetail("The numbers would overwrite it."), errhint("Rename it."));
    }
    relation_close(table, NoLock);
}

/* Numbers that are there already must have come from the same table of vertices. */
static void
prepare_vid_column(const KeyedTable *self, const char *name)
{
    const char *table = ref_table_name(self->edges);
    AttrNumber column = get_attnum(self->edges, name);

    if (column == InvalidAttrNumber)
        user_sql_execute(psprintf("ALTER TABLE %s ADD %s pg_catalog.int8", table, name));
    else if (!is_number_type(get_atttype(self->edges, column)) ||
             (!OidIsValid(self->vertices) &&
              user_sql_execute(psprintf("SELECT pg_catalog.count(%s) FROM %s", name, table)) > 0))
        ereport(
            ERROR, errcode(ERRCODE_DUPLICATE_COLUMN),
            errmsg("column \"%s\" of table \"%s\" is in use", name, get_rel_name(self->edges)),
            errhint("Name the table of vertices that its numbers came from, or drop the column."));
}

static Oid
end_type(const KeyedTable *self, int end)
{
    return getBaseType(get_atttype(self->edges, self->ends[end]));
}

static Oid
create_vertices(const KeyedTable *self, const RangeVar *name)
{
    Oid type = end_type(self, 0);

    if (is_text_type(type) || type != end_type(self, 1))
        type = TEXTOID;
    user_sql_execute(
        psprintf("CREATE TABLE %s (vid pg_catalog.int8 PRIMARY KEY, key %s NOT NULL UNIQUE)",
                 quote_qualified_identifier(name->schemaname, name->relname), type_sql(type, -1)));
    return RangeVarGetRelid(name, NoLock, false);
}

static void
find_key(KeyedTable *self)
{
    AttrNumber key = get_attnum(self->vertices, "key");

    if (key == InvalidAttrNumber || get_attnum(self->vertices, "vid") == InvalidAttrNumber)
        ereport(ERROR, errcode(ERRCODE_DUPLICATE_TABLE),
                errmsg("table \"%s\" already exists, and is no table of vertices",
                       get_rel_name(self->vertices)),
                errdetail("It would need the columns vid and key."));
    get_atttypetypmodcoll(self->vertices, key, &self->stored_type, &self->stored_modifier,
                          &self->key_collation);
    self->stored_type = getBaseTypeAndTypmod(self->stored_type, &self->stored_modifier);
    self->key_type = is_text_type(self->stored_type) ? TEXTOID : self->stored_type;
}

/* An end of the edge "e" */
static char *
end_sql(const KeyedTable *self, int end)
{
    return psprintf("e.%s", quote_identifier(ref_column_name(self->edges, self->ends[end])));
}

/* That as a key.  Blank text is none, or all such ends would meet. */
static char *
key_sql(const KeyedTable *self, int end)
{
    char *key = psprintf("%s::%s", end_sql(self, end), type_sql(self->key_type, -1));

    if (OidIsValid(self->key_collation))
        key = psprintf("(%s COLLATE %s)", key, generate_collation_name(self->key_collation));
    if (self->key_type == TEXTOID || TypeCategory(end_type(self, end)) == TYPCATEGORY_STRING)
        key =
            psprintf("(CASE WHEN pg_catalog.octet_length(pg_catalog.btrim(%s::pg_catalog.text, %s))"
                     " OPERATOR(pg_catalog.>) 0 THEN %s END)",
                     end_sql(self, end), WHITE_SPACE_SQL, key);
    return key;
}

static Oid
equality_of(Oid type)
{
    return lookup_type_cache(type, TYPECACHE_EQ_OPR)->eq_opr;
}

/*
 * A cast to the type of the keys may round or cut an end, and so join it to another.  It has not if
 * the cast back gives the same again.
 */
static void
check_fit(const KeyedTable *self, int end)
{
    Oid type = end_type(self, end);
    Oid compared = OidIsValid(equality_of(type)) ? type : TEXTOID;
    const char *as_compared =
        psprintf("::%s%s", type_sql(compared, -1),
                 type_is_collatable(compared) ? " COLLATE pg_catalog.\"C\"" : "");
    StringInfo is_same = makeStringInfo();
    int64 count;

    if (type == self->stored_type && self->stored_modifier < 0)
        return;
    generate_operator_clause(is_same, psprintf("(%s%s)", end_sql(self, end), as_compared), compared,
                             equality_of(compared),
                             psprintf("(%s::%s::%s%s)", key_sql(self, end),
                                      type_sql(self->stored_type, self->stored_modifier),
                                      type_sql(type, -1), as_compared),
                             compared);
    count = user_sql_execute(psprintf("SELECT pg_catalog.count(*) FROM %s AS e WHERE NOT (%s)",
                                      ref_table_name(self->edges), is_same->data));
    if (count > 0)
        ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
                errmsg("column \"%s\" has values that do not fit the keys of table \"%s\"",
                       ref_column_name(self->edges, self->ends[end]), get_rel_name(self->vertices)),
                errdetail_plural("Type %s would change the value in %lld row.",
                                 "Type %s would change the values in %lld rows.", count,
                                 format_type_with_typemod(self->stored_type, self->stored_modifier),
                                 (long long) count),
                errhint("Give the column and the keys the same type."));
}

/* The vertex that has a key, as a subquery */
static char *
vid_sql(const KeyedTable *self, const char *key)
{
    Oid equality = equality_of(self->key_type);
    StringInfo sql = makeStringInfo();

    if (!OidIsValid(equality))
        ereport(ERROR, errcode(ERRCODE_UNDEFINED_FUNCTION),
                errmsg("could not identify an equality operator for type %s",
                       format_type_be(self->key_type)));
    appendStringInfo(sql, "(SELECT v.vid FROM %s AS v WHERE ", ref_table_name(self->vertices));
    generate_operator_clause(sql, "v.key", self->key_type, equality, key, self->key_type);
    appendStringInfoChar(sql, ')');
    return sql->data;
}

/* In the order of their bytes, so that the numbers are the same in any locale. */
static void
add_new_keys(const KeyedTable *self)
{
    const char *edges = ref_table_name(self->edges);
    const char *vertices = ref_table_name(self->vertices);

    user_sql_execute(psprintf(
        "INSERT INTO %s (vid, key)"
        " SELECT (SELECT coalesce(pg_catalog.max(vid), 0) FROM %s) OPERATOR(pg_catalog.+)"
        "        pg_catalog.row_number() OVER (ORDER BY ends.key%s), ends.key"
        " FROM (SELECT %s FROM %s AS e UNION SELECT %s FROM %s AS e) AS ends (key)"
        " WHERE ends.key IS NOT NULL AND NOT EXISTS %s",
        vertices, vertices, OidIsValid(self->key_collation) ? " COLLATE pg_catalog.\"C\"" : "",
        key_sql(self, 0), edges, key_sql(self, 1), edges, vid_sql(self, "ends.key")));
}

/* Rows that have their numbers are not written, so a graph on them stays current. */
static void
number_ends(const KeyedTable *self)
{
    const char *source = vid_sql(self, key_sql(self, 0));
    const char *target = vid_sql(self, key_sql(self, 1));

    user_sql_execute(
        psprintf("UPDATE %s AS e SET source_vid = %s, target_vid = %s"
                 " WHERE pg_catalog.record_ne(ROW(e.source_vid::pg_catalog.int8, "
                 "e.target_vid::pg_catalog.int8),"
                 "                            ROW(%s::pg_catalog.int8, %s::pg_catalog.int8))",
                 ref_table_name(self->edges), source, target, source, target));
}

PG_FUNCTION_INFO_V1(byway_number_vertices);
PGDLLEXPORT Datum
byway_number_vertices(PG_FUNCTION_ARGS)
{
    KeyedTable self = {.edges = DatumGetObjectId(argument_required(fcinfo, 0))};
    const RangeVar *name;

    check_writable(fcinfo);
    name = user_sql_table_name(argument_string(fcinfo, 1));
    lock_table(self.edges);
    find_ends(&self, fcinfo);
    self.vertices = RangeVarGetRelid(name, NoLock, true);
    if (OidIsValid(self.vertices))
        lock_table(self.vertices);
    for (int end = 0; end < 2; end++)
        prepare_vid_column(&self, vid_names[end]);
    if (!OidIsValid(self.vertices))
        self.vertices = create_vertices(&self, name);
    find_key(&self);
    for (int end = 0; end < 2; end++)
        check_fit(&self, end);
    add_new_keys(&self);
    number_ends(&self);
    PG_RETURN_OID(self.vertices);
}

PG_FUNCTION_INFO_V1(byway_text_to_id);
PGDLLEXPORT Datum
byway_text_to_id(PG_FUNCTION_ARGS)
{
    int64_t id;

    if (!number_to_integer(PG_GETARG_DATUM(0), TEXTOID, &id))
        PG_RETURN_NULL();
    PG_RETURN_INT64(id);
}
