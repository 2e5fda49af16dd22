/*
 * Parts of rows' lines, which is what routes and service areas are drawn from.
 */
#ifndef BYWAY_PIECES_H
#define BYWAY_PIECES_H

#include "engine/geo/snap.h"

typedef struct Piece
{
    int64_t edge_id;
    uint32_t row; /* NO_ROW if the lines lack it */
    double from;  /* shares of the way from the source to the target, in the order of travel */
    double to;
    const Mark *marks[2]; /* at those two, if they are known already; else NULL */
    Cost cost;
    Cost agg_cost;
} Piece;

/* Start with all zeros.  They grow in the memory of the map's task. */
typedef struct Pieces
{
    uint32_t count;
    Piece *items;
} Pieces;

/* All of these are false if that task has failed. */
extern bool pieces_add(Pieces *pieces, RoadMap *map, Piece piece);

/* An end of a route: the edge point that it uses, and where that is on its row if it is inside */
typedef struct RouteEnd
{
    const EdgePoint *point;
    const Mark *mark;
} RouteEnd;

static inline RouteEnd
route_end_of(const Snap *snap, uint32_t number)
{
    return (RouteEnd){&snap->points[number], &snap->marks[number]};
}

/*
 * Adds the pieces of a way that has been found, with their running costs.  It has one without
 * length if it has no other.
 */
extern bool pieces_add_way(Pieces *pieces, RoadMap *map, RouteEnd start, RouteEnd end,
                           const EdgeRoute *way, const Route *route);

/* The line of a piece's row, which may be empty */
extern Polyline piece_line(const Lines *lines, const Piece *piece);

/* Goes on along a piece that has a line. */
extern bool piece_trace(const Lines *lines, const Piece *piece, Trace *trace);

/* One line from a snapped point along the pieces to another, straight across any gaps */
extern bool pieces_join(const Lines *lines, const Pieces *pieces, const Snap *start,
                        const Snap *end, Trace *trace);

#endif
