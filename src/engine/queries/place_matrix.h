/*
 * The costs between two sets of places, row by row.  Memory comes from `task`, which keeps it until
 * it ends.
 */
#ifndef BYWAY_PLACE_MATRIX_H
#define BYWAY_PLACE_MATRIX_H

#include "engine/queries/edge_point.h"
#include "engine/queries/matrix.h"

/* A place without points has no routes. */
typedef struct PlaceSet
{
    uint32_t count;
    const Place *places;
} PlaceSet;

/* Where a way that no search finds may lead to a goal: on a row, or from a vertex */
typedef struct Doorway
{
    uint64_t key;
    double position; /* the fraction of the row, or the cost from the vertex */
    uint32_t goal;
} Doorway;

/* The ends of many routes.  Their points must tell their rows. */
typedef struct Goals
{
    PlaceSet set;
    TerminalSet terminals;
    uint32_t doorway_count;
    const Doorway *doorways; /* by key, position and goal */
} Goals;

extern bool goals_init(Goals *goals, Task *task, const StateSpace *space, PlaceSet set);

/* The key of the doorways that may serve a start */
extern uint64_t doorway_key(const EdgePoint *start);

/* The first doorway that does not come before this key and position */
extern uint32_t goals_find_doorway(const Goals *goals, uint64_t key, double position);

typedef struct PlaceMatrix
{
    const StateSpace *space;
    PlaceSet starts;
    const Goals *goals;
    Matrix matrix;
    Cost *costs;
} PlaceMatrix;

/* As in matrix.h, but the costs are the user's own. */
extern bool place_matrix_begin(PlaceMatrix *self, Task *task, const Traveller *traveller,
                               PlaceSet starts, const Goals *goals, size_t buffer_size);
extern const Cost *place_matrix_next_row(PlaceMatrix *self);

#endif
