/*
 * Every alternative meets every condition, by a table of all distances, on seeded maps and with
 * every method.
 */
#include <stdlib.h>

#include "engine/queries/alternatives.h"
#include "engine/queries/k_shortest.h"
#include "fixture.h"
#include "generate.h"
#include "harness.h"
#include "options.h"
#include "scene.h"

#define MAX_SIDE 11
#define SIZE (MAX_SIDE * MAX_SIDE)

typedef struct Map
{
    Network network;
    StoredGraph stored;
    StateSpace space;
    double distances[SIZE][SIZE]; /* by id */
} Map;

static void
find_distances(Map *map)
{
    for (int from = 0; from < SIZE; from++)
    {
        for (int to = 0; to < SIZE; to++)
            map->distances[from][to] = from == to ? 0 : INFINITY;
    }
    for (const Edge *edge = map->network.edges; edge < map->network.edges + map->network.edge_count;
         edge++)
    {
        double *there = &map->distances[edge->source][edge->target];
        double *back = &map->distances[edge->target][edge->source];

        *there = fmin(*there, edge->cost[FORWARD]);
        *back = fmin(*back, edge->cost[BACKWARD]);
    }
    for (int via = 0; via < SIZE; via++)
    {
        for (int from = 0; from < SIZE; from++)
        {
            for (int to = 0; to < SIZE; to++)
                map->distances[from][to] = cost_min(
                    map->distances[from][to], map->distances[from][via] + map->distances[via][to]);
        }
    }
}

/* A grid with some one-way streets.  Its costs are whole: all equal, or drawn, with a few zeros. */
static Map *
map_draw(Random *random)
{
    Map *map = harness_alloc(1, sizeof(Map));
    bool is_uniform = random_one_in(random, 4);

    map->network = generate_town(random, 4 + random_below(random, MAX_SIDE - 3));
    for (size_t i = 0; i < map->network.edge_count; i++)
    {
        Edge *edge = &map->network.edges[i];

        edge->id = (int64_t) i;
        edge->cost[FORWARD] = edge->cost[BACKWARD] = is_uniform ? 1 : random_below(random, 30);
        if (random_one_in(random, 6))
            edge->cost[random_below(random, 2)] = INFINITY;
    }
    map->stored = stored_graph_make(&map->network);
    map->space = (StateSpace){map->stored.graph, .roads = map->stored.graph};
    find_distances(map);
    return map;
}

static void
map_free(Map *map)
{
    stored_graph_free(&map->stored);
    free(map->network.edges);
    free(map);
}

/* `is_used` is by edge id, and gets this route's edges. */
static void
check_conditions(const Map *map, const Route *route, AlternativeLimits limits, double shortest,
                 bool *is_used)
{
    int64_t ids[SIZE] = {graph_vertex_id(route->graph, route->start)};
    double costs[SIZE] = {0};
    double shared = 0;
    bool is_new = false;

    for (uint32_t i = 0; i < route->length; i++)
    {
        LooseArc arc = graph_describe(route->graph, route->arc_ids[i]);

        CHECK(graph_vertex_id(route->graph, arc.tail) == ids[i]);
        ids[i + 1] = graph_vertex_id(route->graph, arc.head);
        costs[i + 1] = costs[i] + arc.cost;
        shared += is_used[arc.edge_id] ? arc.cost : 0;
        is_new |= !is_used[arc.edge_id];
        is_used[arc.edge_id] = true;
        for (uint32_t j = 0; j <= i; j++)
            CHECK(ids[j] != ids[i + 1] &&
                  (costs[i + 1] - costs[j] > shortest / 4 ||
                   costs[i + 1] - costs[j] == map->distances[ids[j]][ids[i + 1]]));
    }
    CHECK(is_new && costs[route->length] <= limits.stretch * shortest &&
          shared <= limits.shared * shortest);
}

