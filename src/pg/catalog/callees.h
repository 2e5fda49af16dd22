/*
 * Which functions a function calls.  Replacing any of them can change what a view returns.
 */
#ifndef BYWAY_CALLEES_H
#define BYWAY_CALLEES_H

#include "nodes/pg_list.h"

/* Changes whenever one of these functions does, or one that they may call, however indirectly. */
extern uint64 callees_version(const List *functions);

#endif
