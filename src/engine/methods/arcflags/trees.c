/*
 * Distances to a boundary by Dijkstra's algorithm, one tree for each boundary vertex: whole
 * (Schütz 2004, section 2.2), pruned (2.3), or just over one region (2.4.1).
 */
#include "engine/methods/arcflags/marking.h"

static bool
prepare(Marker *marker, Task *task)
{
    marker->distances = task_alloc(task, marker->trees->vertex_count, sizeof(Cost));
    return frontier_init(&marker->frontier, task, marker->trees->vertex_count);
}

static void
mark_with_whole_trees(Marker *marker, const Cell *cell)
{
    Frontier *tree = &marker->frontier;

    for (uint32_t i = 0; i < cell->boundary.count && thread_proceed(marker->thread); i++)
    {
        frontier_begin(tree, cell->boundary.vertices[i]);
        for (uint32_t settled = 0; tree->queue_size > 0; settled++)
        {
            Vertex vertex = frontier_settle(tree);

            frontier_scan(tree, adjacency_arcs(marker->trees, vertex), vertex);
            if (!thread_step(marker->thread, settled))
                return;
        }
        for (Vertex v = 0; v < marker->trees->vertex_count; v++)
            marker->distances[v] = frontier_cost(tree, v);
        marker_mark_tree(marker, cell);
    }
}

/*
 * Turns the distances to `previous` into those to `root`.  The way through `previous` bounds each
 * of them, and a vertex that does no better is never queued: all behind it do no better either.
 */
static bool
grow_pruned_tree(Marker *marker, Vertex root, Vertex previous)
{
    Frontier *tree = &marker->frontier;
    Cost *distances = marker->distances;
    Cost detour = INFINITE_COST; /* from `previous` to `root`, once it is known */

    frontier_begin(tree, root);
    for (uint32_t settled = 0; tree->queue_size > 0; settled++)
    {
        Vertex vertex = frontier_settle(tree);
        Cost cost = frontier_cost(tree, vertex);

        if (vertex == previous)
            detour = cost;
        for_each_arc (arc, marker->trees, vertex)
        {
            if (cost + arc->cost < distances[arc->head] + detour)
                frontier_relax(tree, arc->head, cost + arc->cost, vertex);
        }
        if (!thread_step(marker->thread, settled))
            return false;
    }

    for (Vertex v = 0; v < marker->trees->vertex_count; v++)
        distances[v] = cost_min(frontier_cost(tree, v), distances[v] + detour);
    return true;
}

static void
mark_with_pruned_trees(Marker *marker, const Cell *cell)
{
    Vertex *roots = cell->boundary.vertices;
    Vertex previous = NO_VERTEX;

    for (Vertex v = 0; v < marker->trees->vertex_count; v++)
        marker->distances[v] = INFINITE_COST;

    for (uint32_t left = cell->boundary.count; left > 0 && thread_proceed(marker->thread); left--)
    {
        uint32_t nearest = 0;

        /* The nearer the roots, the tighter the bounds. */
        for (uint32_t i = 1; i < left; i++)
        {
            if (marker->distances[roots[i]] < marker->distances[roots[nearest]])
                nearest = i;
        }
        if (!grow_pruned_tree(marker, roots[nearest], previous))
            return;
        marker_mark_tree(marker, cell);
        previous = roots[nearest];
        roots[nearest] = roots[left - 1];
    }
}

bool
trees_grow_over_region(Marker *marker, const Cell *cell, uint32_t region_size, Vertex root,
                       bool confined)
{
    const Membership *places = marker->marking->partition->places;
    Frontier *tree = &marker->frontier;
    Cost reach = INFINITE_COST;
    uint32_t left = region_size;

    frontier_begin(tree, root);
    for (uint32_t settled = 0; tree->queue_size > 0 && frontier_radius(tree) <= reach; settled++)
    {
        Vertex vertex = frontier_settle(tree);
        bool is_inside = places[vertex].region == cell->place.region;

        if (is_inside && --left == 0)
            reach = frontier_cost(tree, vertex) * (1 + COST_TOLERANCE);
        if (is_inside || !confined)
            frontier_scan(tree, adjacency_arcs(marker->trees, vertex), vertex);
        if (!thread_step(marker->thread, settled))
            return false;
    }
    return thread_proceed(marker->thread);
}

void
trees_mark_subregion(Marker *marker, const Cell *cell)
{
    const Frontier *tree = &marker->frontier;

    for (uint32_t i = 0; i < cell->boundary.count; i++)
    {
        if (!trees_grow_over_region(marker, cell, cell->scope.count, cell->boundary.vertices[i],
                                    false))
            return;
        for (uint32_t j = 0; j < cell->scope.count; j++)
        {
            Vertex tail = cell->scope.vertices[j];

            marker->distances[tail] = frontier_cost(tree, tail);
            for_each_arc (arc, marker->arcs, tail)
                marker->distances[arc->head] = frontier_cost(tree, arc->head);
        }
        marker_mark_tree(marker, cell);
    }
}

const Preprocessor trees_preprocessor = {prepare, mark_with_whole_trees, trees_mark_subregion};
const Preprocessor pruned_preprocessor = {prepare, mark_with_pruned_trees, trees_mark_subregion};
