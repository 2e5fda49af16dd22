/*
 * The foreign tables that a graph reads: its own table, partitions, children, or those under its
 * view.  Their rows depend on the user mapping by which they are read.
 */
#ifndef BYWAY_FOREIGN_H
#define BYWAY_FOREIGN_H

#include "pg/catalog/dependencies.h"

/*
 * Would the current user read all of them by the same mappings as the graph's owner does?
 * `dependencies` are those of the columns in question, if the graph is on a view.
 * `may_act_as_owner` lets a user who has no mapping at all borrow the owner's.
 */
extern bool foreign_rows_are_owners(const GraphDef *def, const ViewDependencies *dependencies,
                                    bool may_act_as_owner);

/* Changes with the mappings by which the owner reads them. */
extern uint64 foreign_version(const GraphDef *def);

/* Are any of the graph's rows in a foreign table? */
extern bool foreign_is_read(const GraphDef *def);

#endif
