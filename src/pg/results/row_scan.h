/*
 * A plan node that stands in for the Function Scan of a query function, and takes its rows from a
 * RowBuffer instead of a tuplestore.
 */
#ifndef BYWAY_ROW_SCAN_H
#define BYWAY_ROW_SCAN_H

#include "nodes/extensible.h"

#include "pg/results/row_buffer.h"

/*
 * For a CustomScan without a scanrelid.  Its custom_exprs is the call, and its custom_scan_tlist
 * has a Var for each column that is needed.
 */
extern const CustomScanMethods row_scan_methods;

/* Where a function is to put its rows, if such a node is calling it; else NULL. */
extern RowBuffer *row_scan_buffer(FunctionCallInfo fcinfo);

#endif
