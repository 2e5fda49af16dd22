/*
 * A route is a list of pieces, each an arc of the hierarchy in one direction, which are split by
 * their vias until only the graph's links are left.
 *
 * Nearly every split misses the cache.  So the pieces are taken breadth first, where many can wait
 * for memory at once.  Only a walk that outgrows the room, by way of free cycles, is finished depth
 * first.
 */
#include "engine/cch/query.h"
#include "engine/cch/tree.h"

#define NO_PIECE UINT32_MAX

/* A step stands for a path, which has fewer splits than there are arcs, unless rounding errs. */
#define MAX_SPLITS_PER_ARC 8

/* Beside the two directions of an arc */
#define LINK_PIECE 2

typedef struct Piece
{
    uint32_t number; /* of an arc, or a link */
    uint32_t kind;
    uint32_t next;
} Piece;

/* Each side of a route can have a step for each vertex, and each can nest as deep. */
static_assert(TREE_ROOM + 3 * sizeof(Piece) <= SEARCH_ROOM, "the pieces must fit");

typedef enum Split
{
    SPLIT_LINK,
    SPLIT_HALVES,
    SPLIT_DAMAGED
} Split;

/* Merges the lower neighbours of both ends, up to the first by which the arc costs `cost`. */
static Split
find_triangle(const Metric *metric, Vertex tail, Vertex head, Direction way, Cost cost,
              Sides *sides)
{
    const Topology *topology = &metric->topology;
    uint32_t i = topology->first_lower[tail];
    uint32_t j = topology->first_lower[head];

    while (i < topology->first_lower[tail + 1] && j < topology->first_lower[head + 1])
    {
        LowerArc a = topology->lower[i];
        LowerArc b = topology->lower[j];

        if (a.tail == b.tail)
        {
            const CostPair *row = metric_row(metric, a.tail);
            uint32_t first = topology->first[a.tail];

            *sides = (Sides){first + a.column, first + b.column};
            if (row[a.column].way[opposite(way)] + row[b.column].way[way] == cost)
                return SPLIT_HALVES;
        }
        i += a.tail <= b.tail;
        j += b.tail <= a.tail;
    }
    return SPLIT_DAMAGED;
}

/* Makes the choice of row.c again, for a via that is untold. */
static Split
find_via(const Metric *metric, const Graph *graph, Piece piece, Link *link, Sides *sides)
{
    const Topology *topology = &metric->topology;
    Vertex tail = sorted_position(topology->first, topology->vertex_count, piece.number + 1) - 1;
    Vertex head = topology->heads[piece.number];
    Cost cost = metric_row(metric, tail)[piece.number - topology->first[tail]].way[piece.kind];
    const Arc *own = NULL;

    if (metric->vertices[tail] != NO_VERTEX)
        own = arcs_find(graph_arcs(graph, piece.kind, metric->vertices[tail]),
                        metric->vertices[head]);
    if (own == NULL || own->cost != cost)
        return find_triangle(metric, tail, head, piece.kind, cost, sides);
    *link = own->link;
    return SPLIT_LINK;
}

/* Turns pieces[at] into a link, or else into its first half and pieces[spare] into the second. */
static ALWAYS_INLINE Split
split(const Metric *metric, const Graph *graph, Piece *pieces, uint32_t at, uint32_t spare)
{
    Piece piece = pieces[at];
    Via via = metric_vias(metric, piece.number)->way[piece.kind];
    Split result = SPLIT_HALVES;
    Sides sides = via_sides(via, piece.number);
    Link link = via;

    if (via < VIA_TRIANGLE)
        result = link < graph->arc_count ? SPLIT_LINK : SPLIT_DAMAGED;
    else if (via == VIA_UNTOLD)
        result = find_via(metric, graph, piece, &link, &sides);

    if (result == SPLIT_LINK)
        pieces[at] = (Piece){link, LINK_PIECE, piece.next};
    if (result != SPLIT_HALVES)
        return result;
    if (MAX_OF(sides.to_tail, sides.to_head) >= piece.number)
        return SPLIT_DAMAGED;

    pieces[at] = (Piece){piece.kind == FORWARD ? sides.to_tail : sides.to_head, BACKWARD, spare};
    pieces[spare] =
        (Piece){piece.kind == FORWARD ? sides.to_head : sides.to_tail, FORWARD, piece.next};
    __builtin_prefetch(metric->vias + sides.to_tail);
    __builtin_prefetch(metric->vias + sides.to_head);
    return SPLIT_HALVES;
}

