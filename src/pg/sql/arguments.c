#include "pg/compat.h"

#include "funcapi.h"
#include "miscadmin.h"
#include "storage/lmgr.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/snapmgr.h"
#include "utils/syscache.h"

#include "pg/catalog/catalog.h"
#include "pg/catalog/rights.h"
#include "pg/edges/scan.h"
#include "pg/jobs/launcher.h"
#include "pg/sql/arguments.h"

static char *
argument_name(FunctionCallInfo fcinfo, int number)
{
    HeapTuple function = SearchSysCache1(PROCOID, ObjectIdGetDatum(fcinfo->flinfo->fn_oid));
    Oid *types;
    char **names;
    char *modes;

    if (function == NULL)
        elog(ERROR, "cache lookup failed for function %u", fcinfo->flinfo->fn_oid);
    get_func_arg_info(function, &types, &names, &modes);
    ReleaseSysCache(function);
    return names[number];
}

void
argument_refuse_null(FunctionCallInfo fcinfo, int number)
{
    if (number >= PG_NARGS())
        ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE),
                errmsg("function %s() is from an earlier version of byway",
                       get_func_name(fcinfo->flinfo->fn_oid)),
                errhint("Run ALTER EXTENSION byway UPDATE, and the same for byway_postgis."));
    ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
            errmsg("argument \"%s\" must not be null", argument_name(fcinfo, number)));
}

char *
argument_string(FunctionCallInfo fcinfo, int number)
{
    return TextDatumGetCString(argument_required(fcinfo, number));
}

char *
argument_optional_string(FunctionCallInfo fcinfo, int number)
{
    return argument_is_null(fcinfo, number) ? NULL : argument_string(fcinfo, number);
}

/* Nulls take no room among an array's data. */
int64_t *
argument_ids(FunctionCallInfo fcinfo, int number, int *count)
{
    ArrayType *array = argument_is_null(fcinfo, number) ? NULL : PG_GETARG_ARRAYTYPE_P(number);

    *count = array != NULL ? (int) ((ARR_SIZE(array) - ARR_DATA_OFFSET(array)) / sizeof(int64)) : 0;
    return array != NULL ? (int64_t *) ARR_DATA_PTR(array) : NULL;
}

void
check_writable(FunctionCallInfo fcinfo)
{
    const char *command = psprintf("byway.%s()", get_func_name(fcinfo->flinfo->fn_oid));

    PreventCommandIfReadOnly(command);
    PreventCommandIfParallelMode(command);
    if (scan_is_running())
        ereport(ERROR, errcode(ERRCODE_OBJECT_IN_USE),
                errmsg("cannot execute %s while the edges of a graph are being read", command));
    launcher_resume();
}

GraphDef *
argument_own_graph(FunctionCallInfo fcinfo, LOCKMODE mode, bool missing_ok)
{
    Oid locked = InvalidOid;

    check_writable(fcinfo);

    /* Whoever we wait for may drop the graph, and even create another of that name. */
    for (;;)
    {
        GraphDef *def;

        catalog_push_snapshot();
        def = definition_by_name(argument_string(fcinfo, 0), missing_ok);
        PopActiveSnapshot();
        if (def == NULL)
            return NULL;
        rights_check_owner(def);
        if (def->table == locked || !OidIsValid(def->table))
            return def;
        locked = def->table;
        LockRelationOid(locked, mode);
    }
}
