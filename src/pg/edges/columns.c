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
#include "pg/edges/remedies.h"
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
    if (getBaseType(type) == INTERVALOID)
        return def->is_rules ? role == RULE_COLUMN_COST
                             : role == COLUMN_COST || role == COLUMN_REVERSE_COST;
    return is_number_type(type) || (is_text_type(type) && !def->is_rules && role < EDGE_COLUMNS);
}

/* For a type named geometry.  Anyone can give that name to one of another kind. */
static bool
holds_lines(Oid type)
{
    return get_typtype(getBaseType(type)) == TYPTYPE_BASE;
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
    return holds_lines(get_atttype(lines->table, lines->columns[COLUMN_GEOM]));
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

static bool
is_text_column(Relation table, AttrNumber column)
{
    return column > 0 && is_text_type(attribute_of(table, column)->atttypid);
}

static List *
names_that_can_serve(Relation table, ColumnRole role, bool with_text)
{
    List *names = NIL;

    for (int column = 1; column <= RelationGetNumberOfAttributes(table); column++)
    {
        if (can_serve(table, column, role) && (with_text || !is_text_column(table, column)))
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

/*
 * Adds to an error the columns that could serve, and returns their names.  Text is mostly names and
 * the like, so it is left out unless the numbers are too few for two ends and a cost.
 */
static List *
list_columns(Relation table, ColumnRole role)
{
    const char *kind = role == COLUMN_GEOM ? "geometry" : "number";
    List *names = names_that_can_serve(table, role, false);
    List *with_text = names_that_can_serve(table, role, true);

    if (list_length(names) < Min(3, list_length(with_text)))
    {
        kind = names == NIL ? "text" : "number and text";
        names = with_text;
    }
    if (names == NIL)
        errdetail("It has no %s columns.", kind);
    else
        errdetail_plural("Its %s column is %s.", "Its %s columns are %s.", list_length(names), kind,
                         wording_list(names));
    return names;
}

/* Adds to an error what the user could choose instead. */
static int
offer_columns(Relation table, ColumnRole role)
{
    List *names = list_columns(table, role);
    const char *example;
    ListCell *cell;

    if (names == NIL)
        return 0;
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

AttrNumber
columns_find(Relation table, const char *name)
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

/* These two go into an ereport(). */
static int
column_is_missing(Relation table, const char *name)
{
    errcode(ERRCODE_UNDEFINED_COLUMN);
    return errmsg("column \"%s\" does not exist in table \"%s\"", name,
                  RelationGetRelationName(table));
}

static int
column_is_unfit(Relation table, AttrNumber column, const char *role)
{
    errcode(ERRCODE_DATATYPE_MISMATCH);
    return errmsg("column \"%s\" of table \"%s\" has type %s, which cannot serve as %s",
                  NameStr(attribute_of(table, column)->attname), RelationGetRelationName(table),
                  format_type_be(attribute_of(table, column)->atttypid), role);
}

AttrNumber
columns_require(Relation table, const char *name, const char *argument, bool (*suits)(Oid type))
{
    AttrNumber column = columns_find(table, name);

    if (column == 0)
        ereport(ERROR, column_is_missing(table, name),
                errhint("Argument %s takes the name of a column.", argument));
    if (suits != NULL && !suits(attribute_of(table, column)->atttypid))
        ereport(ERROR, column_is_unfit(table, column, argument));
    return column;
}

static AttrNumber
require_column(Relation table, ColumnRole role, const char *name)
{
    AttrNumber column = columns_find(table, name);

    if (column == 0)
        ereport(ERROR, column_is_missing(table, name), offer_columns(table, role));
    if (!can_serve(table, column, role))
        ereport(ERROR, column_is_unfit(table, column, column_role_names[role]),
                offer_columns(table, role));
    return column;
}

/* Refuses the tables whose ends take another function first.  Nothing else matters until then. */
static void
check_ends(Relation table, const char *source, const char *target)
{
    AttrNumber column = find_column(table, source);

    if (column == 0 && find_column(table, target) == 0 &&
        names_that_can_serve(table, COLUMN_GEOM, false) != NIL)
        ereport(ERROR, column_is_missing(table, source),
                errdetail("It has lines, but no columns for their ends."),
                remedy_for_lines(RelationGetRelid(table)));
    if (column > 0 && getBaseType(attribute_of(table, column)->atttypid) == UUIDOID)
        ereport(ERROR, column_is_unfit(table, column, "source"),
                remedy_for_keys(RelationGetRelid(table), source, target));
}

/*
 * An "id" of text is a label, and gives way to the primary key, unless the ends are text too.  Then
 * it has come from a CSV file with them, and the key is just the loader's count of the rows.
 */
static AttrNumber
usual_id(Relation table, const char *source)
{
    AttrNumber column = find_column(table, "id");
    Bitmapset *members = RelationGetIndexAttrBitmap(table, INDEX_ATTR_BITMAP_PRIMARY_KEY);
    bool is_label =
        is_text_column(table, column) && !is_text_column(table, find_column(table, source));
    AttrNumber key = 0;
    int member;

    if (bms_get_singleton_member(members, &member))
        key = member + FirstLowInvalidHeapAttributeNumber;
    if ((is_label || !can_serve(table, column, COLUMN_ID)) && can_serve(table, key, COLUMN_ID) &&
        !is_text_column(table, key))
        return key;

    if ((column = columns_find(table, "id")) == 0)
        ereport(ERROR, column_is_missing(table, "id"), list_columns(table, COLUMN_ID),
                remedy_for_id(RelationGetRelid(table)));
    if (!can_serve(table, column, COLUMN_ID))
        ereport(ERROR, column_is_unfit(table, column, "id"), list_columns(table, COLUMN_ID),
                remedy_for_id(RelationGetRelid(table)));
    return column;
}

static AttrNumber
usual_reverse_cost(Relation table, AttrNumber cost)
{
    char *name = psprintf("reverse_%s", NameStr(attribute_of(table, cost)->attname));

    return find_column(table, name) != 0 ? require_column(table, COLUMN_REVERSE_COST, name) : 0;
}

/* The only geometry, and if there is none the only geography.  Of several, the one named "geom". */
static AttrNumber
usual_geom(Relation table)
{
    List *names = names_that_can_serve(table, COLUMN_GEOM, false);
    List *geometries = NIL;
    ListCell *cell;

    foreach (cell, names)
    {
        if (geometry_type_is(attribute_of(table, find_column(table, lfirst(cell)))->atttypid,
                             "geometry"))
            geometries = lappend(geometries, lfirst(cell));
    }
    names = geometries != NIL ? geometries : names;
    foreach (cell, names)
    {
        if (list_length(names) == 1 || strcmp(lfirst(cell), "geom") == 0)
            return find_column(table, lfirst(cell));
    }
    return 0;
}

AttrNumber
columns_require_geom(Relation table, const char *name)
{
    AttrNumber column = name == NULL ? usual_geom(table) : 0;

    if (column == 0 && (column = columns_find(table, name != NULL ? name : "geom")) == 0)
        ereport(ERROR, column_is_missing(table, name != NULL ? name : "geom"),
                list_columns(table, COLUMN_GEOM) != NIL ? errhint("Name one with geom.") : 0);
    if (!can_serve(table, column, COLUMN_GEOM) ||
        !holds_lines(attribute_of(table, column)->atttypid))
        ereport(ERROR, column_is_unfit(table, column, "geom"), list_columns(table, COLUMN_GEOM));
    return column;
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
usual_column(const GraphDef *def, Relation table, ColumnRole role, const char *source)
{
    switch (role)
    {
        case COLUMN_ID:
            return usual_id(table, source);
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
    const char *source = names[COLUMN_SOURCE] != NULL ? names[COLUMN_SOURCE] : "source";

    check_ends(table, source, names[COLUMN_TARGET] != NULL ? names[COLUMN_TARGET] : "target");
    for (ColumnRole role = 0; role < COLUMN_ROLES; role++)
    {
        if (names[role] == NULL)
            def->columns[role] = usual_column(def, table, role, source);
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
        AttrNumber column = rules->columns[role] = columns_find(table, name);

        if (column == 0 && !is_optional)
            ereport(ERROR, column_is_missing(table, name),
                    errhint("Name a column that has %s with %s => 'column'.", kinds[role],
                            rule_role_names[role]));
        if (column != 0 && !columns_type_suits(rules, role, attribute_of(table, column)->atttypid))
            ereport(ERROR, column_is_unfit(table, column, rule_role_names[role]),
                    errhint("Name a column that has %s with %s => 'column'%s.", kinds[role],
                            rule_role_names[role],
                            role != RULE_COLUMN_PATH ? ", or none with ''" : ""));
    }
}

AttrNumber
columns_find_snappable(Relation table, const char *name)
{
    AttrNumber column = columns_find(table, name);

    if (column != 0 && getBaseType(attribute_of(table, column)->atttypid) != BOOLOID)
        ereport(ERROR, column_is_unfit(table, column, "snappable"),
                errhint("Name a boolean column."));
    return column;
}

const char *
columns_id_sql(const GraphDef *def, ColumnRole role)
{
    const char *name = quote_identifier(definition_column_name(def, role));

    if (!is_text_type(get_atttype(def->table, def->columns[role])))
        return name;
    return psprintf("byway._text_to_id(%s::pg_catalog.varchar)", name);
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
