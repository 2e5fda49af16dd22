#include "pg/compat.h"

#include "access/htup_details.h"
#include "access/sysattr.h"
#include "catalog/pg_collation.h"
#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/formatting.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"

#include "pg/edges/columns.h"
#include "pg/edges/geometry.h"
#include "pg/number.h"
#include "pg/wording.h"

#define AMBIGUOUS_COLUMN (-1)

static Form_pg_attribute
attribute_of(Relation table, AttrNumber column)
{
    return TupleDescAttr(RelationGetDescr(table), column - 1);
}

bool
columns_type_suits(const GraphDef *def, int role, Oid type)
{
    if (def->is_rules && role == RULE_COLUMN_PATH)
        return OidIsValid(get_base_element_type(type)) &&
               is_number_type(get_base_element_type(type));
    if (def->is_rules && role == RULE_COLUMN_MANDATORY)
        return getBaseType(type) == BOOLOID;
    if (definition_is_lines(def) && role == LINE_COLUMN_SNAPPABLE)
        return getBaseType(type) == BOOLOID;
    if (role == COLUMN_GEOM)
        return geometry_type_is(type, "geometry") || geometry_type_is(type, "geography");
    return is_number_type(type);
}

bool
columns_give_lines(const GraphDef *lines)
{
    if (lines == NULL || !definition_is_intact(lines))
        return false;
    for (ColumnRole role = COLUMN_GEOM; role <= LINE_COLUMN_SNAPPABLE; role++)
    {
        if (lines->columns[role] != 0 &&
            !columns_type_suits(lines, role, get_atttype(lines->table, lines->columns[role])))
            return false;
    }

    /* Anyone can give that name to a type of another kind, whose values are no lines. */
    return get_typtype(getBaseType(get_atttype(lines->table, lines->columns[COLUMN_GEOM]))) ==
           TYPTYPE_BASE;
}

static bool
can_serve(Relation table, AttrNumber column, ColumnRole role)
{
    Form_pg_attribute attribute;

    if (column <= 0)
        return false;
    attribute = attribute_of(table, column);
    if (attribute->attisdropped)
        return false;
    return columns_type_suits(&(GraphDef){0}, role, attribute->atttypid);
}

static List *
names_that_can_serve(Relation table, ColumnRole role)
{
    List *names = NIL;

    for (int column = 1; column <= RelationGetNumberOfAttributes(table); column++)
    {
        if (can_serve(table, column, role))
            names = lappend(names, NameStr(attribute_of(table, column)->attname));
    }
    return names;
}

static char *
fold_case(const char *name)
{
    return str_tolower(name, strlen(name), DEFAULT_COLLATION_OID);
}

/* By its exact name, else ignoring case.  Returns 0 if there is none. */
static AttrNumber
find_column(Relation table, const char *name)
{
    const char *folded = fold_case(name);
    AttrNumber found = 0;

    for (int column = 1; column <= RelationGetNumberOfAttributes(table); column++)
    {
        Form_pg_attribute attribute = attribute_of(table, column);

        if (attribute->attisdropped)
            continue;
        if (strcmp(NameStr(attribute->attname), name) == 0)
            return column;
        if (strcmp(fold_case(NameStr(attribute->attname)), folded) == 0)
            found = found == 0 ? column : AMBIGUOUS_COLUMN;
    }
    return found;
}

/* Adds to an error what the user could choose instead. */
static int
offer_columns(Relation table, ColumnRole role)
{
    const char *kind = role == COLUMN_GEOM ? "geometry" : "number";
    List *names = names_that_can_serve(table, role);
    const char *example;
    ListCell *cell;

    if (names == NIL)
        return errdetail("It has no %s columns.", kind);
    errdetail_plural("Its %s column is %s.", "Its %s columns are %s.", list_length(names), kind,
                     wording_list(names));
    if (role >= COLUMN_X1)
        return errhint("Name four with coordinates => ARRAY['x1', 'y1', 'x2', 'y2'].");

    example = "column";
    foreach (cell, names)
    {
        if (strstr(fold_case(lfirst(cell)), column_role_names[role]) != NULL)
        {
            example = lfirst(cell);
            break;
        }
    }
    return errhint("Name one with %s => %s%s.", column_role_names[role],
                   quote_literal_cstr(example),
                   role >= COLUMN_REVERSE_COST ? ", or none with ''" : "");
}

static AttrNumber
find_one_column(Relation table, const char *name)
{
    AttrNumber column = find_column(table, name);

    if (column == AMBIGUOUS_COLUMN)
        ereport(ERROR, errcode(ERRCODE_AMBIGUOUS_COLUMN),
                errmsg("column \"%s\" is ambiguous in table \"%s\"", name,
                       RelationGetRelationName(table)),
                errdetail("Several columns differ from it only in case."),
                errhint("Spell its name exactly."));
    return column;
}

static AttrNumber
require_column(Relation table, ColumnRole role, const char *name)
{
    AttrNumber column = find_one_column(table, name);

    if (column == 0)
        ereport(ERROR, errcode(ERRCODE_UNDEFINED_COLUMN),
                errmsg("column \"%s\" does not exist in table \"%s\"", name,
                       RelationGetRelationName(table)),
                offer_columns(table, role));
    if (!can_serve(table, column, role))
        ereport(
            ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
            errmsg("column \"%s\" of table \"%s\" has type %s, which cannot serve as %s",
                   NameStr(attribute_of(table, column)->attname), RelationGetRelationName(table),
                   format_type_be(attribute_of(table, column)->atttypid), column_role_names[role]),
            offer_columns(table, role));
    return column;
}

