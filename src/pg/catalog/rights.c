#include "pg/compat.h"

#include "catalog/pg_class.h"
#include "catalog/pg_database.h"
#include "catalog/pg_namespace.h"
#include "catalog/pg_proc.h"
#include "miscadmin.h"
#include "utils/acl.h"
#include "utils/lsyscache.h"
#include "utils/rls.h"

#include "pg/catalog/dependencies.h"
#include "pg/catalog/foreign.h"
#include "pg/catalog/identity.h"
#include "pg/catalog/rights.h"

/* A graph that has lost its table is left to the owner of the database. */
bool
rights_owns_graph(const GraphDef *def)
{
    if (get_rel_name(def->table) == NULL)
        return owns_database(MyDatabaseId, GetUserId());
    return owns_table(def->table, GetUserId());
}

static bool
may_select(Oid table, const Bitmapset *columns, Oid user)
{
    bool is_missing = false;

    if (pg_class_aclcheck_ext(table, user, ACL_SELECT, &is_missing) == ACLCHECK_OK)
        return true;
    if (bms_is_empty(columns) || bms_is_member(0, columns))
        return !is_missing && pg_attribute_aclcheck_all(
                                  table, user, ACL_SELECT,
                                  bms_is_empty(columns) ? ACLMASK_ANY : ACLMASK_ALL) == ACLCHECK_OK;
    for (int column = -1; (column = bms_next_member(columns, column)) >= 0;)
    {
        if (pg_attribute_aclcheck_ext(table, (AttrNumber) column, user, ACL_SELECT, &is_missing) !=
            ACLCHECK_OK)
            return false;
    }
    return true;
}

/* The rights that the executor would check under a view */
static bool
may_expand(const ViewDependencies *dependencies)
{
    ListCell *cell;

    foreach (cell, dependencies->sources)
    {
        const Source *source = lfirst(cell);

        if (!may_select(source->relation, source->columns,
                        OidIsValid(source->reader) ? source->reader : GetUserId()))
            return false;
    }
    foreach (cell, dependencies->functions)
    {
        if (function_aclcheck(lfirst_oid(cell), GetUserId(), ACL_EXECUTE) != ACLCHECK_OK)
            return false;
    }
    return true;
}

static bool
may_read_table(const GraphDef *def, const ViewDependencies *dependencies)
{
    Oid schema = get_rel_namespace(def->table);
    Bitmapset *columns = NULL;

    /* Whoever may read the edges gets to hear that the rules are lost. */
    if (!OidIsValid(schema))
        return def->is_rules || rights_owns_graph(def);
    for (int role = 0; role < EDGE_COLUMNS; role++)
    {
        if (def->columns[role] != 0)
            columns =
                bms_add_member(columns, def->columns[role] != LOST_COLUMN ? def->columns[role] : 0);
    }
    return schema_aclcheck(schema, GetUserId(), ACL_USAGE) == ACLCHECK_OK &&
           may_select(def->table, columns, GetUserId()) &&
           (dependencies == NULL || may_expand(dependencies));
}

bool
rights_may_read(const GraphDef *def)
{
    return may_read_table(def, dependencies_of(def)) &&
           (def->rules == NULL || may_read_table(def->rules, dependencies_of(def->rules)));
}

bool
rights_may_read_lines(const GraphDef *lines)
{
    Bitmapset *columns = bms_make_singleton(lines->columns[COLUMN_GEOM]);

    if (lines->columns[LINE_COLUMN_SNAPPABLE] != 0)
        columns = bms_add_member(columns, lines->columns[LINE_COLUMN_SNAPPABLE]);
    return may_select(lines->table, columns, GetUserId()) && rights_may_read(lines);
}

bool
rights_sees_owners_values(const GraphDef *def, const Bitmapset *columns)
{
    const ViewDependencies *dependencies = dependencies_with(def, columns);

    if (!may_read_table(def, dependencies) ||
        !foreign_rows_are_owners(def, dependencies, rights_owns_graph(def)))
        return false;
    if (dependencies == NULL)
        return check_enable_rls(def->table, InvalidOid, true) != RLS_ENABLED;

    for (int i = 0; i < list_length(dependencies->sources); i++)
    {
        const Source *source = list_nth(dependencies->sources, i);

        if (check_enable_rls(source->relation, source->reader, true) == RLS_ENABLED)
            return false;
    }
    return dependencies->variation == NULL || rights_owns_graph(def);
}

bool
rights_sees_all_rows(const GraphDef *def)
{
    return rights_sees_owners_values(def, NULL) &&
           (def->rules == NULL || rights_sees_owners_values(def->rules, NULL));
}

bool
rights_may_read_as_owner(const GraphDef *def, const Bitmapset *columns)
{
    const ViewDependencies *dependencies = dependencies_with(def, columns);

    return dependencies != NULL && dependencies->variation == NULL &&
           rights_sees_owners_values(def, columns);
}

bool
rights_may_watch(const GraphDef *def, Oid table)
{
    bool is_missing = false;

    return pg_class_aclcheck_ext(table, identity_owner_of(def->table), ACL_TRIGGER, &is_missing) ==
           ACLCHECK_OK;
}

void
rights_check_read(const GraphDef *def)
{
    if (!rights_may_read(def))
        ereport(
            ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
            errmsg("permission denied for graph \"%s\"", def->name),
            errdetail(
                "It takes SELECT on the columns that the graph uses, and USAGE on their schema."));
}

void
rights_check_all_rows(const GraphDef *def)
{
    rights_check_read(def);
    if (!rights_sees_all_rows(def))
        ereport(
            ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
            errmsg("permission denied for the indexes of graph \"%s\"", def->name),
            check_enable_rls(def->table, InvalidOid, true) == RLS_ENABLED
                ? errdetail("They cover all rows, and row-level security applies to you.")
                : errdetail("They cover the rows that its owner sees, and you may see others."));
}

void
rights_check_column(const GraphDef *def, ColumnRole role)
{
    const char *name = definition_column_name(def, role);

    if (pg_class_aclcheck(def->table, GetUserId(), ACL_SELECT) != ACLCHECK_OK &&
        pg_attribute_aclcheck(def->table, def->columns[role], GetUserId(), ACL_SELECT) !=
            ACLCHECK_OK)
        aclcheck_error_col(ACLCHECK_NO_PRIV, OBJECT_TABLE, get_rel_name(def->table), name);
}

void
rights_check_owner(const GraphDef *def)
{
    if (!rights_owns_graph(def))
        ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
                errmsg("must be owner of the table of graph \"%s\"", def->name));
}
