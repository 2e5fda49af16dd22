/*
 * Ends are first *gathered*.  A vertex takes those within the tolerance of it, and those within the
 * tolerance of these, but none from further than twice the tolerance.  Without that bound, a road
 * of many short lines would shrink to a point.  Junctions choose first, so that a stray end moves
 * to them, and not they to it.
 *
 * Then each vertex at which lines end *touches* the lines that come within the tolerance of it.  It
 * moves to a vertex of theirs if one is that near, and else onto the nearest of them, so that the
 * road that goes through keeps its course.
 *
 * A gap between levels is closed only for a loose end, such as the foot of a ramp.  A junction that
 * happens to lie under a bridge has nothing to do with it.
 */
#include "engine/geo/gaps.h"

#include "engine/base/sort.h"

/* In tolerances: how far from its vertex an end may have been */
#define MAX_PULL 2

/* What is round one vertex */
typedef struct Vicinity
{
    Mesh *mesh;
    uint32_t node;
    MeshNode vertex; /* as it was at first */
    Scale scale;
    double tolerance;
} Vicinity;

static Vicinity
vicinity_of(Mesh *mesh, uint32_t node)
{
    Position at = mesh->nodes[node].at;
    Scale scale = frame_scale(&mesh->frame, at.y);

    return (Vicinity){mesh, node, mesh->nodes[node], scale,
                      mesh->tolerance + mesh_slack(at) * scale.y};
}

static bool
search(const Vicinity *self, const MeshIndex *index, double distance, Vector *found)
{
    return mesh_search(self->mesh, index, self->vertex.at,
                       (Scale){distance / self->scale.x, distance / self->scale.y}, found);
}

static double
distance_to(const Vicinity *self, Position at)
{
    return plane_distance(&self->mesh->frame, self->scale, self->vertex.at, at);
}

static bool
is_within(const Vicinity *self, Position at, double distance)
{
    return distance_to(self, at) <= distance &&
           heights_meet(&self->mesh->frame, self->vertex.at, at);
}

static bool
is_loose(const MeshNode *vertex)
{
    return vertex->ends == 1 && !vertex->is_passed;
}

static bool
may_join_level(const MeshNode *vertex, int64_t level)
{
    return vertex->level == level || vertex->is_mixed || is_loose(vertex);
}

static bool
may_join(const MeshNode *a, const MeshNode *b)
{
    return may_join_level(a, b->level) || may_join_level(b, a->level);
}

/* Moves those of the candidates from `taken` on that `from` reaches to the front.  Returns the end.
 */
static uint32_t
take_neighbours(const Vicinity *self, const MeshNode *from, Vector *candidates, uint32_t taken)
{
    Mesh *mesh = self->mesh;

    for (uint32_t i = taken; i < candidates->count && mesh_step(mesh); i++)
    {
        uint32_t node = candidates->items[i];
        const MeshNode *other = &mesh->nodes[node];

        if (plane_distance(&mesh->frame, self->scale, from->at, other->at) > self->tolerance ||
            !may_join(from, other))
            continue;
        candidates->items[i] = candidates->items[taken];
        candidates->items[taken++] = node;
    }
    return taken;
}

static void
gather(const Vicinity *self, const MeshIndex *ends, bool *is_gathered, Vector *candidates)
{
    Mesh *mesh = self->mesh;
    uint32_t count = 0;
    uint32_t taken;

    is_gathered[self->node] = true;
    search(self, ends, MAX_PULL * self->tolerance, candidates);
    for (uint32_t i = 0; i < candidates->count; i++)
    {
        uint32_t node = candidates->items[i];

        if (!is_gathered[node] && is_within(self, mesh->nodes[node].at, MAX_PULL * self->tolerance))
            candidates->items[count++] = node;
    }
    candidates->count = count;

    taken = take_neighbours(self, &self->vertex, candidates, 0);
    for (uint32_t i = 0; i < taken; i++)
    {
        uint32_t node = candidates->items[i];

        taken = take_neighbours(self, &mesh->nodes[node], candidates, taken);
        is_gathered[node] = true;
        mesh_merge(mesh, self->node, node);
    }
}

static void
gather_all(Mesh *mesh, const MeshIndex *ends, Vector *scratch)
{
    bool *is_gathered = task_alloc_zero(mesh->task, mesh->node_count, sizeof(bool));

    for (int loose_too = 0; loose_too <= 1; loose_too++)
    {
        for (uint32_t i = 0; i < ends->tree.leaf_count && mesh_step(mesh); i++)
        {
            uint32_t node = ends->items[i];

            if (!is_gathered[node] && (loose_too || !is_loose(&mesh->nodes[node])))
            {
                Vicinity vicinity = vicinity_of(mesh, node);

                gather(&vicinity, ends, is_gathered, scratch);
            }
        }
    }
    task_free(mesh->task, is_gathered);
}

static Foot
foot_on(const Vicinity *self, uint32_t segment)
{
    const Corner *corners = self->mesh->corners + segment;

    return segment_foot(&self->mesh->frame, self->scale, corners[0].at, corners[1].at,
                        self->vertex.at);
}

/* Those that the vertex may touch, in order */
static void
find_segments(const Vicinity *self, const MeshIndex *index, Vector *segments)
{
    uint32_t count = 0;

    search(self, index, self->tolerance, segments);
    for (uint32_t i = 0; i < segments->count; i++)
    {
        uint32_t segment = segments->items[i];

        if (may_join_level(&self->vertex, mesh_level(self->mesh, segment)) &&
            is_within(self, foot_on(self, segment).at, self->tolerance))
            segments->items[count++] = segment;
    }
    segments->count = sort_distinct(segments->items, count);
}

