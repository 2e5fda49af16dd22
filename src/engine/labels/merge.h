/*
 * The query of hub labels.
 */
#ifndef BYWAY_MERGE_H
#define BYWAY_MERGE_H

#include "engine/labels/hubs.h"

/* The least cost by way of a hub that both labels have; infinite if there is none. */
typedef Cost (*LabelMerge)(const HubLabel *from, const HubLabel *to, bool narrow);

/* By SimdLevel */
extern const LabelMerge label_merges[];

#endif
