/*
 * Method "labels": hub labels (Abraham, Delling, Goldberg and Werneck 2011 and 2012).
 *
 * Each vertex lists some hubs with its costs to them, and some with the costs from them, such that
 * any shortest path has a hub that both its ends list.  A cost then takes no search at all.
 * derive.c makes the labels from a hierarchy, hubs.h lays them out, and merge.c compares two.
 */
#ifndef BYWAY_LABELS_H
#define BYWAY_LABELS_H

#include "engine/search/method.h"

extern const Method labels_method;

#endif
