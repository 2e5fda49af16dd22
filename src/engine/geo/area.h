/*
 * The parts of the network that are within a cost of a place.
 */
#ifndef BYWAY_AREA_H
#define BYWAY_AREA_H

#include "engine/geo/pieces.h"

/* Where the search enters a row: at one of its ends, or at the place itself */
typedef struct Entry
{
    int64_t edge_id;
    uint32_t row;  /* NO_ROW if the lines lack it */
    Vertex vertex; /* NO_VERTEX inside the row */
    double share;  /* from the source */
    double goal;   /* the share to which it leads: 0 or 1 */
    const Mark *mark;
    Cost cost; /* of the whole row, that way */
    Cost agg_cost;
} Entry;

/* The entries are in the memory of the map's task. */
typedef struct Area
{
    RoadMap *map;
    const Snap *snap;
    Direction
        direction; /* BACKWARD for what leads to the place; entries then go against the traffic */
    uint32_t count;
    Entry *entries;
} Area;

/* Fills in the entries up to a limit.  False if either task has failed. */
extern bool area_find(Area *area, const Traveller *traveller, Cost limit);

/* How far an entry gets within a limit that it is not beyond */
extern Piece entry_piece(const Entry *entry, Cost limit);

/*
 * Lists what is within the limit, with no part of a row twice, by rising cost.  The pieces point
 * the way of travel, and their agg_cost is that of the end which is nearer to the place.  This
 * sorts the entries.
 */
extern bool area_list_pieces(Area *area, Cost limit, Pieces *pieces);

#endif
