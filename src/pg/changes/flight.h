/*
 * Writes in flight: rows that are in the table, but whose triggers have yet to log them.
 *
 * Row triggers fire when their statement ends.  Until then, a query from a volatile function or
 * another trigger can see more than the log tells, and has to read the table.
 */
#ifndef BYWAY_FLIGHT_H
#define BYWAY_FLIGHT_H

#include "pg/changes/watch.h"

extern void flight_init(void);

/* A statement that writes a member of the graph begins. */
extern void flight_note_statement(const GraphDef *def);

/* Might the active snapshot see such rows?  `members` are the graph's. */
extern bool flight_is_visible(int32 graph, const List *members);

#endif
