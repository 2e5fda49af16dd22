#include "import/tags.h"

const char *
tags_get(Tags tags, const char *key)
{
    for (size_t i = 0; i < tags.count; i++)
    {
        if (is_same(tags.items[i].key, key))
            return tags.items[i].value;
    }
    return NULL;
}

/* What follows a part at the start of a key, or NULL if it is not there */
static const char *
skip_part(const char *key, const char *part)
{
    if (key == NULL || part == NULL)
        return key;
    if (key[0] != part[0] || !starts_with(key, part))
        return NULL;
    key += strlen(part);
    return *key == ':' ? key + 1 : *key == '\0' ? key : NULL;
}

const char *
tags_get_joined(Tags tags, const char *first, const char *second, const char *third)
{
    for (size_t i = 0; i < tags.count; i++)
    {
        if (is_same(skip_part(skip_part(skip_part(tags.items[i].key, first), second), third), ""))
            return tags.items[i].value;
    }
    return NULL;
}

bool
tags_list_has(const char *value, const char *word)
{
    const char *separators = ";, ";

    while (value != NULL && *value != '\0')
    {
        size_t length = strcspn(value, separators);

        if (strncmp(value, word, length) == 0 && word[length] == '\0')
            return true;
        value += length + strspn(value + length, separators);
    }
    return false;
}

bool
tags_have_conditional(Tags tags)
{
    for (size_t i = 0; i < tags.count; i++)
    {
        if (strstr(tags.items[i].key, ":conditional") != NULL)
            return true;
    }
    return false;
}

static void
append_json_string(StringInfo json, const char *text)
{
    appendStringInfoChar(json, '"');
    for (; *text != '\0'; text++)
    {
        if (*text == '"' || *text == '\\' || (unsigned char) *text < ' ')
            appendStringInfo(json, "\\u%04x", *text);
        else
            appendStringInfoCharMacro(json, *text);
    }
    appendStringInfoChar(json, '"');
}

char *
tags_to_json(Tags tags)
{
    StringInfoData json;
    char *result;

    initStringInfo(&json);
    appendStringInfoChar(&json, '{');
    for (size_t i = 0; i < tags.count; i++)
    {
        if (i > 0)
            appendStringInfoChar(&json, ',');
        append_json_string(&json, tags.items[i].key);
        appendStringInfoChar(&json, ':');
        append_json_string(&json, tags.items[i].value);
    }
    appendStringInfoChar(&json, '}');

    /* The buffer is many times as large, and there is one of these for each way. */
    result = pg_strdup(json.data);
    pg_free(json.data);
    return result;
}
