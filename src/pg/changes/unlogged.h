/*
 * Unlogged writes: rows that are in the table, but whose triggers have yet to log them.  They
 * have nothing to do with UNLOGGED tables.
 *
 * Row triggers fire when their statement ends.  Until then, a query from a volatile function or
 * another trigger can see more than the log tells, and has to read the table.
 */
#ifndef BYWAY_UNLOGGED_H
#define BYWAY_UNLOGGED_H

#include "pg/changes/watch.h"

extern void unlogged_writes_init(void);

/* A statement that writes a member of the graph begins. */
extern void unlogged_writes_note_statement(const GraphDef *def);

/* Might the active snapshot see such rows?  `members` are the graph's. */
extern bool unlogged_writes_are_visible(int32 graph, const List *members);

/* The same for any graph. */
extern bool unlogged_writes_are_visible_anywhere(void);

#endif
