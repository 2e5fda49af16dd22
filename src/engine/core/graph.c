#include "engine/core/graph.h"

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
           id_table_check(&graph->vertex_by_id, graph->vertex_count) &&
           adjacency_check(&graph->adjacency[FORWARD], graph->arc_count) &&
           adjacency_check(&graph->adjacency[BACKWARD], graph->arc_count);
}
