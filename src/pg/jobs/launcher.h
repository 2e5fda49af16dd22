/*
 * Starts workers.  They exist only while a graph has work, and there is no supervisor: whoever
 * makes work, or comes across some, starts one.
 */
#ifndef BYWAY_LAUNCHER_H
#define BYWAY_LAUNCHER_H

#include "nodes/pg_list.h"

/* What a worker is told, in bgw_extra */
typedef struct WorkerArguments
{
    Oid database;
    int32 graph;
} WorkerArguments;

extern void launcher_init(void);

/* Sees to it that a worker looks at the graph once this transaction has committed. */
extern void launcher_wake_at_commit(int32 graph);

/* Has this transaction asked for that? */
extern bool launcher_will_wake(int32 graph);

/* Starts the graph's worker unless it is running.  False if there is no slot or seat for it. */
extern bool launcher_wake(int32 graph);

/* The ids of the graphs that have work and no worker, in turn from the one after `graph`. */
extern List *launcher_unserved_graphs(int32 graph);

/* Now and then, starts workers for what a crash, a restore or a lack of slots has left undone. */
extern void launcher_resume(void);

#endif
