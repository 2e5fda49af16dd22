/*
 * Every kind of Finder that the server makes, each with the right answers for its rows.
 */
#ifndef BYWAY_TEST_TRIAL_H
#define BYWAY_TEST_TRIAL_H

#include "verify.h"

typedef struct Trial
{
    Finder finder;
    Search *search; /* with no room to spare */
    Random *random;

    const Network *rows;
    const Network *stored_rows; /* the same unless there is a delta */
    const Reference *reference;
    const double *distances;
} Trial;

typedef void Examination(const Trial *trial);

/*
 * Examines each method on the network, and a hierarchy with a core.  After some edits, it examines
 * the methods without an index, each hierarchy as a guide, and each that adapts.
 */
extern void trial_network(const Network *network, Examination *examine, Random *random);

/* The same on so many seeded networks.  Those without a vertex are skipped. */
extern void trial_networks(uint64_t count, Examination *examine);

/* The same with whole costs, many of them negative */
extern void trial_negative_networks(uint64_t count, Examination *examine);

/* Between two positions of the reference */
static inline double
trial_distance(const Trial *trial, size_t from, size_t to)
{
    return trial->distances[from * trial->reference->vertex_count + to];
}

extern Vertex trial_vertex(const Trial *trial, size_t position);
extern size_t trial_position(const Trial *trial, Vertex vertex);

#endif
