/*
 * The user's network as the engine sees it: a read-only view of two images, perhaps with a delta of
 * later changes.
 *
 * Each open direction of an edge is one arc.  Loops and parallel arcs are kept.  The topology has
 * the ids and the heads, and the metric the costs.  No cost has a say in how vertices and arcs are
 * numbered, so the topology stays the same, byte for byte, until an edge comes, goes, opens or
 * closes.
 *
 * Indexes are built without a delta, and read the arrays; whatever may meet one goes through the
 * functions.
 */
#ifndef BYWAY_GRAPH_H
#define BYWAY_GRAPH_H

#include "engine/graph/edge.h"
#include "engine/graph/id_table.h"

typedef struct GraphSummary
{
    uint64_t edge_count;     /* closed edges included */
    Cost least_cost;         /* no arc costs less, loops aside */
    uint64_t negative_costs; /* are they real? */
    Cost least_potential;
} GraphSummary;

/* Made by delta.c.  Its own vertices and arc ids follow those of the image. */
typedef struct Delta
{
    /* The vertices whose arcs it replaces, in order, and those arcs by position in that list */
    uint32_t touched_count;
    const Vertex *touched;
    Adjacency adjacency[2];
    const uint8_t *filter; /* by vertex & filter_mask: zero unless one of them is touched */
    uint32_t filter_mask;
    const struct Delta *below; /* has the arcs of other vertices, unless it is NULL */

    const int64_t *new_ids; /* in order */
    uint32_t vanished_count;
    const Vertex *vanished; /* in order: they are no longer an end of any edge */

    uint32_t unclosed_count;
    const uint32_t *unclosed; /* in order: positions in Graph.closed that have been taken away */

    /*
     * By edge id.  Those of edges that are closed both ways have arc ids too, but are in no list.
     */
    uint32_t added_count;
    const LooseArc *added;
    const Arc *added_arcs;
} Delta;

typedef struct Graph
{
    uint32_t vertex_count;
    uint32_t arc_count; /* in the image */
    const GraphSummary *summary;
    const int64_t *vertex_ids;
    IdTable vertex_by_id;
    Adjacency adjacency[2];    /* by Direction; forward arc i has id i; by head and edge id */
    const int64_t *edge_ids;   /* by arc id */
    const uint8_t *reversed;   /* a bit for each arc id, as in a LooseArc */
    const ArcId *arcs_by_edge; /* all arc ids, by increasing edge id */
    uint32_t closed_count;
    const LooseArc *closed; /* of the edges that are closed both ways, by tail and head */

    /* Both NULL unless some cost is negative.  Then the arcs have others: see johnson.h. */
    const Cost *potentials; /* by vertex */
    const Cost *own_costs;  /* by arc id */

    const Delta *delta; /* or NULL */
} Graph;

/*
 * How a kind of image is read and checked: the graph's own, or anything that is derived from a
 * graph.  That is all that it takes to store one and to share it.
 */
typedef struct ImageKind
{
    size_t view_size;
    void (*attach)(void *view, const Graph *graph, ImageReader *reader); /* in constant time */
    bool (*check)(const void *view, const Graph *graph);                 /* is it safe to use? */

    /*
     * NULL, or makes the metric from the graph and an unchecked topology, always with the same
     * bytes.  That must be about as quick as reading it, for it is then never stored.
     */
    bool (*derive)(Task *task, const Graph *graph, Image topology, ImageWriter *writer);
} ImageKind;

/* Its view is a Graph, and it is derived from none. */
extern const ImageKind graph_image_kind;

/* Points `view` into the images.  False if their arrays do not fit together, or not the graph. */
extern bool image_attach(const ImageKind *kind, void *view, const Graph *graph, ImagePair images);

static inline bool
graph_attach(Graph *graph, ImagePair images)
{
    return image_attach(&graph_image_kind, graph, NULL, images);
}

extern void graph_write(const Graph *graph, ImageWriter *writer);

/*
 * The same in halves, for images that hold more.  A graph of turn states has no arrays about edges.
 */
extern void graph_write_topology(const Graph *graph, ImageWriter *writer);
extern void graph_write_metric(const Graph *graph, ImageWriter *writer);
extern void graph_read_topology(Graph *graph, ImageReader *reader, bool has_edges);
extern void graph_read_metric(Graph *graph, ImageReader *reader, bool may_have_potentials);

/* Is it safe to search?  Reads the whole image, so do it once, not on each attach. */
extern bool graph_check(const Graph *graph);

/* Does each stored arc have a twin that leads back at the same cost, and in the same position? */
extern bool graph_is_symmetric(const Graph *graph);

/* The same for just the cheapest of parallel arcs, wherever they lie */
extern bool graph_has_symmetric_distances(const Graph *graph);

/* No path in the image costs more than this, which may be infinite. */
extern Cost graph_cost_bound(const Graph *graph);

/* The position in graph->closed at which a vertex's arcs start, or would. */
extern uint32_t graph_first_closed(const Graph *graph, Vertex tail);

