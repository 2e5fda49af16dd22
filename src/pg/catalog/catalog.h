/*
 * Access to the extension's tables, which users have no rights on.
 *
 * Reads are direct index scans under the active snapshot, because several are on the path of every
 * query.  Most writes are SQL, run as the tables' owner; the others are in direct_write.h.
 */
#ifndef BYWAY_CATALOG_H
#define BYWAY_CATALOG_H

#include "access/genam.h"
#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/relcache.h"
#include "utils/tuplesort.h"

/*
 * The default_version of byway.control.  This library must also work with each earlier release's.
 */
#define CATALOG_VERSION "1.1"

#define CATALOG_MAX_COLUMNS 32
#define CATALOG_MAX_KEYS 3

typedef struct CatalogScan
{
    Relation table;
    Relation index;
    Snapshot snapshot;       /* if not the active one, set it before the first row */
    ScanDirection direction; /* likewise */
    bool avoids_index;       /* likewise, if the index may be incomplete */
    int key_count;
    ScanKeyData keys[CATALOG_MAX_KEYS];
    SysScanDesc descriptor;
    Tuplesortstate *sorted; /* in its place, if the index is not used */

    /* The present row.  Columns that the installed version of the extension lacks are null. */
    HeapTuple tuple;
    Datum values[CATALOG_MAX_COLUMNS];
    bool nulls[CATALOG_MAX_COLUMNS];
} CatalogScan;

/*
 * Is the extension installed in this database?  If so, it stays until the transaction ends.  A
 * worker asks this before it locks anything else, and so cannot deadlock with DROP EXTENSION.
 */
extern bool catalog_exists(void);

/* Have the files been replaced, and ALTER EXTENSION UPDATE not been run yet? */
extern bool catalog_is_outdated(void);

/* One of the extension's tables, indexes or sequences. */
extern Oid catalog_relation(const char *name);

/* The same, and locks it.  Lock a table before its index. */
extern Oid catalog_lock_relation(const char *name, LOCKMODE mode);

/*
 * Call this before SQL reads a table that the transaction may go on to write.  Unlike a scan from
 * here, SQL keeps the indexes locked, and would deadlock with a REINDEX that began in between.
 */
static inline void
catalog_prepare_to_write(const char *table)
{
    catalog_lock_relation(table, RowExclusiveLock);
}

/* The OIDs of all tables and indexes in the extension's schema.  This is slow. */
extern List *catalog_tables_and_indexes(void);

/* Could VACUUM FULL or CLUSTER have taken rows away that the active snapshot should see? */
extern bool catalog_may_lack_rows(const char *table);

/* Begins a scan that returns a table's rows in the order of one of its indexes. */
extern void catalog_scan_begin(CatalogScan *scan, const char *table, const char *index);

/* Restricts the next column of the index. */
extern void catalog_scan_key(CatalogScan *scan, StrategyNumber strategy, RegProcedure comparison,
                             Datum value);

/* Begins a scan for the rows of one graph, over an index that starts with its id. */
extern void catalog_scan_graph(CatalogScan *scan, const char *table, const char *index,
                               int32 graph);

extern bool catalog_scan_next(CatalogScan *scan);
extern void catalog_scan_end(CatalogScan *scan);

/* A text column of the present row, copied; NULL if it is null. */
extern char *catalog_scan_text(const CatalogScan *scan, int column);

/* For a row of a system catalog: any update changes this, even one that is undone later. */
extern uint64 catalog_row_version(HeapTuple tuple);

/*
 * Copies of the rows of a system catalog that have this value in the first column of an index.  A
 * NULL snapshot stands for the present.
 */
extern List *catalog_system_rows(Oid catalog, Oid index, AttrNumber column, Oid value,
                                 Snapshot snapshot);

/* Pushes the snapshot that a new command would get, which sees this transaction's writes so far. */
extern void catalog_push_snapshot(void);

/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): there are only ever a few */
typedef struct SqlValue
{
    Oid type;
    Datum datum;
    bool is_null;
} SqlValue;

#define sql_bool(value) ((SqlValue){BOOLOID, BoolGetDatum(value), false})
#define sql_int(value) ((SqlValue){INT8OID, Int64GetDatum(value), false})
#define sql_uuid(value) ((SqlValue){UUIDOID, PointerGetDatum(value), false})

static inline SqlValue
sql_text(const char *value)
{
    return (SqlValue){TEXTOID, value != NULL ? CStringGetTextDatum(value) : 0, value == NULL};
}

/*
 * Runs SQL as the extension's owner, with only pg_catalog on the search path.  Returns the bigint
 * in the first row of its result, or 0 if there is none.
 */
#define catalog_execute(sql, ...)                                                                  \
    catalog_execute_array(sql, (SqlValue[]){__VA_ARGS__},                                          \
                          sizeof((SqlValue[]){__VA_ARGS__}) / sizeof(SqlValue))
extern int64 catalog_execute_array(const char *sql, const SqlValue *parameters, int count);

#endif
