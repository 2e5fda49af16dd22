#include "pg/compat.h"

#include "access/attmap.h"
#include "access/htup_details.h"
#include "access/sysattr.h"
#include "access/table.h"
#include "catalog/pg_attrdef.h"
#include "executor/executor.h"
#include "optimizer/optimizer.h"
#include "rewrite/rewriteManip.h"
#include "utils/rel.h"
#include "utils/syscache.h"

#include "engine/graph/id_table.h"
#include "pg/catalog/catalog.h"
#include "pg/catalog/virtual.h"

static bool
is_virtual(Oid table, AttrNumber column)
{
#if PG_VERSION_NUM >= 180000
    HeapTuple tuple = column > 0 ? SearchSysCacheAttNum(table, column) : NULL;
    bool result = tuple != NULL && ((Form_pg_attribute) GETSTRUCT(tuple))->attgenerated ==
                                       ATTRIBUTE_GENERATED_VIRTUAL;

    if (tuple != NULL)
        ReleaseSysCache(tuple);
    return result;
#else
    (void) table;
    (void) column;
    return false;
#endif
}

static Formula *
read_formula(HeapTuple row)
{
    Relation catalog = table_open(AttrDefaultRelationId, AccessShareLock);
    Formula *formula = palloc0(sizeof(Formula));
    Bitmapset *variables = NULL;
    bool is_null;

    /* SET EXPRESSION replaces the row by one with a new OID. */
    formula->version = mix_bits(((Form_pg_attrdef) GETSTRUCT(row))->oid);
    formula->expression = stringToNode(TextDatumGetCString(
        heap_getattr(row, Anum_pg_attrdef_adbin, RelationGetDescr(catalog), &is_null)));
    table_close(catalog, AccessShareLock);

    /* The only system column that it may read is tableoid, which no update changes. */
    pull_varattnos(formula->expression, 1, &variables);
    for (int member = -FirstLowInvalidHeapAttributeNumber;
         (member = bms_next_member(variables, member)) >= 0;)
        formula->inputs =
            bms_add_member(formula->inputs, member + FirstLowInvalidHeapAttributeNumber);
    return formula;
}

Formula *
virtual_formula(Oid table, AttrNumber column)
{
    List *rows;
    ListCell *cell;

    if (!is_virtual(table, column))
        return NULL;

    rows = catalog_system_rows(AttrDefaultRelationId, AttrDefaultIndexId, Anum_pg_attrdef_adrelid,
                               table, NULL);
    foreach (cell, rows)
    {
        if (((Form_pg_attrdef) GETSTRUCT((HeapTuple) lfirst(cell)))->adnum == column)
            return read_formula(lfirst(cell));
    }
    return NULL;
}

ExprState *
virtual_prepare(Oid table, AttrNumber column, TupleDesc rows)
{
    Relation relation;
    const Formula *formula;
    Node *expression = NULL;
    bool has_whole_row;

    if (!is_virtual(table, column))
        return NULL;

    relation = table_open(table, AccessShareLock);
    if ((formula = virtual_formula(table, column)) != NULL)
        expression = map_variable_attnos(formula->expression, 1, 0,
                                         attribute_map_by_name(rows, RelationGetDescr(relation)),
                                         InvalidOid, &has_whole_row);
    table_close(relation, NoLock);
    return expression != NULL ? ExecInitExpr(expression_planner((Expr *) expression), NULL) : NULL;
}
