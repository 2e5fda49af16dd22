/*
 * Hints for tables that are not yet fit to be a graph's.  Each is a part of an ereport().
 */
#ifndef BYWAY_REMEDIES_H
#define BYWAY_REMEDIES_H

/* It has lines, and no source or target. */
extern int remedy_for_lines(Oid table);

/* Its vertices have names or UUIDs, in the columns of these names. */
extern int remedy_for_keys(Oid table, const char *source, const char *target);

/* No column of it will do as the id. */
extern int remedy_for_id(Oid table);

#endif