/* Leaves off when there are as many pieces as vertices. */
static bool
split_breadth_first(const Metric *metric, const Graph *graph, Search *search, uint32_t *piece_count)
{
    uint32_t *queue = search->trace;
    uint32_t count = *piece_count;
    uint32_t queued = count;

    for (uint32_t i = 0; i < count; i++)
        queue[i] = i;
    for (uint32_t i = 0; i < queued && count < search->capacity; i++)
    {
        Split result = split(metric, graph, tree_spare_room(search), queue[i], count);

        if (result == SPLIT_HALVES)
        {
            queue[queued++] = queue[i];
            queue[queued++] = count++;
        }
        if (result == SPLIT_DAMAGED || !task_step(search->task, "unpacking", i, UINT64_MAX))
            return false;
    }
    *piece_count = count;
    return true;
}

/* Appends the pieces to the route.  The room after the first `count` is a stack for further halves.
 */
static bool
split_depth_first(const Metric *metric, const Graph *graph, Search *search, uint32_t count)
{
    Piece *pieces = tree_spare_room(search);
    double splits_left = (double) MAX_SPLITS_PER_ARC * count * metric->topology.arc_count;
    uint32_t top = count;

    for (uint32_t at = 0, step = 0; at != NO_PIECE; step++)
    {
        if (pieces[at].kind == LINK_PIECE)
        {
            if (!route_append(&search->route, pieces[at].number))
                return false;
            at = pieces[at].next;
            top = MAX_OF(at + 1, count);
        }
        else
        {
            Split result = top - count < search->capacity ? split(metric, graph, pieces, at, top)
                                                          : SPLIT_DAMAGED;

            if (result == SPLIT_DAMAGED || splits_left-- <= 0)
                return false;
            top += result == SPLIT_HALVES;
        }
        if (!task_step(search->task, "unpacking", step, UINT64_MAX))
            return false;
    }
    return true;
}

/* The arc by which one side of a search has come from `parent`; any, if damage leaves none */
static Link
step_arc(const void *view, Direction direction, Vertex parent, Vertex vertex)
{
    const Topology *topology = &((const Metric *) view)->topology;
    uint32_t column = topology_column(topology, parent, vertex);

    (void) direction;
    return column != NO_COLUMN ? topology->first[parent] + column : 0;
}

bool
cch_unpack(const void *view, const Graph *graph, Search *search, Vertex start)
{
    const Metric *metric = view;
    Piece *pieces = tree_spare_room(search);
    Vertex here = metric->rank[start];
    uint32_t count;

    if (metric->settings->query == QUERY_TREE)
        tree_label_route(metric, search);
    count = search_trace(search, step_arc, metric);
    route_begin(&search->route, graph, start, search->cost);
    for (uint32_t i = 0; i < count; i++)
    {
        pieces[i] = (Piece){search->trace[i], here == search->meeting ? BACKWARD : FORWARD,
                            i + 1 < count ? i + 1 : NO_PIECE};
        if (here != search->meeting)
            here = metric->topology.heads[search->trace[i]];
    }
    return count == 0 ||
           (split_breadth_first(metric, graph, search, &count) &&
            split_depth_first(metric, graph, search, count)) ||
           task_fail(search->task, TASK_DAMAGED);
}

Link
cch_arrival(const void *view, const Graph *graph, const Search *search, Direction direction,
            Vertex vertex)
{
    Piece pieces[2] = {{step_arc(view, direction, search_parent(search, direction, vertex), vertex),
                        direction, NO_PIECE}};
    Split result;

    while ((result = split(view, graph, pieces, 0, 1)) == SPLIT_HALVES)
        pieces[0] = pieces[direction == FORWARD];
    return result == SPLIT_LINK ? pieces[0].number : 0;
}
