/*
 * The server records what a function calls only if it has parsed the body, as it does for RETURN
 * and BEGIN ATOMIC.  In a body that is a string, in whatever language, each word that is the name
 * of a function therefore counts as a call of all functions of that name, and likewise for
 * operators.  One too many only costs a needless refresh when it is replaced.
 */
#include "pg/compat.h"

#include <ctype.h>

#include "access/htup_details.h"
#include "access/table.h"
#include "access/transam.h"
#include "catalog/pg_depend.h"
#include "catalog/pg_language.h"
#include "catalog/pg_operator.h"
#include "catalog/pg_proc.h"
#include "miscadmin.h"
#include "parser/scansup.h"
#include "utils/catcache.h"
#include "utils/fmgroids.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

#include "pg/catalog/callees.h"
#include "pg/catalog/catalog.h"

static List *
add_recorded_callees(List *functions, Oid caller)
{
    Relation catalog = table_open(DependRelationId, AccessShareLock);
    ScanKeyData keys[2];
    SysScanDesc scan;
    HeapTuple tuple;

    ScanKeyInit(&keys[0], Anum_pg_depend_classid, BTEqualStrategyNumber, F_OIDEQ,
                ObjectIdGetDatum(ProcedureRelationId));
    ScanKeyInit(&keys[1], Anum_pg_depend_objid, BTEqualStrategyNumber, F_OIDEQ,
                ObjectIdGetDatum(caller));
    scan = systable_beginscan(catalog, DependDependerIndexId, true, NULL, 2, keys);
    while ((tuple = systable_getnext(scan)) != NULL)
    {
        Form_pg_depend form = (Form_pg_depend) GETSTRUCT(tuple);

        if (form->refclassid == ProcedureRelationId)
            functions = list_append_unique_oid(functions, form->refobjid);
        else if (form->refclassid == OperatorRelationId)
            functions = list_append_unique_oid(functions, get_opcode(form->refobjid));
    }
    systable_endscan(scan);
    table_close(catalog, AccessShareLock);
    return functions;
}

static List *
add_functions_named(List *functions, const char *word, int length, bool is_quoted)
{
    char *name =
        is_quoted ? pnstrdup(word, length) : downcase_identifier(word, length, false, false);
    CatCList *found;

    truncate_identifier(name, length, false);
    found = SearchSysCacheList1(PROCNAMEARGSNSP, CStringGetDatum(name));
    for (int i = 0; i < found->n_members; i++)
    {
        Oid function = ((Form_pg_proc) GETSTRUCT(&found->members[i]->tuple))->oid;

        if (function >= FirstNormalObjectId)
            functions = list_append_unique_oid(functions, function);
    }
    ReleaseSysCacheList(found);
    pfree(name);
    return functions;
}

/* The signs at the end of the symbols may belong to the operand. */
static List *
add_operators_named(List *functions, const char *symbols, size_t length)
{
    char *name = pnstrdup(symbols, length);

    do
    {
        CatCList *found = SearchSysCacheList1(OPERNAMENSP, CStringGetDatum(name));

        for (int i = 0; i < found->n_members; i++)
        {
            Oid function = ((Form_pg_operator) GETSTRUCT(&found->members[i]->tuple))->oprcode;

            if (function >= FirstNormalObjectId)
                functions = list_append_unique_oid(functions, function);
        }
        ReleaseSysCacheList(found);
        name[--length] = '\0';
    } while (length > 0 && (symbols[length] == '+' || symbols[length] == '-'));
    pfree(name);
    return functions;
}

static bool
is_in_word(char letter)
{
    return isalnum((unsigned char) letter) || letter == '_' || letter == '$' ||
           IS_HIGHBIT_SET(letter);
}

/* Any quote may open a name, since nothing here knows where comments and strings are. */
static List *
add_named_callees(List *functions, const char *body)
{
    for (const char *at = body; *at != '\0';)
    {
        const char *end = *at == '"' ? strchr(at + 1, '"') : at;
        size_t symbols = strspn(at, "+-*/<>=~!@#%^&|`?");

        CHECK_FOR_INTERRUPTS();
        if (symbols > 0 && symbols < NAMEDATALEN)
            functions = add_operators_named(functions, at, symbols);
        if (*at == '"' && end != NULL)
            functions = add_functions_named(functions, at + 1, (int) (end - at - 1), true);
        for (end = at; is_in_word(*end); end++)
            continue;
        if (end > at)
            functions = add_functions_named(functions, at, (int) (end - at), false);
        at = Max(end, at + Max(symbols, 1));
    }
    return functions;
}

uint64
callees_version(const List *functions)
{
    List *reached = list_copy(functions);
    uint64 version = 0;

    for (int i = 0; i < list_length(reached); i++)
    {
        HeapTuple tuple = SearchSysCache1(PROCOID, ObjectIdGetDatum(list_nth_oid(reached, i)));
        Oid language;
        bool is_null;

        if (tuple == NULL)
            continue;
        version += catalog_row_version(tuple);
        language = ((Form_pg_proc) GETSTRUCT(tuple))->prolang;
        if (language != ClanguageId && language != INTERNALlanguageId)
            reached =
                add_named_callees(reached, TextDatumGetCString(SysCacheGetAttr(
                                               PROCOID, tuple, Anum_pg_proc_prosrc, &is_null)));
        ReleaseSysCache(tuple);
        reached = add_recorded_callees(reached, list_nth_oid(reached, i));
    }
    return version;
}
