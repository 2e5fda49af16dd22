#include "pg/compat.h"

#include "utils/array.h"
#include "utils/lsyscache.h"

#include "engine/geo/line_hash.h"
#include "pg/catalog/rights.h"
#include "pg/edges/rule_row.h"
#include "pg/number.h"

typedef struct Examination
{
    const RowFormat *format;
    TupleTableSlot *row;
    RowRules *result;
    RowKind kind;
    int length; /* of the path */
} Examination;

/* False unless it has two or more elements, all of which could be the ids of edges. */
static bool
read_path(Examination *self)
{
    bool is_null;
    Datum value = row_value(self->format, self->row, RULE_COLUMN_PATH, &is_null);
    ArrayType *array = is_null ? NULL : DatumGetArrayTypeP(value);
    bool is_usable;
    ArrayIterator iterator;

    self->length = is_null ? 0 : ArrayGetNItems(ARR_NDIM(array), ARR_DIMS(array));
    is_usable = self->length >= 2 && self->length <= MAX_RULE_LENGTH;
    if (!is_usable)
        return false;

    iterator = array_create_iterator(array, 0, NULL);
    for (int i = 0; is_usable && array_iterate(iterator, &value, &is_null); i++)
        is_usable = !is_null && number_to_integer(value, getBaseType(ARR_ELEMTYPE(array)),
                                                  &self->result->path[i]);
    array_free_iterator(iterator);
    return is_usable;
}

static void
examine(void *argument)
{
    Examination *self = argument;
    const RowFormat *format = self->format;
    RowRules *result = self->result;
    bool is_usable = read_path(self);
    Rule rule = {.length = (uint8) self->length, .sign = 1};
    bool is_null;
    Datum value = row_value(format, self->row, RULE_COLUMN_COST, &is_null);
    Cost cost = is_null ? INFINITE_COST : number_to_double(value, format->types[RULE_COLUMN_COST]);

    if (isnan(cost) || self->length > MAX_RULE_LENGTH)
        return;
    value = row_value(format, self->row, RULE_COLUMN_VIA, &is_null);
    rule.has_via = !is_null;
    is_usable &= is_null || number_to_integer(value, format->types[RULE_COLUMN_VIA], &rule.via);
    value = row_value(format, self->row, RULE_COLUMN_MANDATORY, &is_null);
    self->kind = is_usable ? ROW_EDGE : ROW_LEFT_OUT;
    if (!is_usable)
        return;

    if (!is_null && DatumGetBool(value))
    {
        rule.kind = RULE_MANDATORY;
        result->rules[result->count++] = rule;
    }
    rule.kind = result->count > 0 ? RULE_SURCHARGE : RULE_COST;
    rule.cost = cost >= 0 ? cost + 0.0 : INFINITE_COST;
    if (rule.kind == RULE_COST || (rule.cost > 0 && rule.cost < INFINITE_COST))
        result->rules[result->count++] = rule;
}

RowKind
rule_row_examine(const RowFormat *format, TupleTableSlot *row, RowRules *result)
{
    Examination self = {format, row, result, ROW_BAD, 0};

    result->count = 0;
    row_try(format, examine, &self);
    return self.kind;
}

/* Like a failed constraint, this shows the row only to a user who could select it. */
static void
report_bad_rule(const Examination *self)
{
    const GraphDef *def = self->format->def;
    const char *where = psprintf("a turn rule in table \"%s\"", get_rel_name(def->table));

    if (self->format->is_for_image || rights_sees_all_rows(def))
    {
        const char *path = row_value_text(self->format, self->row, RULE_COLUMN_PATH);

        where = psprintf("turn rule %.60s%s in table \"%s\"", path, strlen(path) > 60 ? "..." : "",
                         get_rel_name(def->table));
    }
    if (self->length > MAX_RULE_LENGTH)
        ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
                errmsg("%s has too many edges", where),
                errdetail("The limit is %d.", MAX_RULE_LENGTH));
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("%s has NaN in column \"%s\"", where,
                   definition_column_name(def, (ColumnRole) RULE_COLUMN_COST)),
            errdetail("Graph \"%s\" takes the costs of turns from that column.", def->name),
            errhint("To forbid a path, use NULL, Infinity or a negative cost."));
}

bool
rule_row_read(const RowFormat *format, TupleTableSlot *row, RowRules *result)
{
    Examination self = {format, row, result, ROW_BAD, 0};

    result->count = 0;
    examine(&self);
    if (self.kind == ROW_BAD)
        report_bad_rule(&self);
    return self.kind == ROW_EDGE;
}

void
rule_row_line(const RowFormat *format, TupleTableSlot *row, const Edge *edge, RowRules *result)
{
    const GraphDef *def = format->def;
    bool is_open[2];
    Polyline line;
    int32 srid;

    result->count = 0;
    for (Direction way = FORWARD; way <= BACKWARD; way++)
        is_open[way] = edge->cost[way] >= 0 && edge->cost[way] < INFINITE_COST;
    if (!definition_uses_lines(def) || !def->directed || is_open[FORWARD] == is_open[BACKWARD])
        return;
    line = row_read_line(format, row, &srid);
    if (line.count == 0)
        return;

    result->rules[result->count++] =
        (Rule){line_hash_course(line), .length = 3, .kind = RULE_LINE, .has_via = true, .sign = 1};
    result->path[0] = edge->id;
    result->path[1] = is_open[FORWARD] ? edge->source : edge->target;
    result->path[2] = is_open[FORWARD] ? edge->target : edge->source;
}