/* Returns how many paths there are. */
static uint32_t
check_pair(const Map *map, const Traveller *t, AlternativeLimits limits, Random *random)
{
    const Graph *graph = t->finder.graph;
    Vertex start = random_below(random, graph->vertex_count);
    Vertex end = (start + 1 + random_below(random, graph->vertex_count - 1)) % graph->vertex_count;
    double shortest = map->distances[graph_vertex_id(graph, start)][graph_vertex_id(graph, end)];
    PathSet paths = {.task = t->search->task};
    bool is_used[2 * SIZE] = {0};
    Terminal ends[2];

    scene_note(NOTE_QUERY, "from %u to %u", start, end);
    CHECK(trip_terminals(t->space, t->search, start, end, ends) &&
          alternatives_find(t, ends, limits, &paths));
    CHECK(paths.count <= limits.count &&
          (paths.count > 0 ? paths.paths[0].cost : INFINITY) == shortest);
    for (uint32_t i = 0; i < paths.count; i++)
    {
        CHECK(path_set_recall(&paths, i, graph, t->route) && t->route->start == start &&
              route_end(t->route) == end);
        check_conditions(map, t->route, limits, shortest, is_used);
    }
    return paths.count;
}

TEST(alternatives_meet_their_conditions)
{
    uint64_t pairs = 0;
    uint64_t with_choice = 0;

    for (uint64_t seed = 0; harness_next_seed(&seed, 150);)
    {
        Random random = random_from(seed);
        const Method *method = methods[seed % method_count];
        Map *map = map_draw(&random);
        Router router = router_make(
            method, options_coarsen(method, options_draw(method, &map->space.states, &random)));
        Workspace workspace;
        Traveller traveller = {&map->space, router_finder(&router), &workspace.search,
                               &workspace.route};

        workspace_begin(&workspace, router_extent(&router));
        for (int i = 0; i < 20; i++, pairs++)
        {
            AlternativeLimits drawn = {1 + random_below(&random, 6),
                                       1 + random_below(&random, 9) / 4.0,
                                       .shared = random_below(&random, 5) / 4.0};

            check_pair(map, &traveller, drawn, &random);
            with_choice += check_pair(map, &traveller, (AlternativeLimits){3, 1.25, .shared = 0.8},
                                      &random) > 1;
        }
        workspace_end(&workspace);
        router_free(&router);
        map_free(map);
    }
    CHECK_THAT(pairs == 20 || with_choice > pairs / 2, "%d of %d have an alternative",
               (int) with_choice, (int) pairs);
}

static bool
ask_for_both(const Traveller *t, Task *task)
{
    Vertex last = t->finder.graph->vertex_count - 1;
    PathSet sets[] = {{.task = task}, {.task = task}};
    Terminal ends[2];

    return trip_terminals(t->space, t->search, 1, last, ends) &&
           alternatives_find(t, ends, (AlternativeLimits){3, 1.5, .shared = 0.9}, &sets[0]) &&
           k_shortest_find(t, 1, last, 5, &sets[1]);
}

/* In the paths' task or in the search's, for want of memory or because it is told to stop */
static bool
fail_at(const Map *map, const Router *router, int kind, uint64_t moment)
{
    Workspace workspace;
    Traveller traveller = {&map->space, router_finder(router), &workspace.search, &workspace.route};
    TestHost own;
    TestHost *victim = kind % 2 == 0 ? &own : &workspace.host;
    bool is_done;

    host_begin(&own, SIZE_MAX);
    workspace_begin(&workspace, router_extent(router));
    if (kind / 2 == 0)
        victim->failing_allocation = victim->allocations + moment;
    else
        victim->stopping_call = victim->calls + moment;
    is_done = ask_for_both(&traveller, &own.task);
    CHECK(is_done == task_ok(&victim->task));
    workspace_end(&workspace);
    host_end(&own);
    return is_done;
}

TEST(queries_for_several_routes_fail_cleanly)
{
    Random random = random_from(3);
    Map *map = map_draw(&random);

    for (int m = 0; m < method_count; m++)
    {
        Router router;

        if (method_has_index(methods[m]) && !method_is_hierarchy(methods[m]))
            continue;
        router = router_make(methods[m], options_default(methods[m], &map->space.states));
        for (int kind = 0; kind < 4; kind++)
        {
            for (uint64_t moment = 1; !fail_at(map, &router, kind, moment);)
                moment++;
        }
        router_free(&router);
    }
    map_free(map);
}
