/*
 * Who may do what.  A graph has no rights of its own: they are those on its table.
 */
#ifndef BYWAY_RIGHTS_H
#define BYWAY_RIGHTS_H

#include "nodes/bitmapset.h"

#include "pg/catalog/definition.h"

/* May the current user select the columns that routes depend on? */
extern bool rights_may_read(const GraphDef *def);

/*
 * That, and would the user get the same rows as the owner?  Row-level security, a view or a user
 * mapping may make a difference.  Only if not may shared images inform the user.
 */
extern bool rights_sees_all_rows(const GraphDef *def);

/* The same for the graph's own table, and would these other columns of it have the same values? */
extern bool rights_sees_owners_values(const GraphDef *def, const Bitmapset *columns);

/* May the user select the geometry of a graph's lines, and what is snappable? */
extern bool rights_may_read_lines(const GraphDef *lines);

extern bool rights_owns_graph(const GraphDef *def);

/*
 * May the graph be read as its owner on the current user's behalf?  That is how code in a view is
 * kept from running with the user's rights, and takes a view that has the same rows for everybody.
 * That goes for the graph's own columns, and for all `columns` that are read with them.
 */
extern bool rights_may_read_as_owner(const GraphDef *def, const Bitmapset *columns);

/* May the owner of the graph's view put triggers on this table? */
extern bool rights_may_watch(const GraphDef *def, Oid table);

/* These raise errors. */
extern void rights_check_read(const GraphDef *def);
extern void rights_check_all_rows(const GraphDef *def);
extern void rights_check_column(const GraphDef *def, ColumnRole role);
extern void rights_check_owner(const GraphDef *def);

#endif
