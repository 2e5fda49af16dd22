/*
 * The costs between two sets of terminals, row by row, in the best way that a method allows.
 *
 * Memory comes from `task`, which keeps it until it ends.  Either that or the search's own may
 * fail.  The search must not be used otherwise between two rows.
 */
#ifndef BYWAY_MATRIX_H
#define BYWAY_MATRIX_H

#include "engine/queries/buckets.h"
#include "engine/queries/tree.h"
#include "engine/search/method.h"
#include "engine/search/phast.h"

typedef enum MatrixPlan
{
    PLAN_BUCKETS,
    PLAN_SWEEPS,
    PLAN_OWN_ROWS, /* the method has its own way */
    PLAN_PAIRS,
    PLAN_TREES,
    PLAN_BACKWARD_TREES /* all rows are found at the start */
} MatrixPlan;

typedef struct Matrix
{
    Finder finder;
    Search *search;
    Task *task;
    TerminalSet starts;
    TerminalSet ends;
    MatrixPlan plan;
    Buckets buckets;
    Phast phast;
    Adjacency exits; /* from the ends to the rows of the sweep */
    bool is_folded;  /* as its hierarchy is */
    uint32_t unfoldable_ends;
    Cost *costs;
    uint32_t rows_done;
} Matrix;

/* Is a query for each end quicker than one tree that has them all? */
extern bool matrix_prefers_pairs(Finder finder, uint32_t end_count);

/* Holds more than one row at a time only if all of them fit into `buffer_size` bytes. */
extern bool matrix_begin(Matrix *matrix, Task *task, Finder finder, Search *search,
                         TerminalSet starts, TerminalSet ends, size_t buffer_size);

/* The costs from the next start, by end.  They last until the next call.  NULL on failure. */
extern const Cost *matrix_next_row(Matrix *matrix);

/* The same for one start, but all except the `wanted` least, and their equals, may be infinite. */
extern const Cost *matrix_nearest(Task *task, Finder finder, Search *search, Terminal start,
                                  TerminalSet ends, uint32_t wanted);

#endif
