#include "engine/geo/pieces.h"

bool
pieces_add(Pieces *pieces, RoadMap *map, Piece piece)
{
    pieces->items = task_reserve(map->task, pieces->items, pieces->count + 1, sizeof(Piece));
    if (task_ok(map->task))
        pieces->items[pieces->count++] = piece;
    return task_ok(map->task) && task_step(map->task, "drawing", pieces->count, UINT64_MAX);
}

static void
go_on(Pieces *pieces, RoadMap *map, Piece piece)
{
    const Piece *last = pieces->count > 0 ? &pieces->items[pieces->count - 1] : NULL;

    piece.agg_cost = last != NULL ? last->agg_cost + last->cost : 0;
    pieces_add(pieces, map, piece);
}

static Piece
piece_on(const EdgePoint *point, double from, double to)
{
    return (Piece){point->edge_id, edge_point_row(point), from, to,
                   .cost = edge_point_cost(point, from, to)};
}

static void
add_route(Pieces *pieces, RoadMap *map, const Route *route)
{
    Vertex tail = route->start;

    for (uint32_t first = 0; first < route->length; first += PREFETCH_BATCH)
    {
        uint32_t count = MIN_OF(route->length - first, PREFETCH_BATCH);
        LooseArc arcs[PREFETCH_BATCH];

        for (uint32_t i = 0; i < count; tail = arcs[i++].head)
            arcs[i] = graph_describe_from(route->graph, tail, route->arc_ids[first + i]);
        roadmap_prefetch(map, arcs, count);
        for (uint32_t i = 0; i < count; i++)
        {
            ArcRows rows = roadmap_rows_of(map, arcs[i]);

            go_on(pieces, map,
                  (Piece){arcs[i].edge_id, arc_rows_next(&rows), arcs[i].reversed,
                          !arcs[i].reversed, .cost = route_step_cost(route, first + i)});
        }
    }
}

bool
pieces_add_way(Pieces *pieces, RoadMap *map, RouteEnd start, RouteEnd end, const EdgeRoute *way,
               const Route *route)
{
    Piece head = piece_on(start.point, start.point->fraction,
                          way->is_direct ? end.point->fraction : way->exit);
    Piece tail =
        piece_on(end.point, way->is_direct ? end.point->fraction : way->entry, end.point->fraction);
    uint32_t length = way->is_direct ? 0 : route->length;

    head.marks[0] = start.mark;
    head.marks[1] = way->is_direct ? end.mark : NULL;
    tail.marks[1] = end.mark;
    tail.cost += way->penalty;
    if (head.from != head.to || (length == 0 && tail.from == tail.to))
        go_on(pieces, map, head);
    if (length > 0)
        add_route(pieces, map, route);
    if (tail.from != tail.to)
        go_on(pieces, map, tail);
    return task_ok(map->task);
}

Polyline
piece_line(const Lines *lines, const Piece *piece)
{
    return piece->row != NO_ROW ? lines_line(lines, piece->row) : (Polyline){0};
}

bool
piece_trace(const Lines *lines, const Piece *piece, Trace *trace)
{
    Polyline line = lines_line(lines, piece->row);
    bool is_backward = lines_is_backward(lines, piece->row);
    double shares[] = {piece->from, piece->to};
    Mark marks[2];

    for (int i = 0; i < 2; i++)
    {
        double share = is_backward ? 1 - shares[i] : shares[i];

        if (share == 0 || share == 1)
            marks[i] = polyline_end(line, share == 1);
        else
            marks[i] = piece->marks[i] != NULL ? *piece->marks[i]
                                               : polyline_at_share(lines->frame, line, share);
    }
    return trace_follow(trace, line, marks[0], marks[1], (piece->from > piece->to) != is_backward);
}

/* Heights and measures are kept if all lines have them. */
bool
pieces_join(const Lines *lines, const Pieces *pieces, const Snap *start, const Snap *end,
            Trace *trace)
{
    Polyline common = lines_line(lines, start->row);

    for (uint32_t i = 0; i <= pieces->count; i++)
    {
        Polyline line =
            i < pieces->count ? piece_line(lines, &pieces->items[i]) : lines_line(lines, end->row);

        common.has_z &= line.has_z || line.count == 0;
        common.has_m &= line.has_m || line.count == 0;
    }
    trace_begin(trace, common.has_z, common.has_m);
    trace_add(trace, start->at);
    for (uint32_t i = 0; i < pieces->count && task_step(trace->task, "drawing", i, pieces->count);
         i++)
    {
        if (piece_line(lines, &pieces->items[i]).count > 0)
            piece_trace(lines, &pieces->items[i], trace);
    }
    return trace->line.count < 2 ? trace_add(trace, end->at) : trace_go_to(trace, end->at);
}
