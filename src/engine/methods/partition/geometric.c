#include "engine/methods/partition/geometric.h"

#include <stdlib.h>
#include <string.h>

#define PHASE "partitioning"

/* In halves, so that no finite coordinates can overflow. */
typedef struct Box
{
    Point centre;
    double half_size[2];
} Box;

static Box
bounding_box(const Patch *patch)
{
    Box box;

    for (int axis = 0; axis < 2; axis++)
    {
        double low = INFINITY;
        double high = -INFINITY;

        for (Vertex v = 0; v < patch->undirected.vertex_count; v++)
        {
            low = fmin(low, patch->points[v].at[axis]);
            high = fmax(high, patch->points[v].at[axis]);
        }
        box.centre.at[axis] = high / 2 + low / 2;
        box.half_size[axis] = high / 2 - low / 2;
    }
    return box;
}

/* Which of `count` equal strips across the box holds the point? */
static uint32_t
strip_of(const Box *box, Point point, int axis, uint32_t count)
{
    double offset = point.at[axis] - box->centre.at[axis];
    double share = box->half_size[axis] > 0 ? offset / box->half_size[axis] / 2 + 0.5 : 0;

    return (uint32_t) fmin(fmax(share * count, 0), count - 1);
}

bool
grid_partition(Task *task, const Patch *patch, uint32_t part_count, uint32_t *parts)
{
    Box box = bounding_box(patch);
    uint32_t rows = (uint32_t) sqrt(part_count);
    uint32_t columns = part_count / rows;

    for (Vertex v = 0; v < patch->undirected.vertex_count; v++)
        parts[v] = strip_of(&box, patch->points[v], 1, rows) * columns +
                   strip_of(&box, patch->points[v], 0, columns);
    return task_ok(task);
}

/* A leaf of the quadtree.  Its vertices are a stretch of one shared array. */
typedef struct Square
{
    Point centre;
    double half_size;
    Vertex *members;
    uint32_t count;
} Square;

/* Moves the members that lie below the centre to the front, and returns their number. */
static uint32_t
separate(const Point *points, Vertex *members, uint32_t count, Point centre, int axis)
{
    uint32_t below = 0;

    for (uint32_t i = 0; i < count; i++)
    {
        Vertex vertex = members[i];

        if (points[vertex].at[axis] < centre.at[axis])
        {
            members[i] = members[below];
            members[below++] = vertex;
        }
    }
    return below;
}

/* Lists the quarters that are not empty, and returns their number. */
static uint32_t
quarter(const Point *points, const Square *square, Square *quarters)
{
    uint32_t west = separate(points, square->members, square->count, square->centre, 0);
    uint32_t bounds[] = {
        0, separate(points, square->members, west, square->centre, 1), west,
        west + separate(points, square->members + west, square->count - west, square->centre, 1),
        square->count};
    double half = square->half_size / 2;
    uint32_t found = 0;

    for (int i = 0; i < 4; i++)
    {
        Point centre = {{square->centre.at[0] + (i < 2 ? -half : half),
                         square->centre.at[1] + (i % 2 == 0 ? -half : half)}};

        if (bounds[i + 1] > bounds[i])
            quarters[found++] =
                (Square){centre, half, square->members + bounds[i], bounds[i + 1] - bounds[i]};
    }
    return found;
}

static bool
can_be_quartered(const Point *points, const Square *square)
{
    const Point *first = &points[square->members[0]];

    for (uint32_t i = 1; i < square->count && square->half_size > 0; i++)
    {
        const Point *point = &points[square->members[i]];

        if (point->at[0] != first->at[0] || point->at[1] != first->at[1])
            return true;
    }
    return false;
}

/* The fullest square that can still be divided, or NULL.  The others get size zero. */
static Square *
fullest_square(const Point *points, Square *squares, uint32_t count)
{
    for (;;)
    {
        Square *fullest = NULL;

        for (Square *square = squares; square < squares + count; square++)
        {
            if (square->half_size > 0 && (fullest == NULL || square->count > fullest->count))
                fullest = square;
        }
        if (fullest == NULL || can_be_quartered(points, fullest))
            return fullest;
        fullest->half_size = 0;
    }
}

