/*
 * Access to the extension's tables, which users have no rights on.
 *
 * Reads are direct index scans under the active snapshot, because several are on the path of every
 * query.  Most writes are SQL, run as the tables' owner.
 */
#ifndef BYWAY_CATALOG_H
#define BYWAY_CATALOG_H

#include "access/genam.h"
#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/relcache.h"

#define CATALOG_MAX_COLUMNS 24
#define CATALOG_MAX_KEYS 3

typedef struct CatalogScan
{
    Relation table;
    Relation index;
    Snapshot snapshot;       /* if not the active one, set it before the first row */
    ScanDirection direction; /* likewise */
    int key_count;
    ScanKeyData keys[CATALOG_MAX_KEYS];
    SysScanDesc descriptor;

    /* The present row */
    HeapTuple tuple;
    Datum values[CATALOG_MAX_COLUMNS];
    bool nulls[CATALOG_MAX_COLUMNS];
} CatalogScan;

/*
 * Is the extension installed in this database?  If so, it stays until the transaction ends.  A
 * worker asks this before it locks anything else, and so cannot deadlock with DROP EXTENSION.
 */
extern bool catalog_exists(void);

/* One of the extension's tables, indexes or sequences. */
extern Oid catalog_relation(const char *name);

extern void catalog_scan_begin(CatalogScan *scan, const char *index_name);

/* Restricts the next column of the index. */
extern void catalog_scan_key(CatalogScan *scan, StrategyNumber strategy, RegProcedure comparison,
                             Datum value);

/* Begins a scan for the rows of one graph, over an index that starts with its id. */
extern void catalog_scan_graph(CatalogScan *scan, const char *index_name, int32 graph);

extern bool catalog_scan_next(CatalogScan *scan);
extern void catalog_scan_end(CatalogScan *scan);

/* A text column of the present row, copied; NULL if it is null. */
extern char *catalog_scan_text(const CatalogScan *scan, int column);

/* Adds a row without nulls to an open table, bypassing the executor and so all constraints. */
extern void catalog_insert(Relation table, Datum *values);

/* For a row of a system catalog: any update changes this, even one that is undone later. */
extern uint64 catalog_row_version(HeapTuple tuple);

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
