/*
 * What the edges of a graph on a view depend on, by the present definitions.
 */
#ifndef BYWAY_DEPENDENCIES_H
#define BYWAY_DEPENDENCIES_H

#include "nodes/bitmapset.h"

#include "pg/catalog/definition.h"

/* A relation that the view reads, perhaps through other views, which are listed too */
typedef struct Source
{
    Oid relation;
    Oid reader;         /* whose rights count; invalid for the current user's */
    Bitmapset *columns; /* by number; 0 stands for the whole row */
    Bitmapset *inputs;  /* the same, with each virtual column replaced by those that it reads */
} Source;

typedef struct ViewDependencies
{
    List *sources;
    List *functions; /* the OIDs of those that are not built in */

    /* If the rows may differ by time, user or setting, a sentence that says why; else NULL. */
    const char *variation;

    bool depends_on_order; /* of rows in a table, which any update may change */
    uint64 version;        /* changes with any of the definitions, even back to what it was */
} ViewDependencies;

extern void dependencies_init(void);

/* NULL unless the graph is on a view.  Takes no lock, and lasts until the transaction ends. */
extern const ViewDependencies *dependencies_of(const GraphDef *def);

/* The same for the graph's columns together with some more of the view's, by number */
extern const ViewDependencies *dependencies_with(const GraphDef *def, const Bitmapset *more);

/*
 * The version of all that turns stored rows into the graph's edges: its view, or the formulas of
 * its virtual columns.  0 if the rows are edges as they are.
 */
extern uint64 dependencies_version(const GraphDef *def);

#endif
