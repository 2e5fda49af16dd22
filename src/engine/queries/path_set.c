#include "engine/queries/path_set.h"

#include <string.h>

bool
path_set_add(PathSet *set, Vertex start, const ArcId *arc_ids, uint32_t length, Cost cost)
{
    set->paths = task_reserve(set->task, set->paths, set->count + 1, sizeof(StoredPath));
    if (!task_ok(set->task))
        return false;
    set->paths[set->count] = (StoredPath){start, set->arc_ids.count, length, cost};
    for (uint32_t i = 0; i < length; i++)
    {
        if (!vector_push(&set->arc_ids, set->task, arc_ids[i]))
            return false;
    }
    set->count++;
    return true;
}

bool
path_set_recall(const PathSet *set, uint32_t number, const Graph *graph, Route *route)
{
    StoredPath path = set->paths[number];
    bool is_ok = route_begin(route, graph, path.start, path.cost);

    for (uint32_t i = 0; is_ok && i < path.length; i++)
        is_ok = route_append(route, set->arc_ids.items[path.first + i]);
    return is_ok;
}

bool
path_set_has(const PathSet *set, Vertex start, Vector arc_ids)
{
    for (uint32_t i = 0; i < set->count; i++)
    {
        StoredPath path = set->paths[i];

        if (path.start == start && path.length == arc_ids.count &&
            (path.length == 0 || memcmp(set->arc_ids.items + path.first, arc_ids.items,
                                        path.length * sizeof(ArcId)) == 0))
            return true;
    }
    return false;
}
