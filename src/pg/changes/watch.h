/*
 * Are all writes to a graph's table reaching the change log?
 *
 * They do while its triggers are enabled on the table and on everything that inherits from it.  A
 * trigger may have been off for a while, though, and a partition can arrive full of rows.  So each
 * image records a signature of that arrangement, and the log counts only while it is the same.
 */
#ifndef BYWAY_WATCH_H
#define BYWAY_WATCH_H

#include "pg/catalog/definition.h"

/* From best to worst */
typedef enum WatchState
{
    WATCH_COMPLETE,
    WATCH_REPAIRABLE, /* triggers are missing, as on a new partition */
    WATCH_BLIND       /* they are disabled, or rows can change without them */
} WatchState;

typedef struct Watch
{
    WatchState state;
    uint64 signature; /* 0 unless complete */
} Watch;

/* Under the active snapshot, and without locking the table. */
extern Watch watch_inspect(const GraphDef *def);

/* Creates the triggers of a new graph. */
extern void watch_install(const GraphDef *def);

/* Creates those that are missing.  Without `wait`, false if that would wait for a writer. */
extern bool watch_repair(const GraphDef *def, bool wait);

extern void watch_remove(const GraphDef *def);

/* Is this one of the graph's own triggers, on one of its tables? */
extern bool watch_recognizes(const GraphDef *def, Oid table, const char *trigger_name);

/* Has this transaction written rows whose triggers have yet to fire? */
extern bool watch_write_in_flight(const GraphDef *def);

#endif
