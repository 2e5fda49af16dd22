/*
 * A radix sort by a hash of x and y brings equal points together.  The short runs that it leaves
 * are then sorted in full.
 */
#include "engine/geo/shared_points.h"

#include <stdlib.h>
#include <string.h>

#include "engine/base/sort.h"

/* Three passes of the sort, and few collisions */
#define HASH_BITS 33

typedef struct Site
{
    Position at;
    int64_t level;
    uint32_t corner;
} Site;

/* Equal positions get equal bits: there is no -0, and the 180th meridian has one longitude. */
static Position
normal_position(const Frame *frame, Position at)
{
    if (frame_is_angular(frame) && (at.x == frame->period || at.x == -frame->period / 2))
        at.x = at.x > 0 ? 0 : -at.x;
    return (Position){at.x + 0.0, at.y + 0.0, at.z, NAN};
}

static int64_t
hash_position(Position at)
{
    uint64_t bits[2];

    memcpy(bits, &at, sizeof(bits));
    return (int64_t) (mix_bits(mix_bits(bits[0]) ^ bits[1]) >> (64 - HASH_BITS));
}

static int
compare_positions(const void *left, const void *right)
{
    Position a = ((const Site *) left)->at;
    Position b = ((const Site *) right)->at;

    if (a.x != b.x)
        return COMPARE(a.x, b.x);
    if (a.y != b.y)
        return COMPARE(a.y, b.y);
    return COMPARE(isnan(a.z) ? -INFINITY : a.z, isnan(b.z) ? -INFINITY : b.z);
}

static int
compare_levels(const void *left, const void *right)
{
    const Site *a = left;
    const Site *b = right;

    return a->level != b->level ? COMPARE(a->level, b->level) : COMPARE(a->corner, b->corner);
}

static void
make_vertex(Mesh *mesh, const Site *sites, uint32_t count, const Site *model)
{
    uint32_t node = mesh_add_node(mesh, mesh->corners[model->corner].at, model->level);

    for (uint32_t i = 0; i < count && node != NO_NODE; i++)
        mesh_attach(mesh, sites[i].corner, node);
}

/* For corners at one position */
static void
join_levels(Mesh *mesh, Site *sites, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
    {
        if (mesh_is_end(mesh, sites[i].corner))
        {
            make_vertex(mesh, sites, count, &sites[i]);
            return;
        }
    }
    qsort(sites, count, sizeof(Site), compare_levels);
    for (uint32_t first = 0, end = 0; first < count; first = end)
    {
        while (end < count && sites[end].level == sites[first].level)
            end++;
        if (end - first > 1)
            make_vertex(mesh, sites + first, end - first, &sites[first]);
    }
}

/* For corners with one hash */
static void
join_positions(Mesh *mesh, Site *sites, uint32_t count)
{
    qsort(sites, count, sizeof(Site), compare_positions);
    for (uint32_t first = 0, end = 0; first < count; first = end)
    {
        Position at = sites[first].at;

        while (end < count && sites[end].at.x == at.x && sites[end].at.y == at.y &&
               heights_meet(&mesh->frame, at, sites[end].at))
            end++;
        join_levels(mesh, sites + first, end - first);
    }
}

bool
shared_points_join(Mesh *mesh, bool only_ends)
{
    Task *task = mesh->task;
    uint32_t *corners = task_alloc(task, mesh->corner_count, sizeof(uint32_t));
    int64_t *hashes = task_alloc(task, mesh->corner_count, sizeof(int64_t));
    uint32_t count = 0;
    uint32_t *order;
    Site *sites = NULL;
    uint32_t site_count = 0;

    for (uint32_t corner = 0; corner < mesh->corner_count && mesh_step(mesh); corner++)
    {
        corners[count] = corner;
        hashes[count] = hash_position(normal_position(&mesh->frame, mesh->corners[corner].at));
        count += !only_ends || mesh_is_end(mesh, corner);
    }
    order = sort_positions_by_id(task, hashes, count);
    for (uint32_t i = 0; i < count && mesh_step(mesh); i++)
    {
        uint32_t corner = corners[order[i]];

        sites = task_reserve(task, sites, (size_t) site_count + 1, sizeof(Site));
        if (!task_ok(task))
            break;
        sites[site_count++] = (Site){normal_position(&mesh->frame, mesh->corners[corner].at),
                                     mesh_level(mesh, corner), corner};
        if (i + 1 == count || hashes[order[i + 1]] != hashes[order[i]])
        {
            join_positions(mesh, sites, site_count);
            site_count = 0;
        }
    }
    task_free(task, corners);
    task_free(task, hashes);
    task_free(task, order);
    task_free(task, sites);
    return task_ok(task);
}