bool
quadtree_partition(Task *task, const Patch *patch, uint32_t part_count, uint32_t *parts)
{
    uint32_t vertex_count = patch->undirected.vertex_count;
    Vertex *members = task_alloc(task, vertex_count, sizeof(Vertex));
    Square *squares = task_alloc(task, part_count, sizeof(Square));
    Box box = bounding_box(patch);
    uint32_t count = 1;
    Square *fullest;

    if (!task_ok(task))
        return false;

    for (Vertex v = 0; v < vertex_count; v++)
        members[v] = v;
    squares[0] =
        (Square){box.centre, fmax(box.half_size[0], box.half_size[1]), members, vertex_count};
    while ((fullest = fullest_square(patch->points, squares, count)) != NULL)
    {
        Square quarters[4];
        uint32_t found = quarter(patch->points, fullest, quarters);

        if (count - 1 + found > part_count || !task_proceed(task, PHASE, 0))
            break;
        *fullest = quarters[0];
        for (uint32_t i = 1; i < found; i++)
            squares[count++] = quarters[i];
    }

    for (uint32_t part = 0; part < count; part++)
    {
        for (uint32_t i = 0; i < squares[part].count; i++)
            parts[squares[part].members[i]] = part;
    }
    task_free(task, members);
    task_free(task, squares);
    return task_ok(task);
}

typedef struct Position
{
    double coordinate;
    Vertex vertex;
} Position;

/* A node of the kd-tree.  Its vertices are all in `part`, the first of those that it may use. */
typedef struct Slab
{
    Position *members;
    uint32_t count;
    uint32_t part;
    uint32_t part_count;
    int axis;
} Slab;

static int
compare_positions(const void *left, const void *right)
{
    const Position *a = left;
    const Position *b = right;

    return a->coordinate != b->coordinate ? COMPARE(a->coordinate, b->coordinate)
                                          : COMPARE(a->vertex, b->vertex);
}

static bool
all_neighbours_in(const UndirectedGraph *undirected, Vertex vertex, const uint32_t *parts,
                  uint32_t part)
{
    for (uint32_t i = undirected->first[vertex]; i < undirected->first[vertex + 1]; i++)
    {
        if (parts[undirected->neighbours[i]] != part)
            return false;
    }
    return undirected->first[vertex] < undirected->first[vertex + 1];
}

/* An odd number of parts is shared out by cutting off-centre. */
static void
halve(const Patch *patch, const Slab *slab, uint32_t *parts, Slab halves[2])
{
    Position *members = slab->members;
    uint32_t low_parts = slab->part_count / 2;
    uint32_t sides[] = {slab->part, slab->part + low_parts};
    uint32_t median = (uint32_t) ((uint64_t) slab->count * low_parts / slab->part_count);
    uint32_t low_count = 0;
    double line;

    for (uint32_t i = 0; i < slab->count; i++)
        members[i].coordinate = patch->points[members[i].vertex].at[slab->axis];
    qsort(members, slab->count, sizeof(Position), compare_positions);
    line = members[median].coordinate;
    for (uint32_t i = median; i < slab->count; i++)
        parts[members[i].vertex] = sides[1];

    /* A vertex on the line joins its neighbours if all are across, to save a boundary vertex. */
    for (uint32_t i = 0; i < slab->count; i++)
    {
        Position member = members[i];
        uint32_t across = sides[i < median];

        if (member.coordinate == line &&
            all_neighbours_in(&patch->undirected, member.vertex, parts, across))
            parts[member.vertex] = across;
        if (parts[member.vertex] == sides[0])
        {
            members[i] = members[low_count];
            members[low_count++] = member;
        }
    }

    halves[0] = (Slab){members, low_count, sides[0], low_parts, !slab->axis};
    halves[1] = (Slab){members + low_count, slab->count - low_count, sides[1],
                       slab->part_count - low_parts, !slab->axis};
}

bool
kdtree_partition(Task *task, const Patch *patch, uint32_t part_count, uint32_t *parts)
{
    uint32_t vertex_count = patch->undirected.vertex_count;
    Position *members = task_alloc(task, vertex_count, sizeof(Position));
    Slab stack[34]; /* one more for each halving of a 32-bit count */
    uint32_t depth = 0;

    if (members == NULL)
        return false;

    memset(parts, 0, vertex_count * sizeof(uint32_t));
    for (Vertex v = 0; v < vertex_count; v++)
        members[v].vertex = v;
    stack[depth++] = (Slab){members, vertex_count, 0, part_count, 0};
    while (depth > 0 && task_proceed(task, PHASE, 0))
    {
        Slab slab = stack[--depth];

        if (slab.part_count > 1 && slab.count > 1)
        {
            halve(patch, &slab, parts, &stack[depth]);
            depth += 2;
        }
    }
    task_free(task, members);
    return task_ok(task);
}