/* The nearest other vertex on the segments that is within the tolerance, or NO_NODE */
static uint32_t
find_junction(const Vicinity *self, Vector segments)
{
    Mesh *mesh = self->mesh;
    uint32_t nearest = NO_NODE;
    double least = self->tolerance;

    for (uint32_t i = 0; i < 2 * segments.count; i++)
    {
        uint32_t node = mesh_root(mesh, mesh->corners[segments.items[i / 2] + i % 2].node);

        if (node != NO_NODE && node != self->node && is_within(self, mesh->nodes[node].at, least))
        {
            nearest = node;
            least = distance_to(self, mesh->nodes[node].at);
        }
    }
    return nearest;
}

/* Does the line have the vertex between two corners, or further on without leaving its vicinity? */
static bool
is_joined(const Vicinity *self, uint32_t low, uint32_t high)
{
    Mesh *mesh = self->mesh;
    double reach = MAX_PULL * self->tolerance;

    while (!mesh_is_first(mesh, low) && is_within(self, mesh->corners[low].at, reach))
        low--;
    while (!mesh_is_last(mesh, high) && is_within(self, mesh->corners[high].at, reach))
        high++;
    for (uint32_t corner = low; corner <= high && mesh_step(mesh); corner++)
    {
        if (mesh_root(mesh, mesh->corners[corner].node) == mesh_root(mesh, self->node))
            return true;
    }
    return false;
}

/* Is it no more than a rounding error away? */
static bool
is_exact(const Vicinity *self, Foot foot)
{
    return foot.distance <= self->tolerance - self->mesh->tolerance;
}

/*
 * Cuts a line once on its way past the vertex, and returns where.  A bend that is in reach comes
 * before the nearest position, which would leave a sliver beside it.  The distance is infinite if
 * there is no need, or if the nearest corner belongs to a vertex that is out of reach.
 */
static Foot
touch_passage(const Vicinity *self, uint32_t first, uint32_t last)
{
    const Corner *corners = self->mesh->corners;
    Foot nearest = {.distance = INFINITY};
    Foot bend = {.distance = INFINITY};
    uint32_t segment = first;
    uint32_t after_bend = first;

    if (is_joined(self, first, last + 1))
        return nearest;
    for (uint32_t s = first; s <= last; s++)
    {
        Foot foot = foot_on(self, s);

        if (foot.distance < nearest.distance)
        {
            nearest = foot;
            segment = s;
        }
        if (s > first && corners[s].node == NO_NODE &&
            is_within(self, corners[s].at, bend.distance))
        {
            bend = (Foot){0, corners[s].at, distance_to(self, corners[s].at)};
            after_bend = s;
        }
    }
    if (bend.distance < INFINITY && !is_exact(self, nearest))
    {
        nearest = bend;
        segment = after_bend;
    }
    if ((nearest.t == 0 || nearest.t == 1) && corners[segment + (nearest.t == 1)].node != NO_NODE)
        return (Foot){.distance = INFINITY};
    mesh_add_cut(self->mesh, (Cut){segment, self->node, nearest.t});
    return nearest;
}

static void
touch(const Vicinity *self, const MeshIndex *index, Vector *segments)
{
    Mesh *mesh = self->mesh;
    Foot nearest = {.distance = INFINITY};
    uint32_t junction;

    find_segments(self, index, segments);
    if ((junction = find_junction(self, *segments)) != NO_NODE)
        mesh_merge(mesh, junction, self->node);
    for (uint32_t i = 0; i < segments->count; i++)
    {
        uint32_t first = segments->items[i];
        uint32_t last = first;
        Foot foot;

        while (i + 1 < segments->count && segments->items[i + 1] == last + 1 &&
               distance_to(self, mesh->corners[last + 1].at) <= self->tolerance)
            last = segments->items[++i];
        foot = touch_passage(self, first, last);
        if (foot.distance < nearest.distance)
            nearest = foot;
    }

    /* A mere rounding error is no reason to change the user's coordinates. */
    if (junction == NO_NODE && !self->vertex.is_passed && nearest.distance < INFINITY &&
        !is_exact(self, nearest))
        mesh->nodes[self->node].at = nearest.at;
}

static void
touch_all(Mesh *mesh, const MeshIndex *ends, Vector *scratch)
{
    MeshIndex segments;

    mesh_index_segments(mesh, &segments);
    for (uint32_t i = 0; i < ends->tree.leaf_count && mesh_step(mesh); i++)
    {
        if (mesh_root(mesh, ends->items[i]) == ends->items[i])
        {
            Vicinity vicinity = vicinity_of(mesh, ends->items[i]);

            touch(&vicinity, &segments, scratch);
        }
    }
    mesh_index_free(mesh, &segments);
}

bool
gaps_close(Mesh *mesh, bool only_ends)
{
    MeshIndex ends;
    Vector scratch = {0};

    if (!mesh_index_ends(mesh, &ends))
        return false;
    gather_all(mesh, &ends, &scratch);
    if (!only_ends)
        touch_all(mesh, &ends, &scratch);
    mesh_index_free(mesh, &ends);
    task_free(mesh->task, scratch.items);
    return mesh_settle(mesh);
}
