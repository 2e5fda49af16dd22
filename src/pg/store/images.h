/*
 * The home of images: rows in logged tables, which makes them as transactional, durable and
 * replicated as any data.  Reads are under the active snapshot.
 */
#ifndef BYWAY_IMAGES_H
#define BYWAY_IMAGES_H

#include "datatype/timestamp.h"
#include "utils/uuid.h"

#include "pg/catalog/definition.h"

typedef struct StoredImage
{
    pg_uuid_t id;
    const Method *method; /* NULL for the graph itself */
    bool usable;          /* false if another version of byway made it, in a form of its own */
    bool is_inherited;    /* from another cluster, by pg_upgrade */
    size_t size;

    /* Its last bytes may be a topology, which is stored apart and passed on from image to image. */
    pg_uuid_t topology;
    size_t topology_size;

    /* The reading of the table that it stems from */
    int64 epoch;
    uint64 signature;
    TimestampTz read_at; /* whatever was committed by then is included */
    int64 vertex_count;
    int64 edge_count;
    int64 skipped_rows;
} StoredImage;

/* A graph's StoredImages, by increasing epoch. */
extern List *images_list(int32 graph);

/*
 * Serializes changes to a graph's images, until the transaction ends.  Lock its table first, if at
 * all.  Under an old snapshot that misses such a change, this is a serialization failure.
 */
extern void images_lock(const GraphDef *def);

/*
 * Gives the image a new id and a checksum, and stores it.  Completes `stored`.  `kin` is NULL, or a
 * stored image that has the same topology.
 */
extern void images_insert(int32 graph, StoredImage *stored, Image image, const StoredImage *kin,
                          TimestampTz started_at);

/* Moves the images of an epoch to a later reading of the table, which found the same graph. */
extern void images_redate(int32 graph, int64 epoch, const StoredImage *reading);

/* Its bytes stay until images_prune(). */
extern void images_delete_index(int32 graph, const Method *method);

/* With the log, whose epochs would be ahead of the next image's. */
extern void images_delete_all(int32 graph);

/* Deletes superseded images, and the log entries that all remaining ones include. */
extern void images_prune(int32 graph);

/* Passes on the image's bytes, in order.  False if they do not come to its size. */
typedef void (*ChunkConsumer)(const char *bytes, size_t size, void *argument);
extern bool images_read(const StoredImage *stored, ChunkConsumer consume, void *argument);

/* Do these bytes carry the image's id and a correct checksum? */
extern bool images_authenticate(const StoredImage *stored, Image image);

/* Is the image there, or being stored by some transaction?  Ignores the snapshot. */
extern bool images_id_is_live(const pg_uuid_t *id);

#endif
