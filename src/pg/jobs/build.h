/*
 * The three steps from a table to a stored index.
 *
 * A worker runs the first and last in transactions of their own and the long middle one in none,
 * so a build holds no lock on the table and does not keep VACUUM from its work.
 */
#ifndef BYWAY_BUILD_H
#define BYWAY_BUILD_H

#include "pg/host.h"
#include "pg/store/state.h"

typedef struct Build
{
    /* Set by the caller, who also supplies a memory context that lasts for all steps */
    const GraphDef *def;
    const Method *method;   /* NULL to store only the graph */
    TimestampTz not_before; /* a stored graph that was read earlier will not do */
    ProgressHook progress;

    TimestampTz started_at;
    StoredImage stored_graph;
    bool index_is_needed;
    BuildInput input;
    pg_uuid_t previous; /* the image of input.previous */
    Image previous_topology;
    ServerTask *task;
    Image index;
} Build;

/* Makes sure that a current graph is stored.  The caller has locked the table and the images. */
extern void build_prepare(Build *build);

extern void build_compute(Build *build);

/* With the images locked again.  False if the stored graph has been superseded meanwhile. */
extern bool build_publish(Build *build);

/* All of it, in this transaction.  Takes the locks. */
extern void build_in_place(const GraphDef *def, const Method *method, TimestampTz not_before);

#endif