static AttrNumber
usual_id(Relation table)
{
    AttrNumber column = find_column(table, "id");
    Bitmapset *key = RelationGetIndexAttrBitmap(table, INDEX_ATTR_BITMAP_PRIMARY_KEY);
    int member;

    if (!can_serve(table, column, COLUMN_ID) && bms_get_singleton_member(key, &member) &&
        can_serve(table, member + FirstLowInvalidHeapAttributeNumber, COLUMN_ID))
        return member + FirstLowInvalidHeapAttributeNumber;
    return require_column(table, COLUMN_ID, "id");
}

static AttrNumber
usual_reverse_cost(Relation table, AttrNumber cost)
{
    char *name = psprintf("reverse_%s", NameStr(attribute_of(table, cost)->attname));

    return find_column(table, name) != 0 ? require_column(table, COLUMN_REVERSE_COST, name) : 0;
}

/* The only geometry, and if there is none the only geography */
static AttrNumber
usual_geom(Relation table)
{
    List *names = names_that_can_serve(table, COLUMN_GEOM);
    List *geometries = NIL;
    ListCell *cell;

    foreach (cell, names)
    {
        if (geometry_type_is(attribute_of(table, find_column(table, lfirst(cell)))->atttypid,
                             "geometry"))
            geometries = lappend(geometries, lfirst(cell));
    }
    names = geometries != NIL ? geometries : names;
    return list_length(names) == 1 ? find_column(table, linitial(names)) : 0;
}

static AttrNumber
usual_coordinate(Relation table, ColumnRole role)
{
    static const char *const names[] = {"x1", "y1", "x2", "y2"};

    for (size_t i = 0; i < lengthof(names); i++)
    {
        if (!can_serve(table, find_column(table, names[i]), role))
            return 0;
    }
    return find_column(table, names[role - COLUMN_X1]);
}

static AttrNumber
usual_column(const GraphDef *def, Relation table, ColumnRole role)
{
    switch (role)
    {
        case COLUMN_ID:
            return usual_id(table);
        case COLUMN_SOURCE:
        case COLUMN_TARGET:
        case COLUMN_COST:
            return require_column(table, role, column_role_names[role]);
        case COLUMN_REVERSE_COST:
            return usual_reverse_cost(table, def->columns[COLUMN_COST]);
        case COLUMN_GEOM:
            return usual_geom(table);
        default:
            return usual_coordinate(table, role);
    }
}

void
columns_choose(GraphDef *def, Relation table, const char *const *names)
{
    for (ColumnRole role = 0; role < COLUMN_ROLES; role++)
    {
        if (names[role] == NULL)
            def->columns[role] = usual_column(def, table, role);
        else if (names[role][0] == '\0' && role >= COLUMN_REVERSE_COST)
            def->columns[role] = 0;
        else
            def->columns[role] = require_column(table, role, names[role]);
    }
}

void
columns_choose_for_rules(GraphDef *rules, Relation table, const char *const *names)
{
    static const char *const kinds[RULE_COLUMNS] = {"an array of edge ids", "a number",
                                                    "a vertex id", "a boolean"};

    for (int role = 0; role < RULE_COLUMNS; role++)
    {
        const char *name = names[role] != NULL ? names[role] : rule_role_names[role];
        bool is_optional = role != RULE_COLUMN_PATH && (names[role] == NULL || name[0] == '\0');
        AttrNumber column = rules->columns[role] = find_one_column(table, name);

        if (column == 0 && !is_optional)
            ereport(ERROR, errcode(ERRCODE_UNDEFINED_COLUMN),
                    errmsg("column \"%s\" does not exist in table \"%s\"", name,
                           RelationGetRelationName(table)),
                    errhint("Name a column that has %s with %s => 'column'.", kinds[role],
                            rule_role_names[role]));
        if (column != 0 && !columns_type_suits(rules, role, attribute_of(table, column)->atttypid))
            ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
                    errmsg("column \"%s\" of table \"%s\" has type %s, which cannot serve as %s",
                           NameStr(attribute_of(table, column)->attname),
                           RelationGetRelationName(table),
                           format_type_be(attribute_of(table, column)->atttypid),
                           rule_role_names[role]),
                    errhint("Name a column that has %s with %s => 'column'%s.", kinds[role],
                            rule_role_names[role],
                            role != RULE_COLUMN_PATH ? ", or none with ''" : ""));
    }
}

AttrNumber
columns_find_snappable(Relation table, const char *name)
{
    AttrNumber column = find_one_column(table, name);

    if (column != 0 && getBaseType(attribute_of(table, column)->atttypid) != BOOLOID)
        ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
                errmsg("column \"%s\" of table \"%s\" has type %s, which cannot serve as snappable",
                       NameStr(attribute_of(table, column)->attname),
                       RelationGetRelationName(table),
                       format_type_be(attribute_of(table, column)->atttypid)),
                errhint("Name a boolean column."));
    return column;
}

char *
columns_describe(const GraphDef *def)
{
    StringInfoData text;

    initStringInfo(&text);
    for (ColumnRole role = 0; role < COLUMN_ROLES; role++)
    {
        const char *name = definition_column_name(def, role);

        if (name == NULL)
            continue;
        if (role > COLUMN_ID)
            appendStringInfoString(&text, ", ");
        if (role <= COLUMN_X1)
            appendStringInfo(&text, "%s => ", column_role_names[role]);
        appendStringInfo(&text, "%s%s%s", role == COLUMN_X1 ? "ARRAY[" : "",
                         quote_literal_cstr(name), role == COLUMN_Y2 ? "]" : "");
    }
    return text.data;
}
