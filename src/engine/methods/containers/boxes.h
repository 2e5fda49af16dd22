/*
 * Works out the boxes of all arcs in one direction.  That takes a tree for every vertex.
 */
#ifndef BYWAY_BOXES_H
#define BYWAY_BOXES_H

#include "engine/methods/ch/hierarchy.h"

typedef struct Site
{
    float at[2];
} Site;

/* Empty if `low` is above `high` */
typedef struct Container
{
    Site low;
    Site high;
} Container;

static inline bool
container_holds(const Container *box, Site site)
{
    return (box->low.at[0] <= site.at[0]) & (site.at[0] <= box->high.at[0]) &
           (box->low.at[1] <= site.at[1]) & (site.at[1] <= box->high.at[1]);
}

/* By arc of the graph's adjacency in that direction.  They belong to the task.  NULL on failure. */
extern Container *boxes_build(Task *task, const Graph *graph, const Hierarchy *hierarchy,
                              const Site *sites, Direction direction);

#endif
