/*
 * The user's network as the engine sees it: a read-only view of a graph image, perhaps with an
 * overlay of later changes.
 *
 * Each open direction of an edge is one arc.  Loops and parallel arcs are kept.  Indexes are built
 * without an overlay, and read the arrays; whatever may meet one goes through the functions.
 */
#ifndef BYWAY_GRAPH_H
#define BYWAY_GRAPH_H

#include "engine/core/edge.h"
#include "engine/core/id_table.h"

typedef struct GraphSummary
{
    uint64_t edge_count;     /* closed edges included */
    Cost least_cost;         /* no arc costs less, loops aside */
    uint64_t negative_costs; /* are they real? */
    Cost least_height;
} GraphSummary;

/* Made by overlay.c.  Its own vertices and links follow those of the image. */
typedef struct Overlay
{
    /* The vertices whose arcs it replaces, in order, and those arcs by position in that list */
    uint32_t touched_count;
    const Vertex *touched;
    Adjacency adjacency[2];
    const uint8_t *filter; /* by vertex & filter_mask: zero unless one of them is touched */
    uint32_t filter_mask;
    const struct Overlay *below; /* has the arcs of other vertices, unless it is NULL */

    const int64_t *new_ids; /* in order */
    uint32_t vanished_count;
    const Vertex *vanished; /* in order: they are no longer an end of any edge */

    uint32_t unclosed_count;
    const uint32_t *unclosed; /* in order: positions in Graph.closed that have been taken away */

    /* By edge id.  Those of edges that are closed both ways have links too, but are in no list. */
    uint32_t added_count;
    const LooseArc *added;
    const Arc *added_arcs;
} Overlay;

typedef struct Graph
{
    uint32_t vertex_count;
    uint32_t arc_count; /* in the image */
    const GraphSummary *summary;
    const int64_t *vertex_ids;
    IdTable vertex_by_id;
    Adjacency adjacency[2];    /* by Direction; forward arc i has link i; ordered by head */
    const int64_t *edge_ids;   /* by link */
    const uint8_t *reversed;   /* a bit for each link, as in a LooseArc */
    const Link *links_by_edge; /* all links, by increasing edge id */
    uint32_t closed_count;
    const LooseArc *closed; /* of the edges that are closed both ways, by tail and head */

    /* Both NULL unless some cost is negative.  Then the arcs have others: see reweight.h. */
    const Cost *heights;   /* by vertex */
    const Cost *own_costs; /* by link */

    const Overlay *overlay; /* or NULL */
} Graph;

extern void graph_write(const Graph *graph, ImageWriter *writer);

/* Points `graph` into an image, in constant time.  False if the arrays do not fit together. */
extern bool graph_attach(Graph *graph, Image image);

/* Is it safe to search?  Reads the whole image, so do it once, not on each attach. */
extern bool graph_check(const Graph *graph);

/* Are the image's two adjacencies the same, but for their links? */
extern bool graph_is_symmetric(const Graph *graph);

/* No path in the image costs more than this, which may be infinite. */
extern Cost graph_cost_bound(const Graph *graph);

/* The position in graph->closed at which a vertex's arcs start, or would. */
extern uint32_t graph_first_closed(const Graph *graph, Vertex tail);

/* The vertex with this id, or NO_VERTEX. */
extern Vertex graph_find_vertex(const Graph *graph, int64_t id);

/* All about an arc.  Takes logarithmic time. */
extern LooseArc graph_describe(const Graph *graph, Link link);

/* The links that have ever had one edge id: an overlay may have removed some of them. */
typedef struct EdgeLinks
{
    const Graph *graph;
    int64_t id;
    uint32_t stored;
    uint32_t added;
} EdgeLinks;

extern EdgeLinks graph_edge_links(const Graph *graph, int64_t id);
extern bool edge_links_next(EdgeLinks *links, Link *link);

/* The slow part of graph_arcs() */
extern bool overlay_has_arcs(const Overlay *overlay, Direction direction, Vertex vertex,
                             ArcRange *arcs);

static ALWAYS_INLINE ArcRange
graph_arcs(const Graph *graph, Direction direction, Vertex vertex)
{
    for (const Overlay *overlay = graph->overlay; overlay != NULL; overlay = overlay->below)
    {
        ArcRange arcs;

        if (overlay->filter[vertex & overlay->filter_mask] &&
            overlay_has_arcs(overlay, direction, vertex, &arcs))
            return arcs;
    }
    return adjacency_arcs(&graph->adjacency[direction], vertex);
}

/* The vertices from this number on are an overlay's own. */
static inline uint32_t
graph_stored_vertices(const Graph *graph)
{
    return graph->adjacency[FORWARD].vertex_count;
}

static inline int64_t
graph_vertex_id(const Graph *graph, Vertex vertex)
{
    uint32_t stored = graph_stored_vertices(graph);

    return vertex < stored ? graph->vertex_ids[vertex] : graph->overlay->new_ids[vertex - stored];
}

static inline const Arc *
graph_arc(const Graph *graph, Link link)
{
    return link < graph->arc_count ? &graph->adjacency[FORWARD].arcs[link]
                                   : &graph->overlay->added_arcs[link - graph->arc_count];
}

static inline int64_t
graph_edge_id(const Graph *graph, Link link)
{
    return link < graph->arc_count ? graph->edge_ids[link]
                                   : graph->overlay->added[link - graph->arc_count].edge_id;
}

/* What the user's table says that an arc costs */
static inline Cost
graph_own_cost(const Graph *graph, Link link)
{
    if (link >= graph->arc_count)
        return graph->overlay->added[link - graph->arc_count].cost;
    return graph->own_costs != NULL ? graph->own_costs[link] : graph_arc(graph, link)->cost;
}

static inline Cost
graph_height(const Graph *graph, Vertex vertex)
{
    return graph->heights != NULL && vertex < graph_stored_vertices(graph) ? graph->heights[vertex]
                                                                           : 0;
}

/* What a path costs the user if its arcs add up to `cost` */
static inline Cost
graph_own_distance(const Graph *graph, Vertex start, Vertex end, Cost cost)
{
    return cost + (graph_height(graph, end) - graph_height(graph, start));
}

/* graph_describe() for an arc of the image whose tail is known */
static inline LooseArc
graph_describe_from(const Graph *graph, Vertex tail, Link link)
{
    return (LooseArc){graph_own_cost(graph, link), graph->edge_ids[link],
                      graph_arc(graph, link)->head, tail,
                      (graph->reversed[link / 8] >> (link % 8)) & 1};
}

static inline Vertex
graph_tail(const Graph *graph, Link link)
{
    return graph_describe(graph, link).tail;
}

#endif
