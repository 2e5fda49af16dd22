#include "pairs.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "engine/methods/cch/cch.h"
#include "engine/queries/tree.h"

/* So many that no index of a large graph stays in the cache from one round to the next */
#define RANDOM_PAIRS 200000

/* The trees that give the pairs by rank: at most so many, with at most so many vertices in all */
#define TREES 300
#define TREE_VERTICES 100000000

#define LEAST_GROUP 4

static Vertex
draw_vertex(const Graph *graph, uint64_t number)
{
    return mix_bits(number + 1) % graph->vertex_count;
}

static void
print_pair(const Graph *graph, int group, Pair pair)
{
    printf("%d %" PRId64 " %" PRId64 " %.17g\n", group, graph->vertex_ids[pair.start],
           graph->vertex_ids[pair.end], pair.cost);
}

/* Prints a pair for each rank, and confirms the random pair that has the same start. */
static void
draw_by_rank(const Graph *graph, Search *search, Pair random)
{
    Frontier *tree = &search->frontiers[FORWARD];
    int group = LEAST_GROUP;
    Vertex end;

    frontier_begin(tree, random.start);
    for (uint32_t rank = 0; (end = tree_grow(search, graph, FORWARD, INFINITE_COST)) != NO_VERTEX;
         rank++)
    {
        if (rank == UINT32_C(1) << group)
            print_pair(graph, group++, (Pair){random.start, end, frontier_cost(tree, end)});
    }
    require_cost(random.cost, frontier_cost(tree, random.end));
}

/*
 * Dijkstra's algorithm would take hours over the random pairs.  Their answers are from "cch", which
 * shares neither its order nor its search with the other hierarchies.
 */
void
pairs_draw(Task *task, const Graph *graph)
{
    Finder finder =
        rig_build(task, &cch_method, method_default_input(&cch_method, graph), 1).finder;
    uint32_t trees;
    Search search;

    require(graph->vertex_count > 0, "the graph is empty");
    trees = MIN_OF(TREES, TREE_VERTICES / graph->vertex_count + 1);
    rig_init_search(task, finder, &search);
    for (uint64_t i = 0; i < RANDOM_PAIRS; i++)
    {
        Pair pair = {.start = draw_vertex(graph, 2 * i), .end = draw_vertex(graph, 2 * i + 1)};

        require(finder_find_pair(finder, &search, pair.start, pair.end), "the search failed");
        pair.cost = search.cost;
        print_pair(graph, RANDOM_GROUP, pair);
        if (i >= RANDOM_PAIRS - trees)
            draw_by_rank(graph, &search, pair);
    }
}

void
pairs_read(Task *task, const Graph *graph, const char *path, PairList groups[PAIR_GROUPS])
{
    FILE *file = fopen(path, "r");
    char line[200];

    require(file != NULL, "the pairs cannot be read");
    memset(groups, 0, PAIR_GROUPS * sizeof(PairList));
    while (fgets(line, sizeof(line), file) != NULL)
    {
        char *rest;
        PairList *group = &groups[strtoul(line, &rest, 10) % PAIR_GROUPS];
        Pair pair;

        pair.start = graph_find_vertex(graph, strtoll(rest, &rest, 10));
        pair.end = graph_find_vertex(graph, strtoll(rest, &rest, 10));
        pair.cost = strtod(rest, &rest);
        require(*rest == '\n' && pair.start != NO_VERTEX && pair.end != NO_VERTEX,
                "a line is no pair");
        group->pairs = task_reserve(task, group->pairs, group->count + 1, sizeof(Pair));
        require(task_ok(task), "out of memory");
        group->pairs[group->count++] = pair;
    }
    require(fclose(file) == 0 && groups[RANDOM_GROUP].count > 0, "the pairs cannot be read");
}
