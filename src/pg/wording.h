/*
 * Help with names and with the wording of messages.
 */
#ifndef BYWAY_WORDING_H
#define BYWAY_WORDING_H

#include "nodes/pg_list.h"

/* Joins a list of strings as "a, b and c". */
extern char *wording_list(const List *words);

/* A user's value in double quotes, and cut short if it is long */
extern char *wording_quote(const char *value);

/* Compares without making a copy, for the names that come with each call of a query. */
static inline bool
wording_is(const text *word, const char *string)
{
    const char *letters = VARDATA_ANY(word);
    size_t length = VARSIZE_ANY_EXHDR(word);

    for (size_t i = 0; i < length; i++)
    {
        if (string[i] == '\0' || string[i] != letters[i])
            return false;
    }
    return string[length] == '\0';
}

#endif
