/*
 * What this transaction logs.  Its first changes to a graph get an entry each; once they come to
 * byway.bulk_rows, one bulk entry stands for them and for all that follow.
 */
#ifndef BYWAY_WRITER_H
#define BYWAY_WRITER_H

#include "pg/catalog/definition.h"
#include "pg/changes/log.h"

/* Hears of each change to a graph that is to be refreshed automatically. */
typedef void (*RefreshHook)(int32 graph);

extern void writer_init(RefreshHook hook);

/* Is there a bulk entry already that covers what `command` does? */
extern bool writer_is_covered(const GraphDef *def, CommandId command);

/* Logs what `command` has done to a row of `table`, or with NULL a change not spelled out. */
extern void writer_log(const GraphDef *def, CommandId command, Oid table, const RowChange *change);

/* The entries so far are being sealed, and will stand for nothing that follows. */
extern void writer_start_afresh(void);

/*
 * Behind a bulk entry the table changes and the log does not.  This tells such states apart: it
 * differs whenever the active snapshot sees other writes of this transaction.  Usually it is 0.
 */
extern uint64 writer_hidden_version(void);

#endif
