/*
 * The query of hub labels.
 */
#ifndef BYWAY_MERGE_H
#define BYWAY_MERGE_H

#include "engine/base/simd.h"
#include "engine/methods/labels/hubs.h"

/* Finds the least cost by way of a hub that both labels have; infinite if there is none. */
extern void merge_labels(SimdLevel simd, const HubLabel *a, const HubLabel *b, bool narrow,
                         Cost *cost);

#endif
