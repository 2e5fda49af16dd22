/*
 * This backend's views of stored images.  A view lasts until the next mapping_release_unused().
 */
#ifndef BYWAY_MAPPING_H
#define BYWAY_MAPPING_H

#include "pg/store/state.h"

extern const Graph *mapping_graph(const GraphDef *def, const StoredImage *stored);

/* `graph` is the stored graph of the same epoch. */
extern const void *mapping_index(const GraphDef *def, const StoredImage *stored,
                                 const Graph *graph);

/* The same, for a caller who has no use for that graph. */
extern const void *mapping_index_of(const GraphState *state, const StoredImage *stored);

/* Changes whenever a view ends. */
extern uint64 mapping_generation;

/* Never the same for two views, and never 0. */
extern uint64 mapping_serial(const void *view);
extern bool mapping_exists(uint64 serial);

/* Keeps one view from ending, whatever becomes of its file.  NULL lets go. */
extern void mapping_hold(const void *view);

/* Unmaps the files that have been removed, so that their space is given back. */
extern void mapping_release_unused(void);

/*
 * Checks an image from end to end and points `view` into it, which is a Graph or has the method's
 * view_size.  Returns what is wrong, as a sentence, or NULL.
 */
extern const char *mapping_examine(const StoredImage *stored, Image image, const Graph *graph,
                                   void *view);

/* The bytes that queries see for this image. */
extern Image mapping_bytes(const void *view);

#endif
