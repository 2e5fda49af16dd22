#include "engine/many/tree.h"

#include "engine/dijkstra/dijkstra.h"

bool
tree_find_goals(Search *search, const Graph *graph, Direction direction, Vertex root,
                VertexSet goals, uint32_t wanted, uint64_t budget)
{
    Cost limit = INFINITE_COST;
    uint32_t found = 0;
    Vertex vertex;

    search_begin(search, root, root);
    search_forget_memos(search);
    for (uint32_t i = 0; i < goals.count; i++)
        search->memos[goals.vertices[i]].round = search->round;

    while (found < goals.count &&
           (vertex = tree_grow(search, graph, direction, limit)) != NO_VERTEX)
    {
        if (search_has_memo(search, vertex) && ++found == wanted)
            limit = tree_cost(search, direction, vertex);
        if (search->settled > budget)
            return false;
    }
    return task_proceed(search->task, "searching", 1);
}

bool
tree_unpack(Search *search, const Graph *graph, Vertex root, Vertex goal)
{
    search->cost = tree_cost(search, FORWARD, goal);
    search->meeting = goal;
    frontier_begin(&search->frontiers[BACKWARD], goal);
    return search->cost == INFINITE_COST || dijkstra_unpack(NULL, graph, search, root);
}
