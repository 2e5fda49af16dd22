#include "pg/compat.h"

#include "lib/stringinfo.h"

#include "pg/wording.h"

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
