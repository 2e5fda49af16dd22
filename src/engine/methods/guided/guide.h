/*
 * The view of the guided method: a hierarchy, and what it lacks.
 */
#ifndef BYWAY_GUIDE_H
#define BYWAY_GUIDE_H

#include "engine/search/method.h"

typedef struct Guide
{
    UpwardGraph upward;
    UncoveredArcs uncovered;
    const struct Metric *metric; /* if the hierarchy is customizable; else NULL */
} Guide;

#endif
