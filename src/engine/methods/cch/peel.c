/*
 * Contracting a vertex with very few neighbours adds no more edges than it takes away.  Most of a
 * road network goes that way, and the kernel that is left is quicker to dissect, and dissects
 * better.
 *
 * No two neighbours go in the same round, so a round adds at most one to the height of the
 * elimination tree, as in the tree contraction of Miller and Reif (1985).
 */
#include "engine/methods/cch/peel.h"

#include <string.h>

#include "engine/base/sort.h"

#define PHASE "ordering"

/* A vertex goes if it has at most so many neighbours, which lack at most so many edges. */
#define MAX_DEGREE 6
#define MAX_SHORTCUTS 3

/* The rounds end with one that takes less than one vertex in so many. */
#define LEAST_SHARE 64

typedef enum Fate
{
    UNDECIDED,
    STAYS,
    GOES
} Fate;

static uint32_t
degree_of(const UndirectedGraph *undirected, Vertex vertex)
{
    return undirected->first[vertex + 1] - undirected->first[vertex];
}

static const Vertex *
neighbours_of(const UndirectedGraph *undirected, Vertex vertex)
{
    return undirected->neighbours + undirected->first[vertex];
}

static uint32_t
count_shortcuts(const UndirectedGraph *undirected, Vertex vertex)
{
    const Vertex *neighbours = neighbours_of(undirected, vertex);
    uint32_t count = 0;

    for (uint32_t i = 0; i < degree_of(undirected, vertex); i++)
    {
        for (uint32_t j = 0; j < i; j++)
            count += !sorted_contains(neighbours_of(undirected, neighbours[i]),
                                      degree_of(undirected, neighbours[i]), neighbours[j]);
    }
    return count;
}

/* Those with the fewest neighbours have the first choice. */
static bool
choose(Task *task, const UndirectedGraph *undirected, uint8_t *fates)
{
    memset(fates, UNDECIDED, undirected->vertex_count);
    for (uint32_t degree = 0; degree <= MAX_DEGREE; degree++)
    {
        for (Vertex v = 0; v < undirected->vertex_count && task_step(task, PHASE, v, UINT32_MAX);
             v++)
        {
            if (fates[v] != UNDECIDED || degree_of(undirected, v) != degree ||
                count_shortcuts(undirected, v) > MAX_SHORTCUTS)
                continue;
            fates[v] = GOES;
            for (uint32_t i = 0; i < degree; i++)
                fates[neighbours_of(undirected, v)[i]] = STAYS;
        }
    }
    return task_ok(task);
}

/* Lists the vertices that stay and are next to `vertex`, or to a neighbour of it that goes. */
static uint32_t
reach_past(const UndirectedGraph *undirected, const Vertex *numbers, Vertex vertex, Vertex *reached)
{
    uint32_t count = 0;

    for (uint32_t i = 0; i < degree_of(undirected, vertex); i++)
    {
        Vertex next = neighbours_of(undirected, vertex)[i];

        if (numbers[next] != NO_VERTEX)
            reached[count++] = numbers[next];
        for (uint32_t j = 0; numbers[next] == NO_VERTEX && j < degree_of(undirected, next); j++)
        {
            if (neighbours_of(undirected, next)[j] != vertex)
                reached[count++] = numbers[neighbours_of(undirected, next)[j]];
        }
    }
    return sort_distinct(reached, count);
}

/* `numbers` has the new number of each vertex that stays, and else NO_VERTEX. */
static bool
contract(Task *task, const UndirectedGraph *undirected, const Vertex *numbers,
         UndirectedGraph *rest)
{
    uint32_t count = 0;

    rest->first = task_alloc_zero(task, rest->vertex_count + 1, sizeof(uint32_t));
    rest->neighbours = task_reserve(task, NULL, 0, sizeof(Vertex));
    for (Vertex v = 0; v < undirected->vertex_count && task_step(task, PHASE, v, UINT32_MAX); v++)
    {
        if (numbers[v] == NO_VERTEX)
            continue;
        rest->neighbours =
            task_reserve(task, rest->neighbours,
                         count + (size_t) MAX_DEGREE * degree_of(undirected, v), sizeof(Vertex));
        if (!task_ok(task))
            return false;
        count += reach_past(undirected, numbers, v, rest->neighbours + count);
        rest->first[numbers[v] + 1] = count;
    }
    return task_ok(task);
}

bool
peel(Task *task, const UndirectedGraph *undirected, Vertex *order, UndirectedGraph *kernel)
{
    uint8_t *fates = task_alloc(task, undirected->vertex_count, sizeof(uint8_t));
    Vertex *numbers = task_alloc(task, undirected->vertex_count, sizeof(Vertex));
    Vertex *staying = task_alloc(task, undirected->vertex_count, sizeof(Vertex));
    uint32_t gone;

    for (Vertex v = 0; v < undirected->vertex_count; v++)
        order[v] = v;
    *kernel = *undirected;
    do
    {
        UndirectedGraph rest = {0};

        if (!task_ok(task) || !choose(task, kernel, fates))
            return false;
        gone = 0;
        for (Vertex v = 0; v < kernel->vertex_count; v++)
        {
            numbers[v] = fates[v] == GOES ? NO_VERTEX : rest.vertex_count;
            if (fates[v] == GOES)
                order[gone++] = order[v];
            else
                staying[rest.vertex_count++] = order[v];
        }
        order = memcpy(order + gone, staying, rest.vertex_count * sizeof(Vertex));

        if (!contract(task, kernel, numbers, &rest))
            return false;
        if (kernel->first != undirected->first)
            undirected_free(task, kernel);
        *kernel = rest;
    } while (gone > kernel->vertex_count / LEAST_SHARE);

    task_free(task, fates);
    task_free(task, numbers);
    task_free(task, staying);
    return true;
}
