#include "pg/compat.h"

#include "catalog/pg_type.h"
#include "utils/builtins.h"

#include "pg/catalog/options.h"
#include "pg/number.h"
#include "pg/wording.h"

static char *
method_names(bool for_index)
{
    List *names = for_index ? NIL : list_make1("auto");

    for (int i = 0; i < method_count; i++)
    {
        if (!for_index || method_has_index(methods[i]))
            names = lappend(names, (char *) methods[i]->name);
    }
    return wording_list(names);
}

const Method *
options_index_method(const char *name)
{
    int position = method_lookup(name);

    if (position < 0 || !method_has_index(methods[position]))
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("unknown index method \"%s\"", name),
                position >= 0 ? errdetail("Queries can use that method without an index.") : 0,
                errhint("Valid index methods: %s.", method_names(true)));
    return methods[position];
}

const Method *
options_query_method(const text *name)
{
    if (wording_is(name, "auto"))
        return NULL;
    for (int i = 0; i < method_count; i++)
    {
        if (wording_is(name, methods[i]->name))
            return methods[i];
    }
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("unknown method \"%s\"", text_to_cstring(name)),
            errhint("Valid methods: %s.", method_names(false)));
}

static int
find_option(const Method *method, const char *name)
{
    List *names = NIL;

    for (int i = 0; i < method->option_count; i++)
    {
        if (strcmp(method->options[i].name, name) == 0)
            return i;
        names = lappend(names, (char *) method->options[i].name);
    }
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("unknown option \"%s\" for method \"%s\"", name, method->name),
            names != NIL ? errhint("Valid options: %s.", wording_list(names))
                         : errhint("That method has no options."));
}

static char *
string_of(const JsonbValue *value)
{
    return pnstrdup(value->val.string.val, value->val.string.len);
}

static bool
parse_integer(const JsonbValue *value, int64_t *result)
{
    return value->type == jbvNumeric &&
           number_to_integer(NumericGetDatum(value->val.numeric), NUMERICOID, result);
}

static bool
parse_ids(const JsonbValue *value, int64_t *count, const int64_t **list)
{
    JsonbContainer *array = value->type == jbvBinary ? value->val.binary.data : NULL;
    int64_t *ids;

    if (array == NULL || !JsonContainerIsArray(array))
        return false;

    *count = JsonContainerSize(array);
    *list = ids = palloc(*count * sizeof(int64_t));
    for (uint32 i = 0; i < *count; i++)
    {
        if (!parse_integer(getIthJsonbValueFromContainer(array, i), &ids[i]))
            return false;
    }
    return true;
}

static bool
parse_value(const OptionSpec *spec, const JsonbValue *value, int64_t *result, const int64_t **list)
{
    switch (spec->type)
    {
        case OPTION_BOOLEAN:
            *result = value->type == jbvBool && value->val.boolean;
            return value->type == jbvBool;
        case OPTION_VERTICES:
            return parse_ids(value, result, list) && *result <= spec->max;
        case OPTION_INTEGER:
            return parse_integer(value, result) && *result >= spec->min && *result <= spec->max;
        case OPTION_CHOICE:
            for (*result = 0; value->type == jbvString && spec->choices[*result] != NULL; ++*result)
            {
                if (strcmp(spec->choices[*result], string_of(value)) == 0)
                    return true;
            }
            break;
    }
    return false;
}

static int
hint_valid_values(const OptionSpec *spec)
{
    List *names = NIL;

    if (spec->type == OPTION_BOOLEAN)
        return errhint("Valid values: true and false.");
    if (spec->type == OPTION_VERTICES)
        return errhint("Valid values: arrays of up to %lld vertex ids.", (long long) spec->max);
    if (spec->type == OPTION_INTEGER)
        return errhint("Valid values: whole numbers from %lld to %lld.", (long long) spec->min,
                       (long long) spec->max);
    for (int i = 0; spec->choices[i] != NULL; i++)
        names = lappend(names, psprintf("\"%s\"", spec->choices[i]));
    return errhint("Valid values: %s.", wording_list(names));
}

BuildInput
options_parse(const IndexDef *index)
{
    const Method *method = index->method;
    BuildInput input = method_default_input(method, NULL);
    JsonbIterator *iterator = JsonbIteratorInit(&index->options->root);
    JsonbValue key;
    JsonbValue value;

    if (JsonbIteratorNext(&iterator, &key, true) != WJB_BEGIN_OBJECT)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("options must be a JSON object"));

    while (JsonbIteratorNext(&iterator, &key, true) == WJB_KEY)
    {
        int option = find_option(method, string_of(&key));
        const OptionSpec *spec = &method->options[option];

        JsonbIteratorNext(&iterator, &value, true);
        if (!parse_value(spec, &value, &input.options[option], &input.lists[option]))
            ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                    errmsg("invalid value for option \"%s\": %s", spec->name,
                           JsonbToCString(NULL, &JsonbValueToJsonb(&value)->root, 0)),
                    hint_valid_values(spec));
    }
    return input;
}

void
options_check_objection(const GraphDef *def, const Method *method, const BuildInput *input)
{
    const char *objection = method->objection != NULL ? method->objection(input) : NULL;

    if (objection != NULL)
        ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
                errmsg("graph \"%s\" is too large for method \"%s\"", def->name, method->name),
                errdetail("%s", objection));
}
