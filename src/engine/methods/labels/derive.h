/*
 * Makes hub labels from a hierarchy.
 */
#ifndef BYWAY_DERIVE_H
#define BYWAY_DERIVE_H

#include "engine/methods/ch/hierarchy.h"
#include "engine/methods/labels/hubs.h"

/* The labels' arrays belong to the task. */
extern bool derive_labels(Task *task, const Graph *graph, const Hierarchy *hierarchy, Hubs *hubs);

#endif
