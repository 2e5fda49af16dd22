#include "engine/geo/area.h"

#include <stdlib.h>

#include "engine/queries/departures.h"

static void
add_entry(Area *area, Entry entry)
{
    area->entries = task_reserve(area->map->task, area->entries, area->count + 1, sizeof(Entry));
    if (task_ok(area->map->task))
        area->entries[area->count++] = entry;
}

static void
enter_arc(Area *area, Departure departure)
{
    LooseArc arc = departure.arc;
    ArcRows rows = roadmap_rows_of(area->map, arc);
    double share = arc.reversed != area->direction;
    Entry entry = {arc.edge_id,
                   arc_rows_next(&rows),
                   area->direction == FORWARD ? arc.tail : arc.head,
                   share,
                   1 - share,
                   NULL,
                   arc.cost,
                   departure.cost};

    do
        add_entry(area, entry);
    while (entry.row != NO_ROW && (entry.row = arc_rows_next(&rows)) != NO_ROW);
}

static void
prefetch(const Area *area, const Departure *departures, uint32_t count)
{
    LooseArc arcs[PREFETCH_BATCH];

    for (uint32_t i = 0; i < count; i++)
        arcs[i] = departures[i].arc;
    roadmap_prefetch(area->map, arcs, count);
}

bool
area_find(Area *area, const Traveller *traveller, Cost limit)
{
    Task *task = area->map->task;
    const Snap *snap = area->snap;
    Departures departures = {0};

    area->count = 0;
    for (uint32_t i = 0; i < 2 * snap->count; i++)
    {
        const EdgePoint *point = &snap->points[i / 2];
        Direction way = i % 2;

        if (edge_point_vertex(point) == NO_VERTEX && point->cost[way] < INFINITE_COST)
            add_entry(area,
                      (Entry){point->edge_id, edge_point_row(point), NO_VERTEX, point->fraction,
                              way == area->direction, &snap->marks[i / 2], point->cost[way], 0});
    }
    if (!departures_find(task, traveller, snap_place(snap), area->direction, limit, &departures))
        return false;
    area->entries = task_resize(task, area->entries, (size_t) area->count + departures.count + 1,
                                sizeof(Entry));
    for (uint32_t i = 0; i < departures.count && task_step(task, "drawing", i, departures.count);
         i++)
    {
        if (i % PREFETCH_BATCH == 0)
            prefetch(area, departures.items + i, MIN_OF(departures.count - i, PREFETCH_BATCH));
        enter_arc(area, departures.items[i]);
    }
    task_free(task, departures.items);
    return task_ok(task);
}

Piece
entry_piece(const Entry *entry, Cost limit)
{
    Piece piece = {entry->edge_id, entry->row,          entry->share,
                   entry->goal,    {entry->mark, NULL}, .agg_cost = entry->agg_cost};
    Cost cost = fabs(entry->goal - entry->share) * entry->cost;

    if (entry->agg_cost + cost > limit)
        piece.to = piece.from + (piece.to - piece.from) * fmin((limit - entry->agg_cost) / cost, 1);
    return piece;
}

/* Along each row, and where two begin together the falling one first, and then the cheaper */
static int
compare_entries(const void *left, const void *right)
{
    const Entry *a = left;
    const Entry *b = right;

    if (a->row != b->row)
        return COMPARE(a->row, b->row);
    if (a->share != b->share)
        return COMPARE(a->share, b->share);
    return a->goal != b->goal ? COMPARE(a->goal, b->goal) : COMPARE(a->agg_cost, b->agg_cost);
}

static int
compare_pieces(const void *left, const void *right)
{
    const Piece *a = left;
    const Piece *b = right;

    if (a->agg_cost != b->agg_cost)
        return COMPARE(a->agg_cost, b->agg_cost);
    if (a->edge_id != b->edge_id)
        return COMPARE(a->edge_id, b->edge_id);
    return a->to != b->to ? COMPARE(a->to, b->to) : COMPARE(a->from, b->from);
}

/* The part of a row between two neighbouring shares at which it is entered */
typedef struct Span
{
    double ends[2];
    const Mark *marks[2];
    Piece pieces[2]; /* from each end; their agg_cost is infinite if it is not entered there */
} Span;

static Span
span_from(double low, const Mark *mark)
{
    return (Span){
        {low, 1}, {mark, NULL}, {{.agg_cost = INFINITE_COST}, {.agg_cost = INFINITE_COST}}};
}

static void
enter_span(Span *span, int end, Piece piece)
{
    Piece *kept = &span->pieces[end];

    if (kept->agg_cost == INFINITE_COST)
        *kept = piece;
    else
        kept->to = end == 0 ? fmax(kept->to, piece.to) : fmin(kept->to, piece.to);
}

/* If the pieces from its two ends meet, the one that begins sooner takes it all. */
static void
add_span(const Area *area, Span span, Pieces *pieces)
{
    double reach[2];
    bool is_whole;

    for (int end = 0; end < 2; end++)
        reach[end] =
            span.pieces[end].agg_cost < INFINITE_COST ? span.pieces[end].to : span.ends[end];
    is_whole = reach[0] >= reach[1];
    for (int end = 0; end < 2; end++)
    {
        Piece piece = span.pieces[end];

        if (piece.agg_cost == INFINITE_COST ||
            (is_whole && end != (span.pieces[1].agg_cost < span.pieces[0].agg_cost)))
            continue;
        piece.to = is_whole ? span.ends[!end] : piece.to;
        piece.marks[1] = is_whole ? span.marks[!end] : NULL;
        if (area->direction == BACKWARD)
            piece = (Piece){piece.edge_id,
                            piece.row,
                            piece.to,
                            piece.from,
                            {piece.marks[1], piece.marks[0]},
                            .agg_cost = piece.agg_cost};
        if (piece.from != piece.to)
            pieces_add(pieces, area->map, piece);
    }
}

/* Ends a span where an entry is, and begins the next. */
static void
cut_span(const Area *area, Span *span, const Entry *entry, Pieces *pieces)
{
    span->ends[1] = entry->share;
    span->marks[1] = entry->mark;
    add_span(area, *span, pieces);
    *span = span_from(entry->share, entry->mark);
}

bool
area_list_pieces(Area *area, Cost limit, Pieces *pieces)
{
    Span span = span_from(0, NULL);

    if (area->count > 0)
        qsort(area->entries, area->count, sizeof(Entry), compare_entries);
    for (uint32_t i = 0; i < area->count; i++)
    {
        const Entry *entry = &area->entries[i];
        const Entry *next =
            i + 1 < area->count && entry[1].row == entry->row && entry->row != NO_ROW ? entry + 1
                                                                                      : NULL;

        if (entry->goal == 1 && entry->share > span.ends[0])
            cut_span(area, &span, entry, pieces);
        enter_span(&span, entry->goal == 0, entry_piece(entry, limit));
        if (entry->goal == 0 && (next == NULL || next->share != entry->share || next->goal != 0))
            cut_span(area, &span, entry, pieces);
        if (next == NULL)
        {
            add_span(area, span, pieces);
            span = span_from(0, NULL);
        }
    }
    if (pieces->count > 0)
        qsort(pieces->items, pieces->count, sizeof(Piece), compare_pieces);
    return task_ok(area->map->task);
}
