/*
 * The text form is schema.table or schema.table.column, and "-" for what no longer exists.
 */
#include "pg/compat.h"

#include "access/htup_details.h"
#include "catalog/namespace.h"
#include "catalog/pg_attribute.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"
#include "utils/varlena.h"

#include "pg/catalog/ref.h"

#define LOST_TEXT "-"

char *
ref_column_name(Oid table, AttrNumber column)
{
    HeapTuple tuple = column > 0 ? SearchSysCacheAttNum(table, column) : NULL;
    char *name;

    if (tuple == NULL)
        return NULL;
    name = pstrdup(NameStr(((Form_pg_attribute) GETSTRUCT(tuple))->attname));
    ReleaseSysCache(tuple);
    return name;
}

char *
ref_table_name(Oid table)
{
    char *name = get_rel_name(table);

    if (name == NULL)
        return NULL;
    return quote_qualified_identifier(get_namespace_name(get_rel_namespace(table)), name);
}

PG_FUNCTION_INFO_V1(byway_ref_in);
PGDLLEXPORT Datum
byway_ref_in(PG_FUNCTION_ARGS)
{
    const char *input = PG_GETARG_CSTRING(0);
    List *names;
    Oid table;
    AttrNumber column;

    if (strcmp(input, LOST_TEXT) == 0)
        return ref_make(InvalidOid, LOST_COLUMN);
    if (!SplitIdentifierString(pstrdup(input), '.', &names) || list_length(names) < 2 ||
        list_length(names) > 3)
        ereport(ERROR, errcode(ERRCODE_INVALID_TEXT_REPRESENTATION),
                errmsg("invalid reference to a table or column: \"%s\"", input));

    table = get_relname_relid(lsecond(names), get_namespace_oid(linitial(names), true));
    if (list_length(names) == 2)
        return ref_make(table, 0);

    column = get_attnum(table, lthird(names));
    return ref_make(table, column > 0 ? column : LOST_COLUMN);
}

PG_FUNCTION_INFO_V1(byway_ref_out);
PGDLLEXPORT Datum
byway_ref_out(PG_FUNCTION_ARGS)
{
    Datum ref = PG_GETARG_DATUM(0);
    char *table = ref_table_name(ref_table(ref));
    char *column = ref_column_name(ref_table(ref), ref_column(ref));

    if (table != NULL && ref_column(ref) == 0)
        PG_RETURN_CSTRING(table);
    if (table != NULL && column != NULL)
        PG_RETURN_CSTRING(psprintf("%s.%s", table, quote_identifier(column)));
    PG_RETURN_CSTRING(pstrdup(LOST_TEXT));
}
