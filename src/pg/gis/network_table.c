#include "pg/compat.h"

#include "catalog/heap.h"
#include "catalog/namespace.h"
#include "catalog/pg_type.h"
#include "executor/spi.h"
#include "utils/builtins.h"
#include "utils/queryenvironment.h"

#include "pg/gis/network_table.h"
#include "pg/sql/user_sql.h"

#define PREFIX "line_"

/* create_graph() would take the last four for the ends of an edge, but they are its whole line's.
 */
static const char *const reserved_names[] = {
    "id", "source", "target", "length_m", "cost", "reverse_cost", "geom", "x1", "y1", "x2", "y2"};

void
network_table_check(RangeVar *name)
{
    Oid existing;

    RangeVarGetAndCheckCreationNamespace(name, NoLock, &existing);
    if (OidIsValid(existing))
        ereport(ERROR, errcode(ERRCODE_DUPLICATE_TABLE),
                errmsg("relation \"%s\" already exists", name->relname),
                errhint("Drop it, or give the edges another name."));
}

static bool
is_reserved(const char *name)
{
    for (size_t i = 0; i < lengthof(reserved_names); i++)
    {
        if (pg_strcasecmp(name, reserved_names[i]) == 0)
            return true;
    }
    return SystemAttributeByName(name) != NULL;
}

/* The prefix is repeated while that is another column's name. */
static const char *
own_column_name(TupleDesc lines, int column)
{
    char *name = NameStr(TupleDescAttr(lines, column)->attname);

    if (!is_reserved(name))
        return name;
    do
        name = psprintf(PREFIX "%s", name);
    while (SPI_fnumber(lines, name) > 0);
    return name;
}

TupleDesc
network_table_describe(TupleDesc lines, Oid geometry)
{
    TupleDesc type = CreateTemplateTupleDesc(NETWORK_COLUMNS + lines->natts - 1);

    for (int i = 0; i < NETWORK_COLUMNS; i++)
        TupleDescInitEntry(type, i + 1, reserved_names[i],
                           i <= NETWORK_TARGET ? INT8OID
                           : i < NETWORK_GEOM  ? FLOAT8OID
                                               : geometry,
                           -1, 0);
    for (int i = 0; i < lines->natts - 1; i++)
    {
        Form_pg_attribute own = TupleDescAttr(lines, i);

        TupleDescInitEntry(type, NETWORK_COLUMNS + i + 1, own_column_name(lines, i), own->atttypid,
                           own->atttypmod, own->attndims);
        TupleDescInitEntryCollation(type, NETWORK_COLUMNS + i + 1, own->attcollation);
    }
    return type;
}

/* As in "(LineStringZ, 4326)".  There is none for no lines, nor for those of several kinds. */
static const char *
type_modifier(const Mesh *mesh)
{
    const MeshLine *lines = mesh->lines;

    for (uint32 i = 1; i < mesh->line_count; i++)
    {
        if (lines[i].has_z != lines[0].has_z || lines[i].has_m != lines[0].has_m)
            return "";
    }
    if (mesh->line_count == 0)
        return "";
    return psprintf("(LineString%s%s, %d)", lines[0].has_z ? "Z" : "", lines[0].has_m ? "M" : "",
                    (int) mesh->frame.srid);
}

static char *
select_list(TupleDesc type, const Mesh *mesh)
{
    StringInfo list = makeStringInfo();

    for (int i = 0; i < type->natts; i++)
    {
        Form_pg_attribute column = TupleDescAttr(type, i);

        appendStringInfo(list, "%s%s", i > 0 ? ", " : "",
                         quote_identifier(NameStr(column->attname)));
        if (i == NETWORK_GEOM)
            appendStringInfo(list, "::%s%s", format_type_be_qualified(column->atttypid),
                             type_modifier(mesh));
    }
    return list->data;
}

/* SQL reads the rows as it does a trigger's transition table. */
Oid
network_table_create(const RangeVar *name, TupleDesc type, Tuplestorestate *rows, const Mesh *mesh)
{
    const char *table = quote_qualified_identifier(name->schemaname, name->relname);
    EphemeralNamedRelationData source = {.md = {"byway_edges", InvalidOid, type,
                                                ENR_NAMED_TUPLESTORE,
                                                (double) tuplestore_tuple_count(rows)},
                                         .reldata = rows};

    SPI_connect();
    SPI_register_relation(&source);
    SPI_execute(psprintf("CREATE TABLE %s AS SELECT %s FROM %s", table, select_list(type, mesh),
                         source.md.name),
                false, 0);
    SPI_finish();

    user_sql_execute(psprintf("ALTER TABLE %s ADD PRIMARY KEY (id)", table));
    user_sql_execute(psprintf("CREATE INDEX ON %s (source)", table));
    user_sql_execute(psprintf("CREATE INDEX ON %s (target)", table));
    user_sql_execute(psprintf("CREATE INDEX ON %s USING gist (geom)", table));
    user_sql_execute(psprintf("ANALYZE %s", table));
    return RangeVarGetRelid(name, NoLock, false);
}
