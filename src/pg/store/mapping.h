/*
 * This backend's views of stored images.  They are values of the cache, and come pinned in the
 * current memory context.  A sweep of the cache retires those whose files have been removed.
 */
#ifndef BYWAY_MAPPING_H
#define BYWAY_MAPPING_H

#include "pg/cache.h"
#include "pg/host.h"
#include "pg/store/state.h"

extern const StateSpace *mapping_space(const GraphDef *def, const StoredImage *stored);

extern const Lines *mapping_lines(const GraphDef *def, const StoredImage *stored);

/* Its states, which indexes are built on */
static inline const Graph *
mapping_graph(const GraphDef *def, const StoredImage *stored)
{
    return &mapping_space(def, stored)->states;
}

/* `graph` is from mapping_graph(), for the stored graph of the same epoch. */
extern const void *mapping_index(const GraphDef *def, const StoredImage *stored,
                                 const Graph *graph);

/* The same, for a caller who has no use for that graph. */
extern const void *mapping_index_of(const GraphState *state, const StoredImage *stored);

/* The bytes that queries see.  `graph` is as above, or NULL for a graph's own images. */
extern ImagePair mapping_images(const GraphDef *def, const StoredImage *stored, const Graph *graph);

/*
 * Reads the images from their tables into the task's memory, checks them from end to end, and
 * points `view` into them.  Returns what is wrong, as a sentence, or NULL.
 */
extern const char *mapping_load_afresh(const GraphDef *def, const StoredImage *stored,
                                       const Graph *graph, ServerTask *task, ImagePair *images,
                                       void *view);

#endif
