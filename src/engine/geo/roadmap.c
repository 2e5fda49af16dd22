#include "engine/geo/roadmap.h"

static bool
is_closed(const RoadMap *map, uint32_t row)
{
    return map->closed.count > 0 && sorted_contains(map->closed.items, map->closed.count, row);
}

/* NULL if any of the arcs with its key will do. */
static const RowCosts *
costs_of(RoadMap *map, uint32_t row)
{
    static const RowCosts unknown = {0, {INFINITE_COST, INFINITE_COST}};
    uint64_t hash = lines_row(map->lines, row)->hash;
    uint32_t found;

    if (!lines_has_namesake(map->lines, row))
        return NULL;
    FIRST_POSITION_AFTER(found, map->supplied_count, at, map->supplied[at].hash < hash);
    if (found < map->supplied_count && map->supplied[found].hash == hash)
        return &map->supplied[found];
    vector_push(&map->wanted, map->task, row);
    return &unknown;
}

static bool
locate(const RoadMap *map, uint32_t row, const RowCosts *costs, EdgePoint *point)
{
    const Graph *roads = &map->space->roads;
    const RowKey *key = &lines_row(map->lines, row)->key;

    *point = (EdgePoint){
        key->id,
        {graph_find_vertex(roads, key->ends[0]), graph_find_vertex(roads, key->ends[1])},
        {INFINITE_COST, INFINITE_COST},
        .row = row + 1};
    for (Direction way = FORWARD;
         way <= BACKWARD && point->ends[0] != NO_VERTEX && point->ends[1] != NO_VERTEX; way++)
    {
        for (EdgeCursor it = graph_edge_cursor(roads, key->id, point->ends, way);
             edge_cursor_next(&it);)
        {
            if (it.arc.cost < point->cost[way] &&
                (costs == NULL || it.arc.cost == costs->cost[way]))
            {
                point->cost[way] = it.arc.cost;
                point->arcs[way] = it.arc_id;
            }
        }
    }
    return cost_min(point->cost[FORWARD], point->cost[BACKWARD]) < INFINITE_COST;
}

bool
roadmap_locate(RoadMap *map, uint32_t row, EdgePoint *point)
{
    return !is_closed(map, row) && locate(map, row, costs_of(map, row), point);
}

bool
roadmap_locate_roughly(const RoadMap *map, uint32_t row, EdgePoint *point)
{
    return locate(map, row, NULL, point);
}

static RowKey
key_of(const RoadMap *map, LooseArc arc)
{
    int64_t tail = graph_vertex_id(&map->space->roads, arc.tail);
    int64_t head = graph_vertex_id(&map->space->roads, arc.head);

    return (RowKey){arc.edge_id, {arc.reversed ? head : tail, arc.reversed ? tail : head}};
}

void
roadmap_prefetch(const RoadMap *map, const LooseArc *arcs, uint32_t count)
{
    RowKey keys[PREFETCH_BATCH];

    for (uint32_t i = 0; i < count; i++)
        keys[i] = key_of(map, arcs[i]);
    lines_prefetch(map->lines, keys, count);
}

ArcRows
roadmap_rows_of(RoadMap *map, LooseArc arc)
{
    return (ArcRows){map, arc, lines_with_key(map->lines, key_of(map, arc)), false};
}

uint32_t
arc_rows_next(ArcRows *rows)
{
    while (!rows->is_over && row_cursor_next(&rows->cursor))
    {
        uint32_t row = rows->cursor.row;
        const RowCosts *costs = costs_of(rows->map, row);

        rows->is_over = costs == NULL;
        if (!is_closed(rows->map, row) &&
            (costs == NULL || costs->cost[rows->arc.reversed] == rows->arc.cost))
            return row;
    }
    return NO_ROW;
}

bool
roadmap_list_closed_arcs(RoadMap *map, Vector *arc_ids)
{
    map->closed.count = sort_distinct(map->closed.items, map->closed.count);
    for (uint32_t i = 0;
         i < 2 * map->closed.count && task_step(map->task, "searching", i, UINT64_MAX); i++)
    {
        EdgePoint point;

        if (!locate(map, map->closed.items[i / 2], NULL, &point))
            continue;
        for (EdgeCursor it =
                 graph_edge_cursor(&map->space->roads, point.edge_id, point.ends, i % 2);
             edge_cursor_next(&it);)
        {
            ArcRows rows = roadmap_rows_of(map, it.arc);

            if (arc_rows_next(&rows) == NO_ROW)
                vector_push(arc_ids, map->task, it.arc_id);
        }
    }
    return task_ok(map->task);
}
