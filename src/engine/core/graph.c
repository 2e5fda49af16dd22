#include "engine/core/graph.h"

#include <string.h>

void
graph_write(const Graph *graph, ImageWriter *writer)
{
    image_write(writer, graph->summary, 1, sizeof(GraphSummary));
    image_write(writer, graph->vertex_ids, graph->vertex_count, sizeof(int64_t));
    image_write(writer, graph->vertex_by_id.slots, graph->vertex_by_id.slot_count, sizeof(Vertex));
    adjacency_write(&graph->adjacency[FORWARD], writer);
    adjacency_write(&graph->adjacency[BACKWARD], writer);
    image_write(writer, graph->edge_ids, graph->arc_count, sizeof(int64_t));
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
    return image_exhausted(&reader);
}

bool
graph_check(const Graph *graph)
{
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

Vertex
graph_tail(const Graph *graph, Link link)
{
    Vertex low = 0;
    Vertex high = graph->vertex_count;

    while (high - low > 1)
    {
        Vertex middle = low + (high - low) / 2;

        if (graph->adjacency[FORWARD].first[middle] <= link)
            low = middle;
        else
            high = middle;
    }
    return low;
}
