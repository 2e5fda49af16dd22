/*
 * Chooses a new graph's columns from the arguments of create_graph() and from what its table has.
 */
#ifndef BYWAY_COLUMNS_H
#define BYWAY_COLUMNS_H

#include "utils/relcache.h"

#include "pg/catalog/definition.h"

/*
 * Fills in def->columns.  `names` is by role: NULL asks for the usual column, and "" for none.
 * The coordinates are given all four or not at all.
 */
extern void columns_choose(GraphDef *def, Relation table, const char *const *names);

/* The same for a table of turn rules, with a name for each of its roles. */
extern void columns_choose_for_rules(GraphDef *rules, Relation table, const char *const *names);

extern bool columns_type_suits(const GraphDef *def, int role, Oid type);

/* The choice, written as arguments of create_graph(). */
extern char *columns_describe(const GraphDef *def);

/* An id, source or target as SQL that gives a number, and raises no error whatever text it meets */
extern const char *columns_id_sql(const GraphDef *def, ColumnRole role);

/* Are a graph's lines, which may be NULL, still there with suitable types? */
extern bool columns_give_lines(const GraphDef *lines);

/* By its exact name, else ignoring case.  0 if there is none, and an error if there are several. */
extern AttrNumber columns_find(Relation table, const char *name);

/* The same for the column that an argument names, which must be there.  `suits` may be NULL. */
extern AttrNumber columns_require(Relation table, const char *name, const char *argument,
                                  bool (*suits)(Oid type));

/* The column of that name, or with NULL the usual one.  It is geometry or geography. */
extern AttrNumber columns_require_geom(Relation table, const char *name);

/* 0 if there is no such column.  An error unless it is a boolean. */
extern AttrNumber columns_find_snappable(Relation table, const char *name);

#endif
