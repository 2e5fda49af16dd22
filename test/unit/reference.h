/*
 * The right answers, by Bellman-Ford on the rows themselves.  It calls nothing in the engine and
 * has no queue, so the two are unlikely to share a mistake.
 */
#ifndef BYWAY_TEST_REFERENCE_H
#define BYWAY_TEST_REFERENCE_H

#include "network.h"

/* One way of travelling along a row.  Its ends are positions in Reference.ids. */
typedef struct Move
{
    size_t from;
    size_t to;
    double cost;
    int64_t edge_id;
} Move;

typedef struct Reference
{
    size_t vertex_count;
    int64_t *ids; /* ascending */
    size_t move_count;
    Move *moves;
    bool exact; /* no sum of costs is rounded */

    size_t origin;
    double *distances; /* from the origin */
} Reference;

extern Reference reference_make(const Network *network);
extern void reference_free(Reference *reference);

/* The position of an id, which must occur in the rows. */
extern size_t reference_position(const Reference *reference, int64_t id);

/* Infinite if there is no route.  No cycle may be negative.  Quick when `from` is as before. */
extern double reference_distance(Reference *reference, size_t from, size_t to);

extern bool reference_allows(const Reference *reference, Move move);

/* Are two costs equal, or where sums are rounded, within a billionth? */
extern bool reference_agrees(const Reference *reference, double a, double b);

#endif
