#include "engine/methods/ch/hierarchy.h"

void
hierarchy_write(const Hierarchy *hierarchy, ImageWriter *writer)
{
    image_write(writer, hierarchy->core_start, 1, sizeof(Vertex));
    image_write(writer, hierarchy->rank, hierarchy->vertex_count, sizeof(Vertex));
    adjacency_write(&hierarchy->upward[FORWARD], writer);
    adjacency_write(&hierarchy->upward[BACKWARD], writer);
    image_write(writer, hierarchy->shortcuts, hierarchy->shortcut_count, sizeof(Shortcut));
    transit_write(&hierarchy->transit, writer);
}

/* The adjacency that comes next has a bound for each rank, and one more. */
static uint32_t
peek_at_rank_count(ImageReader reader)
{
    uint32_t bounds;

    return image_read_counted(&reader, &bounds, sizeof(uint32_t)) != NULL ? bounds - 1 : 0;
}

void
hierarchy_read(Hierarchy *hierarchy, const Graph *graph, ImageReader *reader)
{
    uint32_t rank_count;

    hierarchy->vertex_count = graph->vertex_count;
    hierarchy->core_start = image_read(reader, 1, sizeof(Vertex));
    hierarchy->rank = image_read(reader, graph->vertex_count, sizeof(Vertex));
    rank_count = graph_is_of_states(graph) ? peek_at_rank_count(*reader) : graph->vertex_count;
    adjacency_read(&hierarchy->upward[FORWARD], reader, rank_count);
    adjacency_read(&hierarchy->upward[BACKWARD], reader, rank_count);
    hierarchy->shortcuts = image_read_counted(reader, &hierarchy->shortcut_count, sizeof(Shortcut));
    transit_read(&hierarchy->transit, reader);
}

static bool
leads_upwards(const Adjacency *upward, Vertex core_start)
{
    for (Vertex v = 0; v < upward->vertex_count; v++)
    {
        for_each_arc (arc, upward, v)
        {
            if (arc->head < MIN_OF(v + 1, core_start))
                return false;
        }
    }
    return true;
}

bool
hierarchy_check(const Hierarchy *hierarchy, const Graph *graph)
{
    uint64_t id_count = (uint64_t) graph->arc_count + hierarchy->shortcut_count;
    uint32_t rank_count = hierarchy->upward[FORWARD].vertex_count;

    for (Vertex v = 0; v < graph->vertex_count; v++)
    {
        if (hierarchy->rank[v] >= rank_count)
            return false;
    }
    for (Direction side = FORWARD; side <= BACKWARD; side++)
    {
        if (!adjacency_check(&hierarchy->upward[side], id_count) ||
            !leads_upwards(&hierarchy->upward[side], *hierarchy->core_start))
            return false;
    }
    return shortcuts_check(hierarchy->shortcuts, hierarchy->shortcut_count, graph) &&
           transit_check(&hierarchy->transit, rank_count) && *hierarchy->core_start <= rank_count &&
           rank_count <= graph->vertex_count &&
           (hierarchy->transit.count == 0 ||
            *hierarchy->core_start >= hierarchy_transit_start(hierarchy));
}

UpwardGraph
hierarchy_upward(const void *view)
{
    const Hierarchy *hierarchy = view;

    return (UpwardGraph){hierarchy->rank,
                         hierarchy->upward[FORWARD].vertex_count,
                         *hierarchy->core_start,
                         .arcs = {hierarchy->upward[FORWARD], hierarchy->upward[BACKWARD]},
                         .shortcuts = hierarchy->shortcuts,
                         .is_folded = hierarchy_is_folded(hierarchy)};
}
