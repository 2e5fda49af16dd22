/*
 * A graph's members: the relations whose rows its edges come from.  All of this is about the
 * present.
 */
#ifndef BYWAY_MEMBERS_H
#define BYWAY_MEMBERS_H

#include "pg/catalog/definition.h"

/* The graph's table or view, and what that view reads */
extern List *members_roots(const GraphDef *def);

/* Those, and all that inherit from them */
extern List *members_of(const GraphDef *def);

/* The same for the edges and the turn rules together */
extern List *members_of_all(const GraphDef *def);

#endif
