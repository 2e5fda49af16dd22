#include "pg/compat.h"

#include "catalog/namespace.h"
#include "executor/spi.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/varlena.h"

#include "pg/sql/user_sql.h"

int64
user_sql_execute(const char *sql)
{
    int64 value = 0;
    bool is_null;

    SPI_connect();
    if (SPI_execute(sql, false, 0) == SPI_OK_SELECT && SPI_processed > 0)
        value =
            DatumGetInt64(SPI_getbinval(SPI_tuptable->vals[0], SPI_tuptable->tupdesc, 1, &is_null));
    SPI_finish();
    return value;
}

RangeVar *
user_sql_table_name(const char *name)
{
    List *words;
    RangeVar *table;

    if (!SplitIdentifierString(pstrdup(name), '.', &words) || words == NIL)
        ereport(ERROR, errcode(ERRCODE_INVALID_NAME),
                errmsg("invalid name for a table: \"%s\"", name),
                errhint("Write it as in SQL, with double quotes if it has spaces."));
    table = makeRangeVarFromNameList(textToQualifiedNameList(cstring_to_text(name)));
    table->schemaname = get_namespace_name_or_temp(RangeVarGetCreationNamespace(table));
    return table;
}
