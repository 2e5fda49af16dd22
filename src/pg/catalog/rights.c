#include "pg/compat.h"

#include "access/htup_details.h"
#include "catalog/pg_class.h"
#include "catalog/pg_database.h"
#include "catalog/pg_namespace.h"
#include "miscadmin.h"
#include "utils/acl.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"
#include "utils/rls.h"
#include "utils/syscache.h"

#include "pg/catalog/rights.h"

/* A graph that has lost its table is left to the owner of the database. */
static bool
owns_graph(const GraphDef *def)
{
    if (get_rel_name(def->table) == NULL)
        return owns_database(MyDatabaseId, GetUserId());
    return owns_table(def->table, GetUserId());
}

bool
rights_may_read(const GraphDef *def)
{
    Oid user = GetUserId();
    Oid schema = get_rel_namespace(def->table);
    bool is_missing = false;

    if (!OidIsValid(schema))
        return owns_graph(def);
    if (schema_aclcheck(schema, user, ACL_USAGE) != ACLCHECK_OK)
        return false;
    if (pg_class_aclcheck_ext(def->table, user, ACL_SELECT, &is_missing) == ACLCHECK_OK)
        return true;

    for (int role = 0; role < EDGE_COLUMNS; role++)
    {
        if (def->columns[role] != 0 &&
            (def->columns[role] == LOST_COLUMN ||
             pg_attribute_aclcheck_ext(def->table, def->columns[role], user, ACL_SELECT,
                                       &is_missing) != ACLCHECK_OK))
            return false;
    }
    return true;
}

bool
rights_sees_all_rows(const GraphDef *def)
{
    return rights_may_read(def) && check_enable_rls(def->table, InvalidOid, true) != RLS_ENABLED;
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
                errdetail("They cover all rows, and row-level security applies to you."));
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
    HeapTuple tuple = SearchSysCache1(RELOID, ObjectIdGetDatum(table));
    Identity caller;
    Oid owner;

    if (tuple == NULL)
        elog(ERROR, "cache lookup failed for relation %u", table);
    owner = ((Form_pg_class) GETSTRUCT(tuple))->relowner;
    ReleaseSysCache(tuple);

    GetUserIdAndSecContext(&caller.user, &caller.security_context);
    SetUserIdAndSecContext(owner, caller.security_context | SECURITY_LOCAL_USERID_CHANGE |
                                      SECURITY_RESTRICTED_OPERATION | SECURITY_NOFORCE_RLS);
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
