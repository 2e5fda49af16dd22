/*
 * The definitions of graphs and indexes: what users asked for, and all that a dump carries.
 */
#ifndef BYWAY_DEFINITION_H
#define BYWAY_DEFINITION_H

#include "nodes/pg_list.h"
#include "utils/jsonb.h"

#include "engine/graph/states.h"
#include "engine/methods/table.h"
#include "pg/catalog/ref.h"

typedef enum ColumnRole
{
    COLUMN_ID,
    COLUMN_SOURCE,
    COLUMN_TARGET,
    COLUMN_COST,
    COLUMN_REVERSE_COST,
    COLUMN_GEOM,
    COLUMN_X1,
    COLUMN_Y1,
    COLUMN_X2,
    COLUMN_Y2,
    COLUMN_ROLES
} ColumnRole;

/* An edge is made of this many of the first roles. */
#define EDGE_COLUMNS (COLUMN_REVERSE_COST + 1)

/* A table of turn rules has these roles instead. */
enum
{
    RULE_COLUMN_PATH,
    RULE_COLUMN_COST,
    RULE_COLUMN_VIA,
    RULE_COLUMN_MANDATORY,
    RULE_COLUMNS
};

/* The lines have the roles up to COLUMN_GEOM, without the costs, and then this one. */
#define LINE_COLUMN_SNAPPABLE ((ColumnRole) (COLUMN_GEOM + 1))

typedef enum WhenStale
{
    WHEN_STALE_EXACT,
    WHEN_STALE_ALLOW,
    WHEN_STALE_ERROR
} WhenStale;

typedef struct GraphDef
{
    int32 id;
    char *name;
    bool directed;
    bool negative_costs;
    WhenStale when_stale;
    bool auto_refresh;
    Oid table;                        /* invalid if it was left out of a restore */
    AttrNumber columns[COLUMN_ROLES]; /* 0 for a role that has none */

    bool has_turns;
    TurnPolicy turn_policy;

    /*
     * NULL, or the table of turn rules.  That is watched, guarded and read just as the edges' is,
     * so it has a GraphDef too, with the graph's id and name.
     */
    struct GraphDef *rules;
    bool is_rules;

    /*
     * NULL, or the same table as a source of lines.  They have triggers, a log and images of their
     * own, under the negative of the graph's id.  So a change of cost does not outdate them, nor a
     * change of line an index.
     */
    struct GraphDef *lines;
} GraphDef;

static inline bool
definition_is_lines(const GraphDef *def)
{
    return def->id < 0;
}

static inline int32
definition_graph_id(const GraphDef *def)
{
    return definition_is_lines(def) ? -def->id : def->id;
}

static inline const GraphDef *
definition_next_watched(const GraphDef *def, const GraphDef *part)
{
    return part->rules != NULL ? part->rules : part != def->lines ? def->lines : NULL;
}

/* NOLINTBEGIN(bugprone-macro-parentheses): `part` is a name being declared */

/* The tables that routes depend on */
#define for_each_table(part, def)                                                                  \
    for (const GraphDef *part = (def); part != NULL; part = part->rules)

/* Those, and the lines */
#define for_each_watched(part, def)                                                                \
    for (const GraphDef *part = (def); part != NULL; part = definition_next_watched(def, part))

/* NOLINTEND(bugprone-macro-parentheses) */

/* Do lines tell twins from other streets? */
static inline bool
definition_uses_lines(const GraphDef *def)
{
    return def->has_turns && def->columns[COLUMN_GEOM] != 0 &&
           (def->turn_policy.u_turns != U_TURNS_ANYWHERE || def->turn_policy.u_turn_cost > 0);
}

/* Routes depend on so many of the first roles of this table. */
static inline ColumnRole
definition_role_count(const GraphDef *def)
{
    if (definition_is_lines(def))
        return (ColumnRole) (LINE_COLUMN_SNAPPABLE + 1);
    return (ColumnRole) (EDGE_COLUMNS + definition_uses_lines(def));
}

typedef struct IndexDef
{
    const Method *method;
    Jsonb *options;
} IndexDef;

/* The argument of create_graph() that chooses each role's column */
extern const char *const column_role_names[COLUMN_ROLES];

extern const char *const rule_role_names[RULE_COLUMNS];

extern WhenStale when_stale_parse(const char *name);
extern UTurns u_turns_parse(const char *name);

/* NULL if there is none. */
extern GraphDef *definition_by_id(int32 id);
extern GraphDef *definition_by_name(const char *name, bool missing_ok);
extern List *definition_list(void);

/* The name of a role's column, or NULL if it has none.  An error if it is gone. */
extern char *definition_column_name(const GraphDef *def, ColumnRole role);

/* Do the table and the columns that routes depend on exist?  The check raises an error if not. */
extern bool definition_is_intact(const GraphDef *def);
extern void definition_check_intact(const GraphDef *def);

/* Sets def->id.  An error if the name is taken. */
extern void definition_insert(GraphDef *def);

/* NULL leaves a property as it is. */
extern void definition_update(const GraphDef *def, const char *when_stale,
                              const bool *auto_refresh);

/* Gives the graph a table of rules, without columns so far. */
extern void definition_add_rules(GraphDef *def, Oid table);

/* Gives a graph that has a geometry column its lines.  `snappable` may be 0. */
extern void definition_add_lines(GraphDef *def, AttrNumber snappable);
extern void definition_update_snapping(const GraphDef *def);

/* Stores all that `def` says about turns. */
extern void definition_update_turns(const GraphDef *def);

/* Takes its indexes and jobs with it, but not its images. */
extern void definition_delete(const GraphDef *def);

/* The graph's IndexDefs, by name. */
extern List *definition_indexes(const GraphDef *def);
extern IndexDef *definition_index(const GraphDef *def, const Method *method);

/* False if there is one of that method already. */
extern bool definition_insert_index(const GraphDef *def, const IndexDef *index);
extern void definition_delete_index(const GraphDef *def, const Method *method);

/* What a catalog column "method" holds for an index, or with NULL for the stored graph. */
static inline const char *
catalog_method_name(const Method *method)
{
    return method != NULL ? method->name : "";
}

/* The reverse.  False for a method that this version does not have. */
extern bool catalog_method_parse(Datum name, const Method **method);

#endif
