/*
 * Lines for a town, and places on them that are worked out without the engine.
 */
#ifndef BYWAY_TOWN_MAP_H
#define BYWAY_TOWN_MAP_H

#include "engine/geo/lines_builder.h"
#include "turn_town.h"

/* A place on a leg, with the share of that which lies behind it */
typedef struct Foot
{
    Leg leg;
    double share;
} Foot;

typedef struct Site
{
    Position at;
    int64_t vertex; /* or -1 */
    int count;      /* for a vertex, of the legs that come to it */
    Foot feet[2 * MAX_TOWN_ROWS];
} Site;

/* Rows with the same line number between two vertices share a street.  Some are drawn backwards. */
extern void town_add_lines(LinesBuilder *builder, const Town *town, int first_row, int step);

/* On an open row, or with no feet and no vertex if there is none */
extern Site site_on_row(const Town *town, int row, double share);
extern Site site_draw(const Town *town, Random *random);

/* The least cost of passing some sites in order */
extern double sites_cost(const Town *town, const Site *sites, int count);

#endif
