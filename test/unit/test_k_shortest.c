/*
 * The k shortest paths equal an enumeration of all paths, in seeded towns with turns and without,
 * by every method, as stored and with pending changes.
 */
#include <stdlib.h>

#include "engine/queries/k_shortest.h"
#include "engine/queries/planner.h"
#include "fixture.h"
#include "harness.h"
#include "options.h"
#include "scene.h"
#include "turn_town.h"

#define MAX_WANTED 24

/* A pair whose enumeration takes more steps is left out. */
#define MAX_VISITS 200000

typedef struct Enumeration
{
    const Town *town;
    bool has_turns;
    int64_t end;
    uint32_t wanted;
    uint32_t count;
    double costs[MAX_WANTED + 1]; /* the least so far, in order */
    uint64_t visits;
} Enumeration;

/* What a path must not repeat, as a bit */
static uint64_t
mark_of(const Enumeration *all, Leg leg)
{
    return UINT64_C(1) << (all->has_turns ? leg : leg_end(all->town, leg, 1));
}

/* NOLINTBEGIN(misc-no-recursion): no deeper than a town has legs */
static void
enumerate(Enumeration *all, Walk walk, int64_t at, uint64_t marks)
{
    if (all->visits++ > MAX_VISITS ||
        (all->count == all->wanted && walk.cost >= all->costs[all->count - 1]))
        return;
    if (at == all->end)
    {
        uint32_t place = all->count;

        for (; place > 0 && all->costs[place - 1] > walk.cost; place--)
            all->costs[place] = all->costs[place - 1];
        all->costs[place] = walk.cost;
        all->count += all->count < all->wanted;
    }
    for (Leg leg = 0; leg < 2 * all->town->row_count; leg++)
    {
        Walk longer;

        if (leg_end(all->town, leg, 0) != at || (marks & mark_of(all, leg)) != 0)
            continue;
        longer = walk_extend(all->town, walk, leg);
        if (isfinite(longer.cost))
            enumerate(all, longer, leg_end(all->town, leg, 1), marks | mark_of(all, leg));
    }
}
/* NOLINTEND(misc-no-recursion) */

/* Returns a hash of its legs. */
static uint64_t
check_path(const Enumeration *all, const Route *route, uint64_t marks, double cost)
{
    int64_t at = graph_vertex_id(route->graph, route->start);
    uint64_t hash = 0;
    Walk walk = {0};

    for (uint32_t step = 0; step < route->length; step++)
    {
        Leg leg = town_leg_of(all->town, route->graph, route->arc_ids[step]);

        CHECK(leg_end(all->town, leg, 0) == at && (marks & mark_of(all, leg)) == 0);
        marks |= mark_of(all, leg);
        at = leg_end(all->town, leg, 1);
        walk = walk_extend(all->town, walk, leg);
        hash = mix_bits(hash + leg + 1);
    }
    CHECK_THAT(at == all->end && walk.cost == cost, "it costs %g, not %g", walk.cost, cost);
    return hash;
}

/* False if there were too many paths to enumerate. */
static bool
check_pair(const Town *town, const Traveller *t, Vertex start, Vertex end, uint32_t wanted)
{
    const Graph *roads = &t->space->roads;
    Enumeration all = {town, states_have_turns(t->space), graph_vertex_id(roads, end),
                       .wanted = wanted};
    uint64_t marks = all.has_turns ? 0 : UINT64_C(1) << graph_vertex_id(roads, start);
    uint64_t hashes[MAX_WANTED];
    PathSet paths = {.task = t->search->task};

    scene_note(NOTE_QUERY, "%u paths from %u to %u", wanted, start, end);
    enumerate(&all, (Walk){0}, graph_vertex_id(roads, start), marks);
    if (all.visits > MAX_VISITS)
        return false;
    CHECK(k_shortest_find(t, start, end, wanted, &paths));
    CHECK_THAT(paths.count == all.count, "there are %u, not %u", paths.count, all.count);
    for (uint32_t i = 0; i < paths.count; i++)
    {
        CHECK(path_set_recall(&paths, i, t->finder.graph, t->route) &&
              states_to_roads(t->space, t->route, true) && t->route->start == start &&
              paths.paths[i].cost == all.costs[i]);
        hashes[i] = check_path(&all, t->route, marks, all.costs[i]);
        for (uint32_t j = 0; j < i; j++)
            CHECK(hashes[j] != hashes[i]);
    }
    return true;
}

