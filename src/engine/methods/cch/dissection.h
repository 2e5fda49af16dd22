/*
 * Nested dissection (George 1973): a small separator comes last, after the two halves that it keeps
 * apart, each of them ordered in the same way.  That is done to the kernel that peel.c leaves.
 */
#ifndef BYWAY_DISSECTION_H
#define BYWAY_DISSECTION_H

#include "engine/graph/undirected.h"

/* Lists all vertices, the least important first. */
extern bool dissection_order(Task *task, const UndirectedGraph *undirected, Vertex *order);

#endif
