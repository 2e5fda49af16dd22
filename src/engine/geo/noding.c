#include "engine/geo/noding.h"

#include "engine/geo/crossings.h"
#include "engine/geo/gaps.h"
#include "engine/geo/shared_points.h"

/* Crossings come last, so that a line that overshoots another is drawn back first. */
bool
noding_run(Mesh *mesh, Split split)
{
    return shared_points_join(mesh, split == SPLIT_ENDS) && gaps_close(mesh, split == SPLIT_ENDS) &&
           (split != SPLIT_CROSSINGS || crossings_join(mesh));
}

/* Do the corners lead back to their vertex without ever leaving it? */
static bool
has_shrunk(const Mesh *mesh, uint32_t first, uint32_t last)
{
    Position at = mesh->corners[first].at;
    Scale scale;

    if (mesh->corners[first].node != mesh->corners[last].node)
        return false;
    scale = frame_scale(&mesh->frame, at.y);
    for (uint32_t i = first + 1; i < last; i++)
    {
        if (plane_distance(&mesh->frame, scale, at, mesh->corners[i].at) > mesh->tolerance ||
            !heights_meet(&mesh->frame, at, mesh->corners[i].at))
            return false;
    }
    return true;
}

static bool
take_edge(NodedEdges *edges, uint32_t first, uint32_t last)
{
    Mesh *mesh = edges->mesh;
    const MeshLine *line = &mesh->lines[mesh->corners[first].line];

    edges->row = line->row;
    for (int end = 0; end < 2; end++)
    {
        MeshNode *vertex = &mesh->nodes[mesh->corners[end == 0 ? first : last].node];

        if (vertex->id == 0)
            vertex->id = ++edges->vertex_count;
        edges->ends[end] = vertex->id;
    }
    trace_begin(&edges->trace, line->has_z, line->has_m);
    for (uint32_t i = first; i <= last && mesh_step(mesh); i++)
        trace_go_to(&edges->trace, mesh->corners[i].at);
    if (edges->trace.line.count == 1)
        trace_add(&edges->trace, mesh->corners[last].at);
    return task_ok(mesh->task);
}

bool
noding_next_edge(NodedEdges *edges)
{
    Mesh *mesh = edges->mesh;

    while (edges->corner < mesh->corner_count && mesh_step(mesh))
    {
        uint32_t first = edges->corner++;

        if (mesh_is_last(mesh, first))
            continue;
        while (mesh->corners[edges->corner].node == NO_NODE)
            edges->corner++;
        if (!has_shrunk(mesh, first, edges->corner))
            return take_edge(edges, first, edges->corner);
    }
    return false;
}
