/*
 * The elimination-tree query.
 */
#ifndef BYWAY_CCH_TREE_H
#define BYWAY_CCH_TREE_H

#include "engine/cch/metric.h"
#include "engine/core/search.h"

/* What the query keeps of Search.room, for each vertex, until the next one */
#define TREE_ROOM 24

/* Sets search->cost and search->meeting.  The ends are ranks. */
extern bool tree_find(const Metric *metric, Search *search, Vertex start, Vertex end);

/* Afterwards, give the frontiers the labels of the route, or of all that was settled. */
extern void tree_label_route(const Metric *metric, Search *search);
extern void tree_label_all(const Metric *metric, Search *search);

static inline void *
tree_spare_room(const Search *search)
{
    return (char *) search->room + (size_t) search->capacity * TREE_ROOM;
}

#endif
