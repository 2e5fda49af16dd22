/*
 * Two segments either have a corner of one on the other, which also covers those that overlap, or
 * they cross at one point, or they do not meet.  None of that depends on the scale, so it is worked
 * out in plain coordinates.  Where three lines cross, mesh_settle() merges the cuts of the pairs.
 */
#include "engine/geo/crossings.h"

static const Scale plain = {1, 1};

/* Is a corner on a segment, as seen from above?  If their heights meet too, they are joined. */
static bool
join_corner(Mesh *mesh, uint32_t corner, uint32_t segment)
{
    const Corner *it = &mesh->corners[corner];
    const Corner *ends = &mesh->corners[segment];
    uint32_t node = it->node;
    Foot foot;

    if (node != NO_NODE && (node == ends[0].node || node == ends[1].node))
        return true;
    foot = segment_foot(&mesh->frame, plain, ends[0].at, ends[1].at, it->at);
    if (foot.distance > mesh_slack(it->at))
        return false;
    if (!heights_meet(&mesh->frame, it->at, foot.at))
        return true;
    if (node == NO_NODE &&
        (node = mesh_add_node(mesh, it->at, mesh_level(mesh, corner))) != NO_NODE)
        mesh_attach(mesh, corner, node);
    mesh_add_cut(mesh, (Cut){segment, node, foot.t});
    return true;
}

static double
cross_product(Scale a, Scale b)
{
    return a.x * b.y - a.y * b.x;
}

static void
join_crossing(Mesh *mesh, uint32_t first, uint32_t second)
{
    const Frame *frame = &mesh->frame;
    const Corner *a = &mesh->corners[first];
    const Corner *b = &mesh->corners[second];
    Scale along_a = plane_offset(frame, plain, a[0].at, a[1].at);
    Scale along_b = plane_offset(frame, plain, b[0].at, b[1].at);
    Scale between = plane_offset(frame, plain, a[0].at, b[0].at);
    double area = cross_product(along_a, along_b);
    double on_a = area != 0 ? cross_product(between, along_b) / area : -1;
    double on_b = area != 0 ? cross_product(between, along_a) / area : -1;
    Position at;
    Foot check;
    uint32_t node;

    if (!(on_a > 0 && on_a < 1 && on_b > 0 && on_b < 1))
        return;

    /* For segments along one straight line, those quotients are nothing but rounding errors. */
    at = segment_at(frame, a[0].at, a[1].at, on_a);
    check = segment_foot(frame, plain, b[0].at, b[1].at, at);
    if (check.distance > mesh_slack(a[0].at) + mesh_slack(b[0].at) ||
        !heights_meet(frame, at, check.at))
        return;
    node = mesh_add_node(mesh, at, mesh_level(mesh, first));
    mesh_add_cut(mesh, (Cut){first, node, on_a});
    mesh_add_cut(mesh, (Cut){second, node, check.t});
}

static void
join_segments(Mesh *mesh, uint32_t first, uint32_t second)
{
    bool do_touch = false;

    for (uint32_t end = 0; end < 2; end++)
    {
        do_touch |= join_corner(mesh, first + end, second);
        do_touch |= join_corner(mesh, second + end, first);
    }
    if (!do_touch)
        join_crossing(mesh, first, second);
}

bool
crossings_join(Mesh *mesh)
{
    MeshIndex index;
    Vector others = {0};

    mesh_index_segments(mesh, &index);
    for (uint32_t i = 0; i < index.tree.leaf_count && mesh_step(mesh); i++)
    {
        uint32_t segment = index.items[i];
        const Corner *ends = &mesh->corners[segment];
        Scale along = plane_offset(&mesh->frame, plain, ends[0].at, ends[1].at);
        double slack = mesh_slack(ends[0].at) + mesh_slack(ends[1].at);

        mesh_search(mesh, &index, segment_at(&mesh->frame, ends[0].at, ends[1].at, 0.5),
                    (Scale){fabs(along.x) / 2 + slack, fabs(along.y) / 2 + slack}, &others);

        /* Each pair once, and no segment with the next of its own line */
        for (uint32_t j = 0; j < others.count && mesh_step(mesh); j++)
        {
            if (others.items[j] > segment + 1 &&
                mesh_level(mesh, others.items[j]) == mesh_level(mesh, segment))
                join_segments(mesh, segment, others.items[j]);
        }
    }
    mesh_index_free(mesh, &index);
    task_free(mesh->task, others.items);
    return mesh_settle(mesh);
}
