/*
 * A route is a list of pieces, each an arc of the hierarchy in one direction, which are split by
 * their vias until only the graph's arc ids are left.
 *
 * Nearly every split misses the cache.  So the pieces are taken breadth first, where many can wait
 * for memory at once.  Only a walk with more pieces than the graph has vertices, by way of free
 * cycles, is finished depth first.
 */
#include "engine/methods/cch/unpack.h"

#define NO_PIECE UINT32_MAX

/* A step stands for a path, which has fewer splits than there are arcs, unless rounding errs. */
#define MAX_SPLITS_PER_ARC 8

typedef struct Piece
{
    Step step;
    uint32_t next;
} Piece;

/* The scratch */
typedef struct Pieces
{
    Piece *items;
    uint32_t *queue; /* has twice their room */
    uint32_t room;
} Pieces;

static const ScratchKind pieces_kind = {sizeof(Pieces), NULL};

/* Makes room for the one at this position. */
static ALWAYS_INLINE bool
pieces_reserve(Pieces *pieces, Task *task, uint32_t position)
{
    size_t room = 2 * (size_t) position + 256;

    if (position < pieces->room)
        return true;
    pieces->items = task_resize(task, pieces->items, room, sizeof(Piece));
    pieces->queue = task_resize(task, pieces->queue, room, 2 * sizeof(uint32_t));
    pieces->room = task_ok(task) ? (uint32_t) MIN_OF(room, UINT32_MAX) : pieces->room;
    return task_ok(task);
}

typedef enum Split
{
    SPLIT_ARC,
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
find_via(const Metric *metric, const Graph *graph, Step step, ArcId *arc_id, Sides *sides)
{
    const Topology *topology = &metric->topology;
    Vertex tail = sorted_position(topology->first, topology->vertex_count, step.number + 1) - 1;
    Vertex head = topology->heads[step.number];
    Cost cost = metric_row(metric, tail)[step.number - topology->first[tail]].way[step.kind];
    Arc own = {.head = NO_VERTEX};

    if (metric->vertices[tail] != NO_VERTEX)
        own =
            arcs_find(graph_arcs(graph, step.kind, metric->vertices[tail]), metric->vertices[head]);
    if (own.head == NO_VERTEX || own.cost != cost)
        return find_triangle(metric, tail, head, step.kind, cost, sides);
    *arc_id = own.id;
    return SPLIT_ARC;
}

/*
 * Turns pieces[at] into an arc id, or else into its first half and pieces[spare] into the second.
 */
static ALWAYS_INLINE Split
split(const Metric *metric, const Graph *graph, Piece *pieces, uint32_t at, uint32_t spare)
{
    Step step = pieces[at].step;
    Via via = metric_vias(metric, step.number)->way[step.kind];
    Split result = SPLIT_HALVES;
    Sides sides = via_sides(via, step.number);
    ArcId arc_id = via;

    if (via < VIA_TRIANGLE)
        result = arc_id < graph->arc_count ? SPLIT_ARC : SPLIT_DAMAGED;
    else if (via == VIA_UNTOLD)
        result = find_via(metric, graph, step, &arc_id, &sides);

    if (result == SPLIT_ARC)
        pieces[at].step = (Step){arc_id, STEP_ARC};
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
split_breadth_first(const Metric *metric, const Graph *graph, Search *search, Pieces *pieces,
                    uint32_t *piece_count)
{
    uint32_t count = *piece_count;
    uint32_t queued = 0;

    for (uint32_t i = 0; i < count; i++)
    {
        pieces->queue[queued] = i;
        queued += pieces->items[i].step.kind != STEP_ARC;
    }
    for (uint32_t i = 0; i < queued && count < search->capacity; i++)
    {
        Split result = pieces_reserve(pieces, search->task, count)
                           ? split(metric, graph, pieces->items, pieces->queue[i], count)
                           : SPLIT_DAMAGED;

        if (result == SPLIT_HALVES)
        {
            pieces->queue[queued++] = pieces->queue[i];
            pieces->queue[queued++] = count++;
        }
        if (result == SPLIT_DAMAGED || !task_step(search->task, "unpacking", i, UINT64_MAX))
            return false;
    }
    *piece_count = count;
    return true;
}

/* Appends the pieces to the route.  The room after the first `count` is a stack of halves. */
static bool
split_depth_first(const Metric *metric, Search *search, Pieces *pieces, uint32_t at, uint32_t count,
                  Route *route)
{
    double splits_left = (double) MAX_SPLITS_PER_ARC * count * metric->topology.arc_count;
    uint32_t top = count;

    for (uint64_t turn = 0; at != NO_PIECE; turn++)
    {
        if (pieces->items[at].step.kind == STEP_ARC)
        {
            if (!route_append(route, pieces->items[at].step.number))
                return false;
            at = pieces->items[at].next;
            top = MAX_OF(at + 1, count);
        }
        else
        {
            Split result =
                top - count < search->capacity && pieces_reserve(pieces, search->task, top)
                    ? split(metric, route->graph, pieces->items, at, top)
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
unpack_route(const Metric *metric, const Graph *graph, Search *search, StepFinder find_step,
             Route *route)
{
    Pieces *pieces = search_scratch(search, &pieces_kind);
    uint32_t first = NO_PIECE;
    uint32_t count = 0;

    /* From the meeting, backward steps go to the end of the list, and then the others in front. */
    for (int side = BACKWARD; pieces != NULL && side >= FORWARD; side--)
    {
        for (Vertex v = search->meeting; search_parent(search, side, v) != NO_VERTEX;
             v = search_parent(search, side, v), count++)
        {
            uint32_t *place;

            if (!pieces_reserve(pieces, search->task, count))
                return false;
            place = side == BACKWARD && count > 0 ? &pieces->items[count - 1].next : &first;
            pieces->items[count] = (Piece){find_step(metric, graph, search, side, v), *place};
            *place = count;
        }
    }

    return (pieces != NULL &&
            route_begin(route, graph, search_origin(search, FORWARD, search->meeting),
                        search->cost) &&
            split_breadth_first(metric, graph, search, pieces, &count) &&
            split_depth_first(metric, search, pieces, first, count, route)) ||
           task_fail(search->task, TASK_DAMAGED);
}

ArcId
unpack_last_arc(const Metric *metric, const Graph *graph, Direction side, Step step)
{
    while (step.kind != STEP_ARC)
    {
        Piece halves[2] = {{step, NO_PIECE}};
        Split result = split(metric, graph, halves, 0, 1);

        if (result == SPLIT_DAMAGED)
            return 0;
        step = halves[result == SPLIT_HALVES && side == FORWARD].step;
    }
    return step.number;
}
