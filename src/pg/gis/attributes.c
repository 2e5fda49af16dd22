#include "pg/compat.h"

#include "catalog/pg_type.h"
#include "common/hashfn.h"
#include "utils/builtins.h"
#include "utils/formatting.h"
#include "utils/lsyscache.h"

#include "pg/gis/attributes.h"
#include "pg/number.h"
#include "pg/wording.h"

/* An error lists so many values. */
#define MAX_UNKNOWN 20

/* "F" and "T" are left out: to some they are false and true, and to others from and to. */
static const char *const usual_forward[] = {"yes", "true", "1", "FT"};
static const char *const usual_backward[] = {"-1", "TF", "reverse"};
static const char *const usual_both[] = {"no", "false", "0", "B", ""};

/* For levels, in which "F" can only be false */
static const char *const usual_no[] = {"", "0", "no", "n", "false", "f", "off", "none"};
static const char *const usual_yes[] = {"yes", "y", "true", "t", "on"};

/* Without white space round it, and a whole number in its plainest form */
static char *
spell_text(Datum text)
{
    int64_t number;

    if (number_to_integer(text, TEXTOID, &number))
        return psprintf("%lld", (long long) number);
    return text_trimmed(text);
}

/* NULL is spelt as blank text is. */
static const char *
spell_value(const Attribute *attribute, TupleTableSlot *row)
{
    bool is_null = true;
    Datum value = attribute->column != 0 ? slot_getattr(row, attribute->column, &is_null) : 0;
    Oid output;
    bool is_varlena;

    if (is_null)
        return "";
    if (attribute->type == BOOLOID)
        return DatumGetBool(value) ? "true" : "false";
    getTypeOutputInfo(attribute->type, &output, &is_varlena);
    return spell_text(CStringGetTextDatum(OidOutputFunctionCall(output, value)));
}

static bool
is_among(const char *value, const char *const *words, size_t count)
{
    for (size_t i = 0; i < count; i++)
    {
        if (strcmp(value, words[i]) == 0)
            return true;
    }
    return false;
}

int64
attribute_level(const Attribute *level, TupleTableSlot *row)
{
    const char *value = spell_value(level, row);

    value = asc_tolower(value, strlen(value));
    if (is_among(value, usual_no, lengthof(usual_no)))
        return 0;
    if (is_among(value, usual_yes, lengthof(usual_yes)))
        value = "1";
    return (int64) hash_bytes_extended((const unsigned char *) value, (int) strlen(value), 0);
}

double
attribute_speed(const Attribute *speed, TupleTableSlot *row)
{
    bool is_null;
    Datum value = slot_getattr(row, speed->column, &is_null);
    double number = is_null ? NAN : number_to_double(value, speed->type);

    if (!(number >= 0 && isfinite(number)))
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("a line has %s in column \"%s\", which is no valid speed",
                       is_null ? "NULL" : wording_quote(spell_value(speed, row)), speed->name),
                errdetail("Each line needs a number of km/h, or 0 if it is closed."),
                errhint("A view of the lines can convert or fill in their speeds."));
    return number;
}

static bool
has_spelling(const List *spellings, const char *value)
{
    ListCell *cell;

    foreach (cell, spellings)
    {
        if (pg_strcasecmp(lfirst(cell), value) == 0)
            return true;
    }
    return false;
}

static List *
list_of(const char *const *words, size_t count)
{
    List *list = NIL;

    for (size_t i = 0; i < count; i++)
        list = lappend(list, (void *) words[i]);
    return list;
}

static List *
read_spellings(ArrayType *array, Oid type)
{
    ArrayIterator iterator = array != NULL ? array_create_iterator(array, 0, NULL) : NULL;
    List *spellings = NIL;
    Datum value;
    bool is_null;

    while (iterator != NULL && array_iterate(iterator, &value, &is_null))
    {
        const char *spelling = is_null ? "" : spell_text(value);
        bool truth;

        if (type == BOOLOID && parse_bool(spelling, &truth))
            spelling = truth ? "true" : "false";
        spellings = lappend(spellings, (void *) spelling);
    }
    return spellings;
}

OneWay
oneway_prepare(Attribute attribute, ArrayType *forward, ArrayType *backward)
{
    OneWay self = {attribute, .context = CurrentMemoryContext};
    ListCell *cell;

    if (forward == NULL && backward == NULL)
    {
        self.spellings[FORWARD] = list_of(usual_forward, lengthof(usual_forward));
        self.spellings[BACKWARD] = list_of(usual_backward, lengthof(usual_backward));
        self.both_ways = list_of(usual_both, lengthof(usual_both));
        return self;
    }
    if (attribute.column == 0)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("forward and backward need oneway"),
                errhint("Name the column that has these values with oneway => 'column'."));

    self.spellings[FORWARD] = read_spellings(forward, attribute.type);
    self.spellings[BACKWARD] = read_spellings(backward, attribute.type);
    foreach (cell, self.spellings[FORWARD])
    {
        if (has_spelling(self.spellings[BACKWARD], lfirst(cell)))
            ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                    errmsg("%s is in both forward and backward", wording_quote(lfirst(cell))));
    }
    return self;
}

void
oneway_read(OneWay *oneway, TupleTableSlot *row, bool is_open[2])
{
    const char *value = spell_value(&oneway->attribute, row);
    MemoryContext caller_context;

    is_open[FORWARD] = !has_spelling(oneway->spellings[BACKWARD], value);
    is_open[BACKWARD] = !has_spelling(oneway->spellings[FORWARD], value);
    for (Direction way = FORWARD; way <= BACKWARD; way++)
        oneway->has_matched[way] |= !is_open[opposite(way)];
    if (!is_open[FORWARD] || !is_open[BACKWARD] || has_spelling(oneway->both_ways, value) ||
        list_length(oneway->unknown) > MAX_UNKNOWN)
        return;

    value = wording_quote(value);
    caller_context = MemoryContextSwitchTo(oneway->context);
    if (!has_spelling(oneway->unknown, value))
        oneway->unknown =
            lappend(oneway->unknown,
                    list_length(oneway->unknown) < MAX_UNKNOWN ? pstrdup(value) : "others");
    MemoryContextSwitchTo(caller_context);
}

static void
warn_of_idle_lists(const OneWay *oneway)
{
    for (Direction way = FORWARD; way <= BACKWARD; way++)
    {
        if (oneway->spellings[way] != NIL && !oneway->has_matched[way])
            ereport(WARNING,
                    errmsg("no line has a value of %s in column \"%s\"",
                           way == FORWARD ? "forward" : "backward", oneway->attribute.name),
                    errdetail("Lines with these values run both ways: %s.",
                              wording_list(oneway->unknown)));
    }
}

void
oneway_check(const OneWay *oneway)
{
    if (oneway->unknown == NIL)
        return;
    if (oneway->both_ways == NIL)
        warn_of_idle_lists(oneway);
    else
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("column \"%s\" has values of unknown direction: %s", oneway->attribute.name,
                       wording_list(oneway->unknown)),
                errhint("List all values that mean one-way in forward and backward, as in forward "
                        "=> '{yes}', backward => '{-1}'.  Lines with any other run both ways."));
}
