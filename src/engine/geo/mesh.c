#include "engine/geo/mesh.h"

#include <stdlib.h>

#include "engine/base/sort.h"

/* Leaves the R-tree room to number its boxes. */
#define MAX_ITEMS INT32_MAX

/* Returns the array, with room for one more unless the task has failed. */
static void *
grow(Task *task, void *array, uint32_t count, size_t item_size)
{
    if (count == MAX_ITEMS)
        task_fail(task, TASK_TOO_LARGE);
    return task_reserve(task, array, (size_t) count + 1, item_size);
}

static bool
add_corner(Mesh *mesh, Corner corner)
{
    mesh->corners = grow(mesh->task, mesh->corners, mesh->corner_count, sizeof(Corner));
    if (!mesh_step(mesh))
        return false;
    mesh->corners[mesh->corner_count++] = corner;
    return true;
}

bool
mesh_add_line(Mesh *mesh, Polyline line, uint32_t row, int64_t level)
{
    uint32_t first = mesh->corner_count;

    mesh->lines = grow(mesh->task, mesh->lines, mesh->line_count, sizeof(MeshLine));
    for (uint32_t i = 0; i < line.count && task_ok(mesh->task); i++)
    {
        Position at = polyline_point(line, i);

        if (i == 0 || !position_equals(at, polyline_point(line, i - 1)))
            add_corner(mesh, (Corner){at, mesh->line_count, NO_NODE});
    }
    if (task_ok(mesh->task) && mesh->corner_count - first >= 2)
        mesh->lines[mesh->line_count++] = (MeshLine){level, row, line.has_z, line.has_m};
    else
        mesh->corner_count = first;
    return task_ok(mesh->task);
}

uint32_t
mesh_add_node(Mesh *mesh, Position at, int64_t level)
{
    mesh->nodes = grow(mesh->task, mesh->nodes, mesh->node_count, sizeof(MeshNode));
    if (!task_ok(mesh->task))
        return NO_NODE;
    mesh->nodes[mesh->node_count] = (MeshNode){at, level, .parent = mesh->node_count};
    return mesh->node_count++;
}

uint32_t
mesh_root(Mesh *mesh, uint32_t node)
{
    MeshNode *nodes = mesh->nodes;

    while (node != NO_NODE && nodes[node].parent != node)
        node = nodes[node].parent = nodes[nodes[node].parent].parent;
    return node;
}

void
mesh_merge(Mesh *mesh, uint32_t node, uint32_t other)
{
    MeshNode *root = &mesh->nodes[mesh_root(mesh, node)];
    MeshNode *merged = &mesh->nodes[mesh_root(mesh, other)];

    if (root == merged)
        return;
    merged->parent = root->parent;
    root->ends += merged->ends;
    root->is_passed |= merged->is_passed;
    root->is_mixed |= merged->is_mixed || merged->level != root->level;
}

/* Notes a line at a vertex. */
static void
count_line(Mesh *mesh, uint32_t node, int64_t level, bool ends_there)
{
    MeshNode *root = &mesh->nodes[mesh_root(mesh, node)];

    root->ends += ends_there;
    root->is_passed |= !ends_there;
    root->is_mixed |= level != root->level;
}

void
mesh_attach(Mesh *mesh, uint32_t corner, uint32_t node)
{
    if (mesh->corners[corner].node != NO_NODE)
    {
        mesh_merge(mesh, mesh->corners[corner].node, node);
        return;
    }
    mesh->corners[corner].node = node;
    count_line(mesh, node, mesh_level(mesh, corner), mesh_is_end(mesh, corner));
}

void
mesh_add_cut(Mesh *mesh, Cut cut)
{
    mesh->cuts = grow(mesh->task, mesh->cuts, mesh->cut_count, sizeof(Cut));
    if (!task_ok(mesh->task))
        return;
    mesh->cuts[mesh->cut_count++] = cut;
    count_line(mesh, cut.node, mesh_level(mesh, cut.segment), false);
}

static int
compare_cuts(const void *left, const void *right)
{
    const Cut *a = left;
    const Cut *b = right;

    return a->t != b->t ? COMPARE(a->t, b->t) : COMPARE(a->node, b->node);
}

/* Returns the cuts by segment.  Those of segment s are from first[s] up to first[s + 1]. */
static Cut *
group_cuts(Mesh *mesh, uint32_t *first)
{
    Cut *grouped = task_alloc(mesh->task, mesh->cut_count, sizeof(Cut));

    for (uint32_t i = 0; i < mesh->cut_count && mesh_step(mesh); i++)
        first[mesh->cuts[i].segment + 1]++;
    if (task_ok(mesh->task))
        sizes_to_starts(first, mesh->corner_count);
    for (uint32_t i = 0; i < mesh->cut_count && mesh_step(mesh); i++)
        grouped[first[mesh->cuts[i].segment + 1]++] = mesh->cuts[i];
    return grouped;
}

/* Gives a cut's node to a corner that is at the same position, but for rounding. */
static bool
absorb(Mesh *mesh, Corner *corner, Corner cut)
{
    double slack = mesh_slack(cut.at);

    if (plane_distance(&mesh->frame, (Scale){1, 1}, corner->at, cut.at) > slack ||
        fabs(corner->at.z - cut.at.z) > slack)
        return false;
    if (corner->node != NO_NODE)
        mesh_merge(mesh, corner->node, cut.node);
    else
        corner->node = cut.node;
    return true;
}

