/*
 * Is this transaction in the way of a graph's worker?  Then it must not wait for that worker: the
 * deadlock detector would know nothing of such a wait.
 */
#ifndef BYWAY_OBSTRUCTION_H
#define BYWAY_OBSTRUCTION_H

#include "pg/jobs/agenda.h"

/* Raises an error if it is.  `own_relations` is from catalog_tables_and_indexes(). */
extern void obstruction_check(const Agenda *agenda, const List *own_relations);

#endif
