/*
 * A graph as one snapshot sees it: which images it has, and which of them match the table.
 */
#ifndef BYWAY_STATE_H
#define BYWAY_STATE_H

#include "pg/changes/log.h"
#include "pg/changes/watch.h"
#include "pg/store/images.h"

typedef struct GraphState
{
    const GraphDef *def;
    Watch watch;
    int64 last_epoch; /* of any change */
    List *images;     /* as from images_list() */
} GraphState;

/* Under the active snapshot. */
extern GraphState *state_load(const GraphDef *def);

/* A method's index, or with NULL the newest stored graph.  NULL if there is no usable one. */
extern const StoredImage *state_image(const GraphState *state, const Method *method);

/* Is its index there, but only in a format that this version does not read? */
extern bool state_has_outdated_format(const GraphState *state, const Method *method);

/* The stored graph of an epoch, or NULL. */
extern const StoredImage *state_graph_of_epoch(const GraphState *state, int64 epoch);

/* The image with this id, or NULL. */
extern const StoredImage *state_image_by_id(const GraphState *state, const pg_uuid_t *id);

/* May the current user learn what the images hold? */
extern bool state_is_open_to_user(const GraphState *state);

/* Has every change since the image was read been logged? */
extern bool state_is_watched_since(const GraphState *state, const StoredImage *image);

/* Does the image, which may be NULL, hold exactly what the table does? */
extern bool state_is_current(const GraphState *state, const StoredImage *image);

#endif