static void
insert_cuts(Mesh *mesh)
{
    Task *task = mesh->task;
    uint32_t *first = task_alloc_zero(task, (size_t) mesh->corner_count + 1, sizeof(uint32_t));
    Cut *cuts = group_cuts(mesh, first);
    Corner *old = mesh->corners;
    Corner *corners =
        task_alloc(task, (size_t) mesh->corner_count + mesh->cut_count, sizeof(Corner));
    uint32_t count = 0;

    for (uint32_t s = 0; s < mesh->corner_count && mesh_step(mesh); s++)
    {
        corners[count++] = old[s];
        if (first[s + 1] - first[s] > 1)
            qsort(cuts + first[s], first[s + 1] - first[s], sizeof(Cut), compare_cuts);
        for (uint32_t i = first[s]; i < first[s + 1]; i++)
        {
            Corner cut = {segment_at(&mesh->frame, old[s].at, old[s + 1].at, cuts[i].t),
                          old[s].line, cuts[i].node};

            if (!absorb(mesh, &corners[count - 1], cut) && !absorb(mesh, &old[s + 1], cut))
                corners[count++] = cut;
        }
    }
    if (count > MAX_ITEMS)
        task_fail(task, TASK_TOO_LARGE);
    task_free(task, first);
    task_free(task, cuts);
    task_free(task, old);
    mesh->corners = corners;
    mesh->corner_count = count;
    mesh->cut_count = 0;
}

/* A corner keeps its measure, and its side of the meridian at which longitudes start again. */
static void
move_corner(const Frame *frame, Position *corner, Position vertex)
{
    double turns = frame_is_angular(frame) ? round((corner->x - vertex.x) / frame->period) : 0;

    corner->x = vertex.x + turns * frame->period;
    corner->y = vertex.y;
    if (!isnan(corner->z) && !isnan(vertex.z))
        corner->z = vertex.z;
}

bool
mesh_settle(Mesh *mesh)
{
    if (mesh->cut_count > 0)
        insert_cuts(mesh);
    for (uint32_t i = 0; i < mesh->corner_count && mesh_step(mesh); i++)
    {
        Corner *corner = &mesh->corners[i];

        corner->node = mesh_root(mesh, corner->node);
        if (corner->node != NO_NODE)
            move_corner(&mesh->frame, &corner->at, mesh->nodes[corner->node].at);
    }
    return task_ok(mesh->task);
}

/* `box_of` is false for the numbers that are to be left out. */
static bool
build_index(Mesh *mesh, uint32_t count, bool (*box_of)(const Mesh *, uint32_t, Box *),
            MeshIndex *index)
{
    Task *task = mesh->task;
    Box *boxes = task_alloc(task, count, sizeof(Box));
    uint32_t *items = task_alloc(task, count, sizeof(uint32_t));
    uint32_t leaf_count = 0;

    *index = (MeshIndex){0};
    for (uint32_t i = 0; i < count && mesh_step(mesh); i++)
    {
        boxes[leaf_count] = EMPTY_BOX;
        items[leaf_count] = i;
        leaf_count += box_of(mesh, i, &boxes[leaf_count]);
    }
    index->items = rtree_order(task, boxes, leaf_count);
    if (!rtree_build(task, boxes, index->items, leaf_count, &index->tree))
        return false;
    for (uint32_t i = 0; i < leaf_count; i++)
        index->items[i] = items[index->items[i]];
    task_free(task, boxes);
    task_free(task, items);
    return true;
}

static bool
box_of_segment(const Mesh *mesh, uint32_t corner, Box *box)
{
    Position a = mesh->corners[corner].at;
    Position b;

    if (mesh_is_last(mesh, corner))
        return false;
    b = mesh->corners[corner + 1].at;
    box_include(box, a.x, a.y);
    box_include(box, a.x + frame_east(&mesh->frame, a.x, b.x), b.y);
    return true;
}

static bool
box_of_end(const Mesh *mesh, uint32_t node, Box *box)
{
    box_include(box, mesh->nodes[node].at.x, mesh->nodes[node].at.y);
    return mesh->nodes[node].ends > 0;
}

bool
mesh_index_segments(Mesh *mesh, MeshIndex *index)
{
    return build_index(mesh, mesh->corner_count, box_of_segment, index);
}

bool
mesh_index_ends(Mesh *mesh, MeshIndex *index)
{
    return build_index(mesh, mesh->node_count, box_of_end, index);
}

void
mesh_index_free(Mesh *mesh, MeshIndex *index)
{
    task_free(mesh->task, (void *) index->tree.boxes);
    task_free(mesh->task, index->items);
}

typedef struct Window
{
    Mesh *mesh;
    const uint32_t *items;
    Position centre;
    Scale reach;
    Vector *found;
    double limit;
} Window;

static ALWAYS_INLINE double
is_outside(void *window, Box box)
{
    const Window *self = window;
    Scale gap = box_gap(&self->mesh->frame, box, self->centre.x, self->centre.y);

    return gap.x > self->reach.x || gap.y > self->reach.y;
}

static void
take_leaf(void *window, uint32_t leaf)
{
    Window *self = window;

    if (!mesh_step(self->mesh) || !vector_push(self->found, self->mesh->task, self->items[leaf]))
        self->limit = -1;
}

bool
mesh_search(Mesh *mesh, const MeshIndex *index, Position centre, Scale reach, Vector *found)
{
    Window window = {mesh, index->items, centre, reach, found, 0};

    found->count = 0;
    rtree_search(&index->tree, is_outside, &window.limit, take_leaf, &window);
    return task_ok(mesh->task);
}