/* The vertex with this id, or NO_VERTEX. */
extern Vertex graph_find_vertex(const Graph *graph, int64_t id);

/* Is the arc there, and has no delta taken it away? */
extern bool graph_lists_arc(const Graph *graph, Vertex tail, ArcId arc_id);

/* Its tail, and all about it.  These take logarithmic time. */
extern Vertex graph_tail(const Graph *graph, ArcId arc_id);
extern LooseArc graph_describe(const Graph *graph, ArcId arc_id);

/* The arc ids that have ever had one edge id: a delta may have removed some of them. */
typedef struct EdgeArcs
{
    const Graph *graph;
    int64_t id;
    uint32_t stored;
    uint32_t added;
} EdgeArcs;

extern EdgeArcs graph_edge_arcs(const Graph *graph, int64_t id);
extern bool edge_arcs_next(EdgeArcs *arc_ids, ArcId *arc_id);

/* The slow part of graph_arcs(): the position of a vertex among the touched, or NO_VERTEX */
extern uint32_t delta_position(const Delta *delta, Vertex vertex);

static ALWAYS_INLINE ArcRange
graph_arcs(const Graph *graph, Direction direction, Vertex vertex)
{
    for (const Delta *delta = graph->delta; delta != NULL; delta = delta->below)
    {
        uint32_t position;

        if (delta->filter[vertex & delta->filter_mask] &&
            (position = delta_position(delta, vertex)) != NO_VERTEX)
            return adjacency_arcs(&delta->adjacency[direction], position);
    }
    return adjacency_arcs(&graph->adjacency[direction], vertex);
}

/* Those have no arrays about edges. */
static inline bool
graph_is_of_states(const Graph *graph)
{
    return graph->edge_ids == NULL;
}

/* The vertices from this number on are a delta's own. */
static inline uint32_t
graph_stored_vertices(const Graph *graph)
{
    return graph->adjacency[FORWARD].vertex_count;
}

/* How many arc ids there are, with a delta's own */
static inline uint32_t
graph_arc_ids(const Graph *graph)
{
    return graph->arc_count + (graph->delta != NULL ? graph->delta->added_count : 0);
}

static inline int64_t
graph_vertex_id(const Graph *graph, Vertex vertex)
{
    uint32_t stored = graph_stored_vertices(graph);

    return vertex < stored ? graph->vertex_ids[vertex] : graph->delta->new_ids[vertex - stored];
}

static inline Arc
graph_arc(const Graph *graph, ArcId arc_id)
{
    const ArcArrays *stored = &graph->adjacency[FORWARD].arrays;

    return arc_id < graph->arc_count ? (Arc){stored->costs[arc_id], stored->heads[arc_id], arc_id}
                                     : graph->delta->added_arcs[arc_id - graph->arc_count];
}

static inline int64_t
graph_edge_id(const Graph *graph, ArcId arc_id)
{
    return arc_id < graph->arc_count ? graph->edge_ids[arc_id]
                                     : graph->delta->added[arc_id - graph->arc_count].edge_id;
}

/* What the user's table says that an arc costs */
static inline Cost
graph_own_cost(const Graph *graph, ArcId arc_id)
{
    if (arc_id >= graph->arc_count)
        return graph->delta->added[arc_id - graph->arc_count].cost;
    return graph->own_costs != NULL ? graph->own_costs[arc_id] : graph_arc(graph, arc_id).cost;
}

static inline Cost
graph_potential(const Graph *graph, Vertex vertex)
{
    return graph->potentials != NULL && vertex < graph_stored_vertices(graph)
               ? graph->potentials[vertex]
               : 0;
}

/* What a path costs the user if its arcs add up to `cost` */
static inline Cost
graph_own_distance(const Graph *graph, Vertex start, Vertex end, Cost cost)
{
    return cost + (graph_potential(graph, end) - graph_potential(graph, start));
}

/* graph_describe() for an arc whose tail is known */
static inline LooseArc
graph_describe_from(const Graph *graph, Vertex tail, ArcId arc_id)
{
    if (arc_id >= graph->arc_count)
        return graph->delta->added[arc_id - graph->arc_count];
    return (LooseArc){graph_own_cost(graph, arc_id), graph->edge_ids[arc_id],
                      graph_arc(graph, arc_id).head, tail,
                      (graph->reversed[arc_id / 8] >> (arc_id % 8)) & 1};
}

/* Goes through the arcs of the edges that have one id and the same ends, in one direction. */
typedef struct EdgeCursor
{
    const Graph *graph;
    ArcRange arcs; /* those of whichever end has fewer */
    Vertex other_end;
    LooseArc arc; /* the one in hand */
    ArcId arc_id;
} EdgeCursor;

extern EdgeCursor graph_edge_cursor(const Graph *graph, int64_t edge_id, const Vertex ends[2],
                                    Direction way);
extern bool edge_cursor_next(EdgeCursor *cursor);

#endif
