/*
 * The bytes of one image, as a row of byway._part and its rows in byway._chunk.
 */
#ifndef BYWAY_PARTS_H
#define BYWAY_PARTS_H

#include "utils/uuid.h"

#include "engine/base/image.h"

typedef struct StoredPart
{
    pg_uuid_t id;
    size_t size;
} StoredPart;

/* Gives the image a new id and a checksum.  Without `keeps_bytes`, only the id is stored. */
extern StoredPart parts_insert(int32 graph, Image image, bool keeps_bytes);

/* Passes on its bytes, in order, under the active snapshot.  False unless they come to its size. */
extern bool parts_read(StoredPart part, ImageConsumer consume, void *argument);

/* Do these bytes carry the part's id and a correct checksum? */
extern bool parts_authenticate(StoredPart part, Image image);

/* Is the part there, or being stored by some transaction?  Ignores the snapshot. */
extern bool parts_id_is_live(const pg_uuid_t *id);

#endif
