/*
 * Turn rules by the letter of the manual: a search over sequences of rows that tries every rule at
 * every step.  It shares no code with the engine, and suits only tiny networks.
 */
#ifndef BYWAY_TURN_REFERENCE_H
#define BYWAY_TURN_REFERENCE_H

#include "engine/graph/edge.h"

#define MAX_TOWN_ROWS 24
#define MAX_TOWN_RULES 12
#define MAX_TOWN_VERTICES 8
#define LONGEST_PATH 5
#define NO_VIA (-1)

typedef struct TownRule
{
    int length;
    int64_t path[LONGEST_PATH];
    int64_t via;
    double cost; /* infinite: forbidden, or if it is mandatory just that */
    bool is_mandatory;
} TownRule;

/* Vertex ids are below MAX_TOWN_VERTICES. */
typedef struct Town
{
    int row_count;
    Edge rows[MAX_TOWN_ROWS];
    int64_t lines[MAX_TOWN_ROWS]; /* equal for the same line; 0 for none */
    int rule_count;
    TownRule rules[MAX_TOWN_RULES];
    bool allows_u_turns;
    bool allows_dead_ends;
    double u_turn_cost;
} Town;

/* A row in one direction: twice its position, plus 1 if it is taken backwards */
typedef int Leg;

static inline int64_t
leg_end(const Town *town, Leg leg, int end)
{
    return (leg + end) % 2 == 0 ? town->rows[leg / 2].source : town->rows[leg / 2].target;
}

static inline double
leg_cost(const Town *town, Leg leg)
{
    return town->rows[leg / 2].cost[leg % 2];
}

/* What the last leg of a walk costs beyond its row's own cost; infinite if it may not be taken. */
extern double town_penalty(const Town *town, const Leg *walk, int length);

/* The end of a walk, as far as any rule could look back, and what the walk costs */
typedef struct Walk
{
    int length;
    Leg legs[LONGEST_PATH];
    double cost;
} Walk;

typedef struct Walks
{
    int count;
    Walk *items; /* for free() */
} Walks;

/* Keeps a walk unless one with the same end is as cheap. */
extern bool walks_offer(Walks *walks, Walk walk);

/* The walk with one more leg, whose cost may be infinite */
extern Walk walk_extend(const Town *town, Walk walk, Leg leg);

/* Adds all that these walks can go on to. */
extern void walks_complete(const Town *town, Walks *walks);

/* All that begin at a vertex, except the empty one */
extern Walks walks_from(const Town *town, int64_t vertex);

extern double walks_cost_to(const Town *town, const Walks *walks, int64_t vertex);

#endif
