#include "pg/compat.h"

#include "access/htup_details.h"
#include "catalog/pg_class.h"
#include "miscadmin.h"
#include "utils/guc.h"
#include "utils/syscache.h"

#include "pg/catalog/identity.h"

Oid
identity_owner_of(Oid table)
{
    HeapTuple tuple = SearchSysCache1(RELOID, ObjectIdGetDatum(table));
    Oid owner = tuple != NULL ? ((Form_pg_class) GETSTRUCT(tuple))->relowner : InvalidOid;

    if (tuple != NULL)
        ReleaseSysCache(tuple);
    return owner;
}

Identity
identity_assume_owner(Oid table)
{
    Oid owner = identity_owner_of(table);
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
identity_resume(Identity caller)
{
    AtEOXact_GUC(false, caller.guc_level);
    SetUserIdAndSecContext(caller.user, caller.security_context);
}
