/*
 * The home of images: rows in logged tables, which makes them as transactional, durable and
 * replicated as any data.  Reads are under the active snapshot.
 */
#ifndef BYWAY_IMAGES_H
#define BYWAY_IMAGES_H

#include "datatype/timestamp.h"

#include "engine/geo/lines.h"
#include "pg/catalog/definition.h"
#include "pg/store/parts.h"

/* A metric and its topology, which may have been passed on from an earlier one */
typedef struct StoredImage
{
    pg_uuid_t id;         /* also that of the metric's part */
    const Method *method; /* NULL for the graph itself */
    bool is_lines;        /* it has no method either */
    bool usable;          /* false if another version of byway made it, in a form of its own */
    bool is_inherited;    /* from version 1.0, or by pg_upgrade from another cluster */
    size_t size;          /* of both */
    StoredPart topology;  /* of size 0 if there is none */

    /* The reading of the table that it stems from */
    int64 epoch;
    uint64 signature;
    TimestampTz read_at; /* whatever was committed by then is included */
    int64 vertex_count;
    int64 edge_count;
    int64 skipped_rows;
    int64 skipped_turns;
} StoredImage;

static inline StoredPart
stored_metric(const StoredImage *stored)
{
    return (StoredPart){stored->id, stored->size - Min(stored->size, stored->topology.size)};
}

static inline const ImageKind *
stored_kind(const StoredImage *stored)
{
    if (stored->is_lines)
        return &lines_image_kind;
    return stored->method != NULL ? &stored->method->image : &states_image_kind;
}

/* A graph's StoredImages, by increasing epoch. */
extern List *images_list(int32 graph);

/*
 * Serializes changes to the images of a graph and of its lines, until the transaction ends.  Lock
 * its table first, if at all.  Under an old snapshot that misses such a change, this is a
 * serialization failure.
 */
extern void images_lock(const GraphDef *def);

/*
 * Gives the images new ids and checksums, stores them, and completes `stored`.  `kin` is NULL, or a
 * stored image that has the same topology.  A metric that can be derived gets a part without
 * chunks.
 */
extern void images_insert(int32 graph, StoredImage *stored, ImagePair images,
                          const StoredImage *kin, TimestampTz started_at);

/* Moves the images of an epoch to a later reading of the table, which found the same graph. */
extern void images_redate(int32 graph, int64 epoch, const StoredImage *reading);

/* Its bytes stay until images_prune(). */
extern void images_delete_index(int32 graph, const Method *method);

/* With the log, whose epochs would be ahead of the next image's. */
extern void images_delete_all(int32 graph);

/* Deletes superseded images, and the log entries that all remaining ones include. */
extern void images_prune(int32 graph);

#endif
