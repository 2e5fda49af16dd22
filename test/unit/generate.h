/*
 * Networks to test on.  The caller frees their edges.
 */
#ifndef BYWAY_TEST_GENERATE_H
#define BYWAY_TEST_GENERATE_H

#include "engine/graph/points.h"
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

typedef enum CostKind
{
    COSTS_EQUAL,
    COSTS_ZERO,
    COSTS_MOSTLY_ZERO,
    COSTS_TIED,
    COSTS_WHOLE,
    COSTS_PAST_32_BITS,
    COSTS_TENTHS, /* sums that tie on paper and differ by rounding */
    COSTS_FRACTIONS,
    COSTS_ABSORBED, /* small ones vanish, or nearly, when added to large ones */
    COSTS_ANY_MAGNITUDE,
    COST_KIND_COUNT
} CostKind;

/*
 * A network of this shape, on about `size` vertices or fewer.  All else is drawn: the kind of costs
 * and ids, whether it is directed, and whether it has loops, parallel edges and closed directions.
 */
extern Network generate_shape(Random *random, Shape shape, uint32_t size);

/* The same with one kind of costs */
extern Network generate_with_costs(Random *random, Shape shape, uint32_t size, CostKind costs);

/* Everything is drawn, with a size of up to `max_size`. */
extern Network generate_network(Random *random, uint32_t max_size);

/* A two-way path on vertices 0, 1, 2 and so on.  Edge i joins i to i + 1, and costs 1 + i % 3. */
extern Network generate_chain(uint32_t vertex_count);

/* A square grid of two-way streets at whole costs.  A vertex's id is row * side + column. */
extern Network generate_town(Random *random, uint32_t side);

/* A town with diagonal streets too, each of which costs `unit` times its length or a little more */
extern Network generate_map(Random *random, uint32_t side, Cost unit);

/* Where a vertex of that lies: near its column and row */
extern Point generate_place(uint32_t side, int64_t id);

/* A directed network at whole costs, of which none is negative yet */
extern Network generate_whole(Random *random, uint32_t max_size);

/*
 * Adds a whole potential of the tail to each cost, and takes off that of the head.  Many become
 * negative, and no cycle does.  The potentials follow from the ids and `salt`.
 */
extern void generate_tilt_edge(Edge *edge, uint32_t salt);
extern void generate_tilt(Network *network, uint32_t salt);

extern void generate_shuffle(Random *random, Network *network);

#endif
