/*
 * A route is a list of pieces, each an arc of the hierarchy in one direction, which are split by
 * their vias until only the graph's links are left.
 *
 * Nearly every split misses the cache.  So the pieces are taken breadth first, where many can wait
 * for memory at once.  Only a walk that outgrows the room, by way of free cycles, is finished depth
 * first.
 */
#include "engine/cch/unpack.h"

#include "engine/cch/tree.h"

#define NO_PIECE UINT32_MAX

/* A step stands for a path, which has fewer splits than there are arcs, unless rounding errs. */
#define MAX_SPLITS_PER_ARC 8

typedef struct Piece
{
    Step step;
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
find_via(const Metric *metric, const Graph *graph, Step step, Link *link, Sides *sides)
{
    const Topology *topology = &metric->topology;
    Vertex tail = sorted_position(topology->first, topology->vertex_count, step.number + 1) - 1;
    Vertex head = topology->heads[step.number];
    Cost cost = metric_row(metric, tail)[step.number - topology->first[tail]].way[step.kind];
    const Arc *own = NULL;

    if (metric->vertices[tail] != NO_VERTEX)
        own =
            arcs_find(graph_arcs(graph, step.kind, metric->vertices[tail]), metric->vertices[head]);
    if (own == NULL || own->cost != cost)
        return find_triangle(metric, tail, head, step.kind, cost, sides);
    *link = own->link;
    return SPLIT_LINK;
}

/* Turns pieces[at] into a link, or else into its first half and pieces[spare] into the second. */
static ALWAYS_INLINE Split
split(const Metric *metric, const Graph *graph, Piece *pieces, uint32_t at, uint32_t spare)
{
    Step step = pieces[at].step;
    Via via = metric_vias(metric, step.number)->way[step.kind];
    Split result = SPLIT_HALVES;
    Sides sides = via_sides(via, step.number);
    Link link = via;

    if (via < VIA_TRIANGLE)
        result = link < graph->arc_count ? SPLIT_LINK : SPLIT_DAMAGED;
    else if (via == VIA_UNTOLD)
        result = find_via(metric, graph, step, &link, &sides);

    if (result == SPLIT_LINK)
        pieces[at].step = (Step){link, STEP_LINK};
    if (result != SPLIT_HALVES)
        return result;
    if (MAX_OF(sides.to_tail, sides.to_head) >= step.number)
        return SPLIT_DAMAGED;

    pieces[spare] =
        (Piece){{step.kind == FORWARD ? sides.to_head : sides.to_tail, FORWARD}, pieces[at].next};
    pieces[at] = (Piece){{step.kind == FORWARD ? sides.to_tail : sides.to_head, BACKWARD}, spare};
    __builtin_prefetch(metric->vias + sides.to_tail);
    __builtin_prefetch(metric->vias + sides.to_head);
    return SPLIT_HALVES;
}

/* Leaves off when there are as many pieces as vertices. */
static bool
split_breadth_first(const Metric *metric, const Graph *graph, Search *search, uint32_t *piece_count)
{
    Piece *pieces = tree_spare_room(search);
    uint32_t *queue = search->trace;
    uint32_t count = *piece_count;
    uint32_t queued = 0;

    for (uint32_t i = 0; i < count; i++)
    {
        queue[queued] = i;
        queued += pieces[i].step.kind != STEP_LINK;
    }
    for (uint32_t i = 0; i < queued && count < search->capacity; i++)
    {
        Split result = split(metric, graph, pieces, queue[i], count);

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

/* Appends the pieces to the route.  The room after the first `count` is a stack of halves. */
static bool
split_depth_first(const Metric *metric, const Graph *graph, Search *search, uint32_t at,
                  uint32_t count)
{
    Piece *pieces = tree_spare_room(search);
    double splits_left = (double) MAX_SPLITS_PER_ARC * count * metric->topology.arc_count;
    uint32_t top = count;

    for (uint64_t turn = 0; at != NO_PIECE; turn++)
    {
        if (pieces[at].step.kind == STEP_LINK)
        {
            if (!route_append(&search->route, pieces[at].step.number))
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
        if (!task_step(search->task, "unpacking", turn, UINT64_MAX))
            return false;
    }
    return true;
}

/* Damage may leave no such arc, and then any will do. */
Step
step_upwards(const Metric *metric, const Graph *graph, const Search *search, Direction side,
             Vertex rank)
{
    Vertex parent = search_parent(search, side, rank);
    uint32_t column = topology_column(&metric->topology, parent, rank);

    (void) graph;
    return (Step){column != NO_COLUMN ? metric->topology.first[parent] + column : 0, side};
}

bool
unpack_route(const Metric *metric, const Graph *graph, Search *search, Vertex start,
             StepFinder find_step)
{
    Piece *pieces = tree_spare_room(search);
    uint32_t first = NO_PIECE;
    uint32_t *place = &first;
    uint32_t count = 0;

    /* From the meeting, backward steps go to the end of the list, and the others in front. */
    for (int side = BACKWARD; side >= FORWARD; side--, place = &first)
    {
        for (Vertex v = search->meeting; search_parent(search, side, v) != NO_VERTEX;
             v = search_parent(search, side, v), count++)
        {
            pieces[count] = (Piece){find_step(metric, graph, search, side, v), *place};
            *place = count;
            place = side == BACKWARD ? &pieces[count].next : &first;
        }
    }

    route_begin(&search->route, graph, start, search->cost);
    return (split_breadth_first(metric, graph, search, &count) &&
            split_depth_first(metric, graph, search, first, count)) ||
           task_fail(search->task, TASK_DAMAGED);
}

Link
unpack_last_link(const Metric *metric, const Graph *graph, Direction side, Step step)
{
    while (step.kind != STEP_LINK)
    {
        Piece halves[2] = {{step, NO_PIECE}};
        Split result = split(metric, graph, halves, 0, 1);

        if (result == SPLIT_DAMAGED)
            return 0;
        step = halves[result == SPLIT_HALVES && side == FORWARD].step;
    }
    return step.number;
}
