/*
 * The elimination-tree query.
 */
#ifndef BYWAY_CCH_TREE_H
#define BYWAY_CCH_TREE_H

#include "engine/methods/cch/metric.h"
#include "engine/search/search.h"

/* Sets search->cost and search->meeting, but leaves the frontiers empty. */
extern void tree_find(const Metric *metric, Search *search);

/* Afterwards, give the frontiers the labels of the route, or of all that was settled. */
extern void tree_label_route(Search *search);
extern void tree_label_all(Search *search);

#endif
