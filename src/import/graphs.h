/*
 * A graph for each profile, over the imported tables.
 */
#ifndef BYWAY_IMPORT_GRAPHS_H
#define BYWAY_IMPORT_GRAPHS_H

#include "import/tables.h"

/* Defines them and queues their indexes.  A graph of an earlier import keeps its own. */
extern void graphs_define(const Tables *tables);

/* Waits for the indexes, after the commit. */
extern void graphs_wait(const Tables *tables);

#endif
