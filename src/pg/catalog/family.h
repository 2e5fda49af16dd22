/*
 * Tables that are related by partitioning or inheritance, by the present definitions.  Unlike the
 * server's own functions, these tolerate a table that has just been dropped.
 */
#ifndef BYWAY_FAMILY_H
#define BYWAY_FAMILY_H

#include "nodes/pg_list.h"

extern bool family_may_have_children(Oid table);

/* The OIDs of the table and of all below it, which a SELECT from it reads.  Takes no lock. */
extern List *family_of(Oid table);

/* Keeps all tables above this one from changing their parents, until the transaction ends. */
extern void family_lock_ancestors(Oid table);

#endif
