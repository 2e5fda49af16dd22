/*
 * The network as one profile sees it.
 */
#ifndef BYWAY_LAYER_H
#define BYWAY_LAYER_H

#include "import/network.h"

#define CLOSED (-1)

/* Destination and private roads are "local": a route may have them only at its start and end. */
typedef enum Role
{
    ROLE_THROUGH,
    ROLE_SPUR,    /* local, in a tree of dead ends */
    ROLE_SHORTCUT /* local, and a route could pass through */
} Role;

typedef struct EdgeUse
{
    float cost[2]; /* seconds, or CLOSED */
    uint8 role;
    bool is_snappable;
} EdgeUse;

/* The most that a turn rule of byway may have */
#define MAX_MANOEUVRE_ARCS 64

/* A restriction's arcs, in the order of travel */
typedef struct Manoeuvre
{
    int64 relation;
    Numbers arcs;
    bool is_mandatory;
} Manoeuvre;

typedef struct Layer
{
    const Network *network;
    const Profile *profile;
    uint32 number; /* the profile's place among the extract's */

    EdgeUse *edges;
    Numbers spurs;                  /* their arcs, each toward the dead end */
    ARRAY_OF(Manoeuvre) manoeuvres; /* by first arc; see restrictions.h */
    uint32 *first_manoeuvre;        /* of each arc, with one more for the end */

    uint32 restrictions;
    uint32 incomplete_restrictions;
    uint32 invalid_restrictions;
    uint32 islands;
} Layer;

typedef ARRAY_OF(Layer) Layers;

/* Works out costs and roles, and gives the network a copy of each edge that is a shortcut. */
extern Layer layer_build(Network *network, uint32 number);

extern void layer_summarize(const Layer *layer);

static inline bool
layer_is_open(const Layer *layer, Arc arc)
{
    return layer->edges[arc_edge(arc)].cost[arc % 2] >= 0;
}

static inline bool
layer_has_edge(const Layer *layer, uint32 edge)
{
    return layer_is_open(layer, 2 * edge) || layer_is_open(layer, 2 * edge + 1);
}

static inline Role
layer_role(const Layer *layer, Arc arc)
{
    return layer->edges[arc_edge(arc)].role;
}

static inline bool
layer_is_barrier(const Layer *layer, uint32 node)
{
    return extract_node_use(layer->network->extract, node, layer->number).is_barrier;
}

#endif
