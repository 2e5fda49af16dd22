#include "pg/compat.h"

#include "access/genam.h"
#include "access/parallel.h"
#include "access/relation.h"
#include "catalog/pg_am.h"
#include "parser/parsetree.h"
#include "rewrite/rewriteHandler.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/rel.h"

#include "pg/catalog/rights.h"
#include "pg/edges/hazard.h"
#include "pg/edges/scan.h"
#include "pg/gis_1_0/geom_column.h"
#include "pg/query/statement.h"
#include "pg/sql/arguments.h"

/* The ids of the graphs whose spatial index this backend has looked for */
static List *examined;

const GraphDef *
geom_column_open(FunctionCallInfo fcinfo)
{
    const GraphDef *def =
        statement_use_graph(DatumGetTextPP(argument_required(fcinfo, 0)))->state->def;

    if (def->columns[COLUMN_GEOM] == 0)
        ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
                errmsg("graph \"%s\" has no geometry", def->name),
                errhint("Give create_graph() the argument geom."));
    scan_lock(def);
    rights_check_column(def, COLUMN_GEOM);
    hazard_check(def);
    return def;
}

static bool
has_gist_index(Relation table, AttrNumber column)
{
    bool found = false;
    ListCell *cell;

    foreach (cell, RelationGetIndexList(table))
    {
        Relation index = index_open(lfirst_oid(cell), AccessShareLock);

        for (int key = 0; key < index->rd_index->indnkeyatts; key++)
            found |= index->rd_rel->relam == GIST_AM_OID && index->rd_index->indisvalid &&
                     index->rd_index->indkey.values[key] == column;
        index_close(index, AccessShareLock);
    }
    return found;
}

/* Follows a view's column to its table.  Of one that is computed or foreign, nothing is known. */
static void
suggest_index(const GraphDef *def)
{
    Oid table = def->table;
    AttrNumber column = def->columns[COLUMN_GEOM];
    List *seen = NIL;

    while (OidIsValid(table) && !list_member_oid(seen, table))
    {
        Relation relation = relation_open(table, AccessShareLock);
        char kind = relation->rd_rel->relkind;

        seen = lappend_oid(seen, table);
        if (kind == RELKIND_VIEW)
        {
            TargetEntry *entry = get_tle_by_resno(get_view_query(relation)->targetList, column);

            table = entry->resorigtbl;
            column = entry->resorigcol;
        }
        else if (kind != RELKIND_FOREIGN_TABLE && !has_gist_index(relation, column))
            ereport(NOTICE, errmsg("graph \"%s\" has no spatial index", def->name),
                    errdetail("Finding the edge nearest to a point reads the whole table."),
                    errhint("Run CREATE INDEX ON %s USING gist (%s).", ref_table_name(table),
                            quote_identifier(ref_column_name(table, column))));
        relation_close(relation, AccessShareLock);
    }
}

PG_FUNCTION_INFO_V1(byway_examine_geom);
PGDLLEXPORT Datum
byway_examine_geom(PG_FUNCTION_ARGS)
{
    const GraphDef *def = geom_column_open(fcinfo);
    Oid type;
    int32 typmod;
    Oid collation;

    if (!IsParallelWorker() && !list_member_int(examined, def->id))
    {
        MemoryContext caller_context = MemoryContextSwitchTo(TopMemoryContext);

        examined = lappend_int(examined, def->id);
        MemoryContextSwitchTo(caller_context);
        suggest_index(def);
    }
    get_atttypetypmodcoll(def->table, def->columns[COLUMN_GEOM], &type, &typmod, &collation);
    getBaseTypeAndTypmod(type, &typmod);
    PG_RETURN_INT32(typmod);
}
