/*
 * The table that build_network() makes.
 */
#ifndef BYWAY_NETWORK_TABLE_H
#define BYWAY_NETWORK_TABLE_H

#include "nodes/primnodes.h"
#include "utils/tuplestore.h"

#include "engine/geo/mesh.h"

/* Its first columns.  The lines' own follow. */
enum
{
    NETWORK_ID,
    NETWORK_SOURCE,
    NETWORK_TARGET,
    NETWORK_LENGTH,
    NETWORK_COST,
    NETWORK_REVERSE_COST,
    NETWORK_GEOM,
    NETWORK_COLUMNS
};

/* Raises the errors that creating it would, so that they come before the work. */
extern void network_table_check(RangeVar *name);

/* Its rows, given those of the lines, of whose columns the last is their geometry. */
extern TupleDesc network_table_describe(TupleDesc lines, Oid geometry);

/* Creates, fills and indexes it.  The mesh says which kind of lines it has. */
extern Oid network_table_create(const RangeVar *name, TupleDesc type, Tuplestorestate *rows,
                                const Mesh *mesh);

#endif
