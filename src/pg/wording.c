#include "pg/compat.h"

#include "lib/stringinfo.h"
#include "mb/pg_wchar.h"

#include "pg/wording.h"

#define MAX_QUOTED_BYTES 60

char *
wording_list(const List *words)
{
    StringInfoData joined;

    initStringInfo(&joined);
    for (int i = 0; i < list_length(words); i++)
    {
        if (i > 0)
            appendStringInfoString(&joined, i == list_length(words) - 1 ? " and " : ", ");
        appendStringInfoString(&joined, list_nth(words, i));
    }
    return joined.data;
}

char *
wording_quote(const char *value)
{
    int length = pg_mbcliplen(value, (int) strlen(value), MAX_QUOTED_BYTES);

    return psprintf("\"%.*s%s\"", length, value, value[length] != '\0' ? "..." : "");
}
