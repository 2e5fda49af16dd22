/*
 * The definitions of graphs and indexes: what users asked for, and all that a dump carries.
 */
#ifndef BYWAY_DEFINITION_H
#define BYWAY_DEFINITION_H

#include "nodes/pg_list.h"
#include "utils/jsonb.h"

#include "engine/method.h"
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

/* Routes depend on this many of the first roles. */
#define EDGE_COLUMNS (COLUMN_REVERSE_COST + 1)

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
} GraphDef;

typedef struct IndexDef
{
    const Method *method;
    Jsonb *options;
} IndexDef;

/* The argument of create_graph() that chooses each role's column */
extern const char *const column_role_names[COLUMN_ROLES];

extern WhenStale when_stale_parse(const char *name);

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

/* Takes with it all that the catalog holds about the graph. */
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
