/*
 * Orders the vertices that are not worth dissecting, such as dead ends and those along a road.
 */
#ifndef BYWAY_PEEL_H
#define BYWAY_PEEL_H

#include "engine/graph/undirected.h"

/*
 * Lists all vertices in `order`: first those that it has contracted, and then the rest.  `kernel`
 * is the rest with the shortcuts among them, numbered as they are listed.  It belongs to the task.
 */
extern bool peel(Task *task, const UndirectedGraph *undirected, Vertex *order,
                 UndirectedGraph *kernel);

#endif
