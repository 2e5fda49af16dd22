#include "pg/compat.h"

#include "access/htup_details.h"
#include "catalog/pg_class.h"
#include "catalog/pg_inherits.h"
#include "storage/lmgr.h"
#include "utils/syscache.h"

#include "pg/catalog/catalog.h"
#include "pg/catalog/family.h"

bool
family_may_have_children(Oid table)
{
    HeapTuple tuple = SearchSysCache1(RELOID, ObjectIdGetDatum(table));
    bool result = tuple != NULL && ((Form_pg_class) GETSTRUCT(tuple))->relhassubclass;

    if (tuple != NULL)
        ReleaseSysCache(tuple);
    return result;
}

List *
family_of(Oid table)
{
    return family_may_have_children(table) ? find_all_inheritors(table, NoLock, NULL)
                                           : list_make1_oid(table);
}

void
family_lock_ancestors(Oid table)
{
    List *line = list_make1_oid(table);

    for (int i = 0; i < list_length(line); i++)
    {
        List *links = catalog_system_rows(InheritsRelationId, InheritsRelidSeqnoIndexId,
                                          Anum_pg_inherits_inhrelid, list_nth_oid(line, i), NULL);
        ListCell *cell;

        foreach (cell, links)
        {
            Oid parent = ((Form_pg_inherits) GETSTRUCT((HeapTuple) lfirst(cell)))->inhparent;

            LockRelationOid(parent, AccessShareLock);
            line = list_append_unique_oid(line, parent);
        }
    }
}
