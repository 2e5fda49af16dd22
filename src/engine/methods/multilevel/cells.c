/*
 * Cuts the graph with METIS, then each part again, and so on.
 */
#include "engine/base/sort.h"
#include "engine/methods/multilevel/tiers.h"
#include "engine/methods/partition/metis.h"

typedef struct Cutting
{
    Task *task;
    uint32_t fanout;
    UndirectedGraph undirected;
    int64_t *codes; /* of the levels so far */
    uint32_t *scratch;
    uint32_t *parts;
} Cutting;

static bool
cut_cell(const Cutting *c, const Vertex *members, uint32_t count)
{
    UndirectedGraph cell;

    if (!undirected_extract(c->task, &c->undirected, members, count, c->scratch, &cell) ||
        !metis_partition(c->task, &cell, c->fanout, c->parts))
        return false;
    for (uint32_t i = 0; i < count; i++)
        c->codes[members[i]] = c->codes[members[i]] << CELL_BITS | c->parts[i];
    undirected_free(c->task, &cell);
    return true;
}

static void
cut_all_cells(const Cutting *c)
{
    uint32_t count = c->undirected.vertex_count;
    Vertex *members = sort_positions_by_id(c->task, c->codes, count);

    for (uint32_t first = 0, end = 0;
         first < count && task_proceed(c->task, "partitioning", (double) first / count);
         first = end)
    {
        while (end < count && c->codes[members[end]] == c->codes[members[first]])
            end++;
        cut_cell(c, members + first, end - first);
    }
    task_free(c->task, members);
}

bool
tiers_partition(Task *task, const Graph *graph, uint32_t fanout, Tiers *tiers)
{
    uint32_t *codes = task_alloc(task, graph->vertex_count, sizeof(uint32_t));
    Task scratch;
    Cutting c = {.task = &scratch, .fanout = fanout};

    task_begin_within(&scratch, task);
    c.codes = task_alloc_zero(&scratch, graph->vertex_count, sizeof(int64_t));
    c.scratch = task_alloc_zero(&scratch, graph->vertex_count, sizeof(uint32_t));
    c.parts = task_alloc(&scratch, graph->vertex_count, sizeof(uint32_t));
    undirected_build(&scratch, graph, &c.undirected);
    for (uint32_t level = 0; level < tiers->levels && task_ok(&scratch); level++)
        cut_all_cells(&c);
    for (Vertex v = 0; v < graph->vertex_count && task_ok(&scratch); v++)
        codes[v] = (uint32_t) c.codes[v];

    tiers->codes = codes;
    return task_end_within(&scratch, task);
}
