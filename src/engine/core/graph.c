#include "engine/core/graph.h"

#include <string.h>

#include "engine/core/sort.h"

void
graph_write(const Graph *graph, ImageWriter *writer)
{
    image_write(writer, graph->summary, 1, sizeof(GraphSummary));
    image_write(writer, graph->vertex_ids, graph->vertex_count, sizeof(int64_t));
    image_write(writer, graph->vertex_by_id.slots, graph->vertex_by_id.slot_count, sizeof(Vertex));
    adjacency_write(&graph->adjacency[FORWARD], writer);
    adjacency_write(&graph->adjacency[BACKWARD], writer);
    image_write(writer, graph->edge_ids, graph->arc_count, sizeof(int64_t));
    image_write(writer, graph->reversed, graph->arc_count / 8 + 1, sizeof(uint8_t));
    image_write(writer, graph->links_by_edge, graph->arc_count, sizeof(Link));
    image_write(writer, graph->closed, graph->closed_count, sizeof(LooseArc));
    if (graph->heights != NULL)
    {
        image_write(writer, graph->heights, graph->vertex_count, sizeof(Cost));
        image_write(writer, graph->own_costs, graph->arc_count, sizeof(Cost));
    }
}

bool
graph_attach(Graph *graph, Image image)
{
    ImageReader reader = image_open(image);
    IdTable *by_id = &graph->vertex_by_id;

    graph->summary = image_read(&reader, 1, sizeof(GraphSummary));
    graph->vertex_ids = image_read_counted(&reader, &graph->vertex_count, sizeof(int64_t));
    by_id->slots = image_read_counted(&reader, &by_id->slot_count, sizeof(Vertex));
    adjacency_read(&graph->adjacency[FORWARD], &reader, graph->vertex_count);
    adjacency_read(&graph->adjacency[BACKWARD], &reader, graph->vertex_count);
    graph->arc_count = graph->adjacency[FORWARD].arc_count;
    graph->edge_ids = image_read(&reader, graph->arc_count, sizeof(int64_t));
    graph->reversed = image_read(&reader, graph->arc_count / 8 + 1, sizeof(uint8_t));
    graph->links_by_edge = image_read(&reader, graph->arc_count, sizeof(Link));
    graph->closed = image_read_counted(&reader, &graph->closed_count, sizeof(LooseArc));
    graph->heights = graph->own_costs = NULL;
    if (!image_exhausted(&reader))
    {
        graph->heights = image_read(&reader, graph->vertex_count, sizeof(Cost));
        graph->own_costs = image_read(&reader, graph->arc_count, sizeof(Cost));
    }
    graph->overlay = NULL;
    return image_exhausted(&reader);
}

bool
graph_check(const Graph *graph)
{
    for (uint32_t i = 0; i < graph->arc_count; i++)
    {
        if (graph->links_by_edge[i] >= graph->arc_count)
            return false;
    }
    for (uint32_t i = 0; i < graph->closed_count; i++)
    {
        if (graph->closed[i].tail >= graph->vertex_count ||
            graph->closed[i].head >= graph->vertex_count)
            return false;
    }
    return graph->vertex_count <= MAX_VERTICES &&
           graph->adjacency[BACKWARD].arc_count == graph->arc_count &&
           id_table_check(&graph->vertex_by_id, graph->vertex_count) &&
           adjacency_check(&graph->adjacency[FORWARD], graph->arc_count) &&
           adjacency_check(&graph->adjacency[BACKWARD], graph->arc_count);
}

bool
graph_is_symmetric(const Graph *graph)
{
    const Adjacency *forward = &graph->adjacency[FORWARD];
    const Adjacency *backward = &graph->adjacency[BACKWARD];

    for (uint32_t i = 0; i < graph->arc_count; i++)
    {
        if (forward->arcs[i].head != backward->arcs[i].head ||
            forward->arcs[i].cost != backward->arcs[i].cost)
            return false;
    }
    return memcmp(forward->first, backward->first, graph->vertex_count * sizeof(uint32_t)) == 0;
}

Cost
graph_cost_bound(const Graph *graph)
{
    Cost bound = 0;

    for (Vertex v = 0; v < graph->vertex_count; v++)
    {
        Cost dearest = 0;

        for_each_arc (arc, &graph->adjacency[FORWARD], v)
            dearest = arc->cost > dearest ? arc->cost : dearest;
        bound += dearest;
    }
    return bound;
}

uint32_t
graph_first_closed(const Graph *graph, Vertex tail)
{
    uint32_t first;

    FIRST_POSITION_AFTER(first, graph->closed_count, i, graph->closed[i].tail < tail);
    return first;
}

Vertex
graph_find_vertex(const Graph *graph, int64_t id)
{
    const Overlay *overlay = graph->overlay;
    const IdTable *by_id = &graph->vertex_by_id;
    Vertex vertex = by_id->slots[id_table_slot(by_id, graph->vertex_ids, id)];
    uint32_t new_count = graph->vertex_count - graph_stored_vertices(graph);
    uint32_t position;

    if (overlay == NULL)
        return vertex;
    if (vertex != NO_VERTEX)
        return sorted_contains(overlay->vanished, overlay->vanished_count, vertex) ? NO_VERTEX
                                                                                   : vertex;

    FIRST_POSITION_AFTER(position, new_count, i, overlay->new_ids[i] < id);
    if (position == new_count || overlay->new_ids[position] != id)
        return NO_VERTEX;
    return graph_stored_vertices(graph) + position;
}

LooseArc
graph_describe(const Graph *graph, Link link)
{
    const Adjacency *forward = &graph->adjacency[FORWARD];

    if (link >= graph->arc_count)
        return graph->overlay->added[link - graph->arc_count];
    return graph_describe_from(
        graph, sorted_position(forward->first + 1, forward->vertex_count, link + 1), link);
}

EdgeLinks
graph_edge_links(const Graph *graph, int64_t id)
{
    const Overlay *overlay = graph->overlay;
    EdgeLinks links = {.graph = graph, .id = id};

    FIRST_POSITION_AFTER(links.stored, graph->arc_count, i,
                         graph->edge_ids[graph->links_by_edge[i]] < id);
    if (overlay != NULL)
        FIRST_POSITION_AFTER(links.added, overlay->added_count, i, overlay->added[i].edge_id < id);
    return links;
}

bool
edge_links_next(EdgeLinks *links, Link *link)
{
    const Graph *graph = links->graph;
    const Overlay *overlay = graph->overlay;

    if (links->stored < graph->arc_count &&
        graph->edge_ids[graph->links_by_edge[links->stored]] == links->id)
        *link = graph->links_by_edge[links->stored++];
    else if (overlay != NULL && links->added < overlay->added_count &&
             overlay->added[links->added].edge_id == links->id)
        *link = graph->arc_count + links->added++;
    else
        return false;
    return true;
}

bool
overlay_has_arcs(const Overlay *overlay, Direction direction, Vertex vertex, ArcRange *arcs)
{
    uint32_t position = sorted_position(overlay->touched, overlay->touched_count, vertex);

    if (position == overlay->touched_count || overlay->touched[position] != vertex)
        return false;
    *arcs = adjacency_arcs(&overlay->adjacency[direction], position);
    return true;
}
