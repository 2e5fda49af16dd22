#include "pg/compat.h"

#include "access/htup_details.h"
#include "catalog/pg_class.h"
#include "catalog/pg_database.h"
#include "catalog/pg_namespace.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_user_mapping.h"
#include "foreign/foreign.h"
#include "miscadmin.h"
#include "utils/acl.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"
#include "utils/rls.h"
#include "utils/syscache.h"

#include "pg/catalog/lineage.h"
#include "pg/catalog/rights.h"

/* A graph that has lost its table is left to the owner of the database. */
static bool
owns_graph(const GraphDef *def)
{
    if (get_rel_name(def->table) == NULL)
        return owns_database(MyDatabaseId, GetUserId());
    return owns_table(def->table, GetUserId());
}

Oid
rights_owner_of(Oid table)
{
    HeapTuple tuple = SearchSysCache1(RELOID, ObjectIdGetDatum(table));
    Oid owner = tuple != NULL ? ((Form_pg_class) GETSTRUCT(tuple))->relowner : InvalidOid;

    if (tuple != NULL)
        ReleaseSysCache(tuple);
    return owner;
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
may_expand(const Lineage *lineage)
{
    ListCell *cell;

    foreach (cell, lineage->sources)
    {
        const Source *source = lfirst(cell);

        if (!may_select(source->relation, source->columns,
                        OidIsValid(source->reader) ? source->reader : GetUserId()))
            return false;
    }
    foreach (cell, lineage->functions)
    {
        if (function_aclcheck(lfirst_oid(cell), GetUserId(), ACL_EXECUTE) != ACLCHECK_OK)
            return false;
    }
    return true;
}

bool
rights_may_read(const GraphDef *def)
{
    Oid schema = get_rel_namespace(def->table);
    const Lineage *lineage = lineage_of(def);
    Bitmapset *columns = NULL;

    if (!OidIsValid(schema))
        return owns_graph(def);
    for (int role = 0; role < EDGE_COLUMNS; role++)
    {
        if (def->columns[role] != 0)
            columns =
                bms_add_member(columns, def->columns[role] != LOST_COLUMN ? def->columns[role] : 0);
    }
    return schema_aclcheck(schema, GetUserId(), ACL_USAGE) == ACLCHECK_OK &&
           may_select(def->table, columns, GetUserId()) && (lineage == NULL || may_expand(lineage));
}

/* Invalid if the user has none of their own. */
static Oid
user_mapping(Oid table, Oid user)
{
    return GetSysCacheOid2(USERMAPPINGUSERSERVER, Anum_pg_user_mapping_oid, ObjectIdGetDatum(user),
                           ObjectIdGetDatum(GetForeignTable(table)->serverid));
}

static bool
connects_as_owner(const GraphDef *def, Oid table)
{
    return get_rel_relkind(table) != RELKIND_FOREIGN_TABLE || owns_graph(def) ||
           user_mapping(table, GetUserId()) == user_mapping(table, rights_owner_of(def->table));
}

bool
rights_sees_all_rows(const GraphDef *def)
{
    const Lineage *lineage = lineage_of(def);

    if (!rights_may_read(def) || !connects_as_owner(def, def->table))
        return false;
    if (lineage == NULL)
        return check_enable_rls(def->table, InvalidOid, true) != RLS_ENABLED;

    for (int i = 0; i < list_length(lineage->sources); i++)
    {
        const Source *source = list_nth(lineage->sources, i);

        if ((!OidIsValid(source->reader) && !connects_as_owner(def, source->relation)) ||
            check_enable_rls(source->relation, source->reader, true) == RLS_ENABLED)
            return false;
    }
    return lineage->variation == NULL || owns_graph(def);
}

bool
rights_may_read_as_owner(const GraphDef *def)
{
    const Lineage *lineage = lineage_of(def);

    return lineage != NULL && lineage->variation == NULL && rights_sees_all_rows(def);
}

bool
rights_may_watch(const GraphDef *def, Oid table)
{
    bool is_missing = false;

    return pg_class_aclcheck_ext(table, rights_owner_of(def->table), ACL_TRIGGER, &is_missing) ==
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
        ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
                errmsg("permission denied for the indexes of graph \"%s\"", def->name),
                get_rel_relkind(def->table) == RELKIND_VIEW ||
                        get_rel_relkind(def->table) == RELKIND_FOREIGN_TABLE
                    ? errdetail("They cover the rows that its owner sees, and you may see others.")
                    : errdetail("They cover all rows, and row-level security applies to you."));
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
    if (!owns_graph(def))
        ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
                errmsg("must be owner of the table of graph \"%s\"", def->name));
}

Identity
rights_assume_owner(Oid table)
{
    Oid owner = rights_owner_of(table);
    Identity caller;

    if (!OidIsValid(owner))
        elog(ERROR, "cache lookup failed for relation %u", table);

    GetUserIdAndSecContext(&caller.user, &caller.security_context);
    SetUserIdAndSecContext(owner, caller.security_context | SECURITY_LOCAL_USERID_CHANGE |
                                      SECURITY_RESTRICTED_OPERATION);
    caller.guc_level = NewGUCNestLevel();
    set_config_option("search_path", "pg_catalog, pg_temp", PGC_USERSET, PGC_S_SESSION,
                      GUC_ACTION_SAVE, true, 0, false);
    return caller;
}

void
rights_resume(Identity caller)
{
    AtEOXact_GUC(false, caller.guc_level);
    SetUserIdAndSecContext(caller.user, caller.security_context);
}
