/*
 * Writes rows of the extension's tables without SQL, for the change log and for chunks, which are
 * too many for that.
 *
 * It checks no rights and no foreign keys.  But it keeps up whatever an administrator or a tool may
 * have put on the table: every index, including those that are being built concurrently, and
 * triggers after a row, by which pg_repack follows a table while it copies it.
 */
#ifndef BYWAY_DIRECT_WRITE_H
#define BYWAY_DIRECT_WRITE_H

#include "nodes/execnodes.h"

#include "pg/catalog/catalog.h"

typedef struct DirectWriter
{
    EState *estate;
    ResultRelInfo *target;
    TupleTableSlot *slot;
    bool has_triggers;
} DirectWriter;

/* Locks the table against REINDEX, so call it before beginning a scan of the same table. */
extern DirectWriter direct_write_begin(const char *table);

/*
 * Adds a row of `count` columns, and nulls for any further ones.  It becomes visible together with
 * the rows that `command` wrote.  `nulls` may be NULL.
 */
extern void direct_write_insert(DirectWriter *writer, const Datum *values, const bool *nulls,
                                int count, CommandId command);

/*
 * These two are for the present row of a scan, which no other transaction may be changing.  The
 * update gives it the values that the caller has put into the scan.
 */
extern void direct_write_update(DirectWriter *writer, const CatalogScan *scan);
extern void direct_write_delete(DirectWriter *writer, const CatalogScan *scan);

extern void direct_write_end(DirectWriter *writer);

#endif