static uint32_t
check_town(const Town *town, const StateSpace *space, const SearchPlan *plan, Random *random)
{
    Finder finder = plan_finder(plan);
    Workspace workspace;
    Traveller traveller = {space, finder, &workspace.search, &workspace.route};
    uint32_t checked = 0;

    workspace_begin(&workspace, method_extent(finder.method, finder.view, finder.graph));
    for (int pair = 0; pair < 4; pair++)
    {
        Vertex start = graph_find_vertex(&space->roads, random_below(random, 6));
        Vertex end = graph_find_vertex(&space->roads, random_below(random, 6));

        if (start != end && start != NO_VERTEX && end != NO_VERTEX)
            checked +=
                check_pair(town, &traveller, start, end, 1 + random_below(random, MAX_WANTED));
    }
    workspace_end(&workspace);
    return checked;
}

static uint32_t
try_town(uint64_t seed)
{
    Random random = random_from(seed);
    const Method *method = methods[seed / 2 % method_count];
    Town town = town_draw(&random);
    UncoveredArcs uncovered;
    StateSpace spaces[2];
    BuildInput input;
    uint32_t checked;
    SearchPlan plan;
    TestHost host;
    Router router;
    Town edited;

    host_begin(&host, SIZE_MAX);
    spaces[0] = seed % 2 ? town_store(&host.task, &town) : town_store_plain(&host.task, &town);
    input = options_draw(method, &spaces[0].states, &random);
    input.space = seed % 2 ? &spaces[0] : NULL;
    router = router_make(method, input);
    plan = (SearchPlan){method, router.view, .graph = &spaces[0].states};
    checked = check_town(&town, &spaces[0], &plan, &random);

    edited = town_edit(town, &random);
    edited.rule_count = seed % 2 ? edited.rule_count : 0;
    spaces[1] = town_lay_over(&host.task, &spaces[0], &town, &edited);
    plan.graph = &spaces[1].states;
    CHECK(method_is_customizable(method)
              ? method->customize_partially(router.view, &host.task, &spaces[0].states, plan.graph,
                                            &uncovered)
              : guided_find_uncovered(&host.task, plan.graph, &uncovered));
    if (plan_can_avoid(&plan) &&
        (!method_has_index(method) ||
         plan_with_delta(&plan, method, router.view, plan.graph, uncovered)))
        checked += check_town(&edited, &spaces[1], &plan, &random);
    router_free(&router);
    host_end(&host);
    return checked;
}

TEST(k_shortest_paths_equal_an_enumeration)
{
    uint64_t towns = 0;
    uint64_t checked = 0;

    for (uint64_t seed = 0; harness_next_seed(&seed, 4000); towns++)
        checked += try_town(seed);
    CHECK(towns == 1 || checked > 2 * towns);
}

/* From 0 to 3 the cheapest route goes 0, 1, 2, 4, 1, 2, 3, since 0, 1, 2, 3 is banned. */
TEST(k_shortest_paths_leave_out_routes_that_take_an_edge_twice)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 500);)
    {
        static const int64_t ends[][2] = {{0, 1}, {1, 2}, {2, 3}, {2, 4}, {4, 1}};
        Random random = random_from(seed);
        Town town = {.rule_count = 1, .rules = {{3, {0, 1, 2}, NO_VIA, INFINITY, false}}};
        Workspace workspace;
        StateSpace space;
        TestHost host;

        for (int64_t id = 0; id < 12; id++)
            town.rows[town.row_count++] = id < 5
                                              ? (Edge){id, ends[id][0], ends[id][1], {1, INFINITY}}
                                              : (Edge){id,
                                                       random_below(&random, 6),
                                                       random_below(&random, 6),
                                                       {2 + random_below(&random, 9), INFINITY}};
        host_begin(&host, SIZE_MAX);
        space = town_store(&host.task, &town);
        workspace_begin(&workspace, space.states.vertex_count);
        CHECK(check_pair(&town,
                         &(Traveller){&space,
                                      {method_fastest_without_index(), NULL, &space.states},
                                      &workspace.search,
                                      &workspace.route},
                         graph_find_vertex(&space.roads, 0), graph_find_vertex(&space.roads, 3),
                         MAX_WANTED));
        workspace_end(&workspace);
        host_end(&host);
    }
}
