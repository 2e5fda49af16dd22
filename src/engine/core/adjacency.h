/*
 * Arcs grouped by the vertex at which a search picks them up.  Every searchable graph has this
 * form: the network in either direction, and each half of a hierarchy.
 */
#ifndef BYWAY_ADJACENCY_H
#define BYWAY_ADJACENCY_H

#include "engine/core/image.h"

/* A forward search leaves the start along arcs; a backward one leaves the end against them. */
typedef enum Direction
{
    FORWARD,
    BACKWARD
} Direction;

typedef struct Arc
{
    Cost cost;
    Vertex head; /* where the search gets to: in a backward graph, the tail of the real arc */
    Link link;
} Arc;

typedef struct Adjacency
{
    uint32_t vertex_count;
    uint32_t arc_count;
    const uint32_t *first; /* v has arcs[first[v]] up to, but without, arcs[first[v + 1]] */
    const Arc *arcs;
} Adjacency;

/* One vertex's arcs */
typedef struct ArcRange
{
    const Arc *begin;
    const Arc *end;
} ArcRange;

static inline ArcRange
adjacency_arcs(const Adjacency *adjacency, Vertex vertex)
{
    return (ArcRange){adjacency->arcs + adjacency->first[vertex],
                      adjacency->arcs + adjacency->first[vertex + 1]};
}

/* NOLINTBEGIN(bugprone-macro-parentheses): `arc` is a name being declared */
#define for_each_in(arc, range)                                                                    \
    for (const Arc *arc = (range).begin, *arc##_end = (range).end; arc < arc##_end; arc++)
#define for_each_arc(arc, adjacency, vertex) for_each_in (arc, adjacency_arcs(adjacency, vertex))
/* NOLINTEND(bugprone-macro-parentheses) */

static inline Direction
opposite(Direction direction)
{
    return direction == FORWARD ? BACKWARD : FORWARD;
}

/* The cheapest of the arcs that lead to `head`, the first among equals, or NULL. */
extern const Arc *arcs_find(ArcRange arcs, Vertex head);

/* Sorts arcs by head, then cost, then link. */
extern void adjacency_sort_arcs(Arc *arcs, size_t count);

/* The same arcs, with their links, each turned round.  Their heads are below `vertex_count`. */
extern bool adjacency_transpose(Task *task, const Adjacency *adjacency, uint32_t vertex_count,
                                Adjacency *reversed);

static inline bool
adjacency_reverse(Task *task, const Adjacency *adjacency, Adjacency *reversed)
{
    return adjacency_transpose(task, adjacency, adjacency->vertex_count, reversed);
}

/*
 * For grouping by counting.  Given the size of group g in first[g + 1] and 0 in first[0], leaves
 * its start there; placing each item at first[g + 1]++ then completes the array.
 */
extern void adjacency_sizes_to_starts(uint32_t *first, uint32_t group_count);

/* Releases an adjacency whose arrays belong to the task. */
extern void adjacency_free(Task *task, const Adjacency *adjacency);

extern void adjacency_write(const Adjacency *adjacency, ImageWriter *writer);
extern void adjacency_read(Adjacency *adjacency, ImageReader *reader, uint32_t vertex_count);

/* Is it safe to search, with every link below `link_count`? */
extern bool adjacency_check(const Adjacency *adjacency, uint64_t link_count);

#endif
