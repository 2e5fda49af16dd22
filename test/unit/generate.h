/*
 * Networks to test on.  The caller frees their edges.
 */
#ifndef BYWAY_TEST_GENERATE_H
#define BYWAY_TEST_GENERATE_H

#include "network.h"
#include "random.h"

typedef enum Shape
{
    SHAPE_SPARSE, /* sometimes empty */
    SHAPE_DENSE,
    SHAPE_ISLANDS,
    SHAPE_STAR,
    SHAPE_RING,
    SHAPE_GRID,
    SHAPE_ROADS,
    SHAPE_COUNT
} Shape;

/*
 * A network of this shape, on about `size` vertices or fewer.  All else is drawn: the kind of costs
 * and ids, whether it is directed, and whether it has loops, parallel edges and closed directions.
 */
extern Network generate_shape(Random *random, Shape shape, uint32_t size);

/* The same with the shape drawn too, and a size of up to `max_size`. */
extern Network generate_network(Random *random, uint32_t max_size);

/* A two-way path on vertices 0, 1, 2 and so on.  Edge i joins i to i + 1, and costs 1 + i % 3. */
extern Network generate_chain(uint32_t vertex_count);

extern void generate_shuffle(Random *random, Network *network);

#endif
