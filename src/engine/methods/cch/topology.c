#include "engine/methods/cch/topology.h"

void
topology_write(const Topology *topology, ImageWriter *writer)
{
    image_write(writer, topology->first_arc_count, 1, sizeof(uint32_t));
    image_write(writer, topology->ids, topology->vertex_count, sizeof(int64_t));
    image_write(writer, topology->first, topology->vertex_count + 1, sizeof(uint32_t));
    image_write(writer, topology->heads, topology->arc_count, sizeof(Vertex));
    image_write(writer, topology->depths, topology->vertex_count, sizeof(uint32_t));
    image_write(writer, topology->first_lower, topology->vertex_count + 1, sizeof(uint32_t));
    image_write(writer, topology->lower, topology->arc_count, sizeof(LowerArc));
}

void
topology_read(Topology *topology, ImageReader *reader)
{
    size_t bounds;

    topology->first_arc_count = image_read(reader, 1, sizeof(uint32_t));
    topology->ids = image_read_counted(reader, &topology->vertex_count, sizeof(int64_t));
    bounds = (size_t) topology->vertex_count + 1;
    topology->first = image_read(reader, bounds, sizeof(uint32_t));
    topology->heads = image_read_counted(reader, &topology->arc_count, sizeof(Vertex));
    topology->depths = image_read(reader, topology->vertex_count, sizeof(uint32_t));
    topology->first_lower = image_read(reader, bounds, sizeof(uint32_t));
    topology->lower = image_read(reader, topology->arc_count, sizeof(LowerArc));
}

static bool
check_bounds(const Topology *topology, const uint32_t *first)
{
    for (Vertex v = 0; v < topology->vertex_count; v++)
    {
        if (first[v] > first[v + 1])
            return false;
    }
    return first[0] == 0 && first[topology->vertex_count] == topology->arc_count;
}

static bool
check_vertex(const Topology *topology, Vertex vertex)
{
    const Vertex *heads = topology_heads(topology, vertex);

    for (uint32_t i = 0; i < topology_degree(topology, vertex); i++)
    {
        if (heads[i] <= (i > 0 ? heads[i - 1] : vertex) || heads[i] >= topology->vertex_count ||
            topology->depths[heads[i]] >= topology->depths[vertex])
            return false;
    }
    if (topology->depths[vertex] !=
        (topology_degree(topology, vertex) > 0 ? topology->depths[heads[0]] + 1 : 0))
        return false;
    for (uint32_t i = topology->first_lower[vertex]; i < topology->first_lower[vertex + 1]; i++)
    {
        LowerArc arc = topology->lower[i];

        if (arc.tail >= vertex || arc.column >= topology_degree(topology, arc.tail))
            return false;
    }
    return true;
}

bool
topology_check(const Topology *topology)
{
    if (topology->vertex_count > MAX_VERTICES || !check_bounds(topology, topology->first) ||
        !check_bounds(topology, topology->first_lower))
        return false;
    for (Vertex v = 0; v < topology->vertex_count; v++)
    {
        if (!check_vertex(topology, v))
            return false;
    }
    return true;
}
