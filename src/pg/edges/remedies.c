#include "pg/compat.h"

#include "catalog/pg_class.h"
#include "commands/defrem.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "pg/edges/remedies.h"

/* With its schema only if the search path would not find it */
static char *
table_name(Oid table)
{
    return DatumGetCString(DirectFunctionCall1(regclassout, ObjectIdGetDatum(table)));
}

/* A name for a new table that goes with this one, as a literal */
static char *
companion_name(Oid table, const char *suffix)
{
    return quote_literal_cstr(quote_identifier(makeObjectName(get_rel_name(table), NULL, suffix)));
}

int
remedy_for_lines(Oid table)
{
    return errhint("byway.build_network(%s, %s) makes edges from lines.  If other columns have the "
                   "ids of their ends, name those with source and target.",
                   quote_literal_cstr(table_name(table)), companion_name(table, "edges"));
}

int
remedy_for_keys(Oid table, const char *source, const char *target)
{
    return errhint("byway.number_vertices(%s, %s, %s, %s) gives such vertices numbers.  Then use "
                   "source => 'source_vid', target => 'target_vid'.",
                   quote_literal_cstr(table_name(table)), companion_name(table, "vertices"),
                   quote_literal_cstr(source), quote_literal_cstr(target));
}

int
remedy_for_id(Oid table)
{
    char kind = get_rel_relkind(table);

    if (kind != RELKIND_RELATION && kind != RELKIND_PARTITIONED_TABLE)
        return errhint("Give it a column that numbers the edges, and name that with id.");
    if (get_attnum(table, "id") == InvalidAttrNumber)
        return errhint("Add one with ALTER TABLE %s ADD id bigserial, or name one with id.",
                       table_name(table));
    return errhint("Name another column with id, or add one with ALTER TABLE %s ADD edge_id "
                   "bigserial and use id => 'edge_id'.",
                   table_name(table));
}
