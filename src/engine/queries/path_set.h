/*
 * Several paths between the same two terminals, in the graph that methods search.
 */
#ifndef BYWAY_PATH_SET_H
#define BYWAY_PATH_SET_H

#include "engine/base/vector.h"
#include "engine/graph/route.h"

typedef struct StoredPath
{
    Vertex start;
    uint32_t first; /* of its arcs */
    uint32_t length;
    Cost cost; /* as a search has it, with those of its two origins */
} StoredPath;

/* Start with zeros but for the task, in whose memory it grows. */
typedef struct PathSet
{
    Task *task;
    uint32_t count;
    StoredPath *paths;
    Vector arc_ids;
} PathSet;

/* Both are false if the set's task, or the route's, has failed. */
extern bool path_set_add(PathSet *set, Vertex start, const ArcId *arc_ids, uint32_t length,
                         Cost cost);

/* Leaves one in the route, as a method would have unpacked it. */
extern bool path_set_recall(const PathSet *set, uint32_t number, const Graph *graph, Route *route);

extern bool path_set_has(const PathSet *set, Vertex start, Vector arc_ids);

#endif
