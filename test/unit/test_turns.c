/*
 * With turns, every method and every kind of query matches a naive search over sequences of rows,
 * on stored graphs, with pending changes, and with avoided edges on top.
 */
#include <inttypes.h>
#include <stdlib.h>

#include "engine/graph/expansion.h"
#include "engine/queries/alternatives.h"
#include "engine/queries/matrix.h"
#include "engine/queries/planner.h"
#include "engine/queries/reach_turns.h"
#include "fixture.h"
#include "harness.h"
#include "options.h"
#include "scene.h"
#include "turn_town.h"

#define SIZE MAX_TOWN_VERTICES

/* One state of the tables, with the right answers */
typedef struct Stage
{
    Town town;
    StateSpace space;
    Walks walks[SIZE];
    double costs[SIZE][SIZE];
    uint32_t count;
    int64_t ids[SIZE];
    Vertex vertices[SIZE];
} Stage;

static void
stage_solve(Stage *stage)
{
    stage->count = 0;
    for (int64_t id = 0; id < SIZE; id++)
    {
        stage->walks[id] = walks_from(&stage->town, id);
        for (int64_t to = 0; to < SIZE; to++)
            stage->costs[id][to] =
                id == to ? 0 : walks_cost_to(&stage->town, &stage->walks[id], to);
        stage->ids[stage->count] = id;
        stage->vertices[stage->count] = graph_find_vertex(&stage->space.roads, id);
        stage->count += stage->vertices[stage->count] != NO_VERTEX;
    }
}

static void
stage_free(Stage *stage)
{
    for (int id = 0; id < SIZE; id++)
        free(stage->walks[id].items);
}

/* Goes on along a route, each step of which must be allowed and cost what the rules say. */
static Walk
follow(const Stage *stage, Walk walk, const Route *route)
{
    for (uint32_t step = 0; step < route->length; step++)
    {
        double before = walk.cost;

        walk = walk_extend(&stage->town, walk,
                           town_leg_of(&stage->town, &stage->space.roads, route->arc_ids[step]));
        CHECK_THAT(walk.cost == before + route_step_cost(route, step), "step %u costs %g, not %g",
                   step, route_step_cost(route, step), walk.cost - before);
    }
    return walk;
}

static void
check_routes(const Stage *stage, const Traveller *t)
{
    for (uint32_t pair = 0; pair < stage->count * stage->count; pair++)
    {
        uint32_t from = pair / stage->count;
        uint32_t to = pair % stage->count;
        double expected = stage->costs[stage->ids[from]][stage->ids[to]];

        scene_note(NOTE_QUERY, "%" PRId64 " to %" PRId64, stage->ids[from], stage->ids[to]);
        CHECK(trip_find(t, stage->vertices[from], stage->vertices[to], true));
        CHECK_THAT(t->search->cost == expected, "the cost is %g, not %g", t->search->cost,
                   expected);
        if (isfinite(expected))
            CHECK(follow(stage, (Walk){0}, t->route).cost == expected &&
                  t->route->start == stage->vertices[from] &&
                  route_end(t->route) == stage->vertices[to]);
    }
}

static void
check_matrix(const Stage *stage, const Traveller *t)
{
    Task *task = t->search->task;
    TerminalSet sets[2];
    Matrix matrix;

    for (Direction side = FORWARD; side <= BACKWARD; side++)
        CHECK(states_of_vertices(task, t->space, side, stage->vertices, stage->count, &sets[side]));
    CHECK(
        matrix_begin(&matrix, task, t->finder, t->search, sets[FORWARD], sets[BACKWARD], SIZE_MAX));
    for (uint32_t from = 0; from < stage->count; from++)
    {
        const Cost *costs = matrix_next_row(&matrix);

        CHECK(costs != NULL);
        for (uint32_t to = 0; to < stage->count; to++)
            CHECK(from == to || costs[to] == stage->costs[stage->ids[from]][stage->ids[to]]);
    }
}

static void
check_reach(const Stage *stage, const Traveller *t, Random *random)
{
    uint32_t root = random_below(random, stage->count);
    Reach reach = {&(Origin){stage->vertices[root], 1}, 1, .direction = random_below(random, 2)};
    double expected[SIZE];
    uint32_t within = 0;
    const Arc *arcs;

    reach.limit = random_one_in(random, 2) ? INFINITE_COST : random_below(random, 12);
    for (int64_t id = 0; id < SIZE; id++)
    {
        expected[id] = 1 + (reach.direction == FORWARD ? stage->costs[stage->ids[root]][id]
                                                       : stage->costs[id][stage->ids[root]]);
        within += isfinite(expected[id]) && expected[id] <= reach.limit;
    }
    CHECK(reach_vertices(t->search->task, t, &reach, &arcs) && reach.count == within);
    for (uint32_t i = 0; i < reach.count; i++)
    {
        Reached it = reach.reached[i];
        int64_t id = graph_vertex_id(&t->space->roads, it.vertex);

        CHECK(it.cost == expected[id] && it.root == stage->vertices[root]);
        CHECK(it.parent == NO_VERTEX ||
              leg_end(&stage->town, town_leg_of(&stage->town, &stage->space.roads, arcs[i].id),
                      reach.direction == FORWARD) == id);
    }
}

/* The walks that pass all stops, in order */
static double
cost_through(const Stage *stage, const uint32_t *stops, int count)
{
    Walks walks = {0};
    bool has_left = false;
    double cost = 0;

    for (int i = 1; i < count; i++)
    {
        const Walks *all = has_left ? &walks : &stage->walks[stage->ids[stops[0]]];
        Walks there = {0};

        if (!has_left && stops[i] == stops[0])
            continue;
        for (const Walk *walk = all->items; all->count > 0 && walk < all->items + all->count;
             walk++)
        {
            if (leg_end(&stage->town, walk->legs[walk->length - 1], 1) == stage->ids[stops[i]])
                walks_offer(&there, *walk);
        }
        cost = walks_cost_to(&stage->town, &there, stage->ids[stops[i]]);
        free(walks.items);
        walks = there;
        if (i + 1 < count)
            walks_complete(&stage->town, &walks);
        has_left = true;
    }
    free(walks.items);
    return cost;
}

static void
check_through(const Stage *stage, const Traveller *t, Random *random)
{
    uint32_t positions[4];
    Vertex stops[4];
    Vertex states[4];
    Walk walk = {0};
    double expected;

    for (int i = 0; i < 4; i++)
        stops[i] = stage->vertices[positions[i] = random_below(random, stage->count)];
    expected = cost_through(stage, positions, 4);
    CHECK(trip_plan_stops(t, stops, 4, states) && t->search->cost == expected);
    for (uint32_t leg = 0; leg < 3 && isfinite(expected); leg++)
    {
        CHECK(trip_find_leg(t, stops, states, leg) && t->route->start == stops[leg] &&
              route_end(t->route) == stops[leg + 1]);
        walk = follow(stage, walk, t->route);
    }
    CHECK(isinf(expected) || walk.cost == expected);
}

static EdgePoint
point_on(const Stage *stage, int row, double fraction)
{
    const Edge *edge = &stage->town.rows[row];
    const Graph *roads = &stage->space.roads;
    EdgePoint point = {
        edge->id,
        {graph_find_vertex(roads, edge->source), graph_find_vertex(roads, edge->target)},
        .fraction = fraction};

    CHECK(edge_point_locate(roads, &point) == EDGE_POINT_FOUND);
    return point;
}

/* From a quarter of one row to the middle of another, or of the same */
static void
check_edge_route(const Stage *stage, const Traveller *t, Random *random)
{
    const Town *town = &stage->town;
    int first = random_below(random, town->row_count);
    int last = random_below(random, town->row_count);
    double expected = first == last ? leg_cost(town, 2 * first) / 4 : INFINITY;
    EdgePoint start;
    EdgePoint end;
    Walks walks = {0};
    EdgeRoute way;
    Walk walk;

    for (Leg leg = 2 * first; leg <= 2 * first + 1; leg++)
        walks_offer(&walks, (Walk){1, {leg}, leg_cost(town, leg) * (leg % 2 == 0 ? 0.75 : 0.25)});
    walks_complete(town, &walks);
    for (int i = 0; i < 2 * walks.count; i++)
        expected = fmin(expected, walk_extend(town, walks.items[i / 2], 2 * last + i % 2).cost -
                                      leg_cost(town, 2 * last + i % 2) / 2);
    free(walks.items);
    if (isinf(fmin(leg_cost(town, 2 * first), leg_cost(town, 2 * first + 1)) +
              fmin(leg_cost(town, 2 * last), leg_cost(town, 2 * last + 1))))
        return;

    start = point_on(stage, first, 0.25);
    end = point_on(stage, last, 0.5);
    CHECK(edge_route_find(t, (Place){1, &start}, (Place){1, &end}, true, &way));
    CHECK_THAT(way.cost == expected, "between rows %d and %d costs %g, not %g", first, last,
               way.cost, expected);
    if (way.is_direct)
        return;
    walk =
        follow(stage, (Walk){1, {2 * first + !way.exit}, edge_point_cost(&start, 0.25, way.exit)},
               t->route);
    CHECK(walk_extend(town, walk, 2 * last + way.entry).cost ==
          walk.cost + way.penalty + leg_cost(town, 2 * last + way.entry));
    CHECK(walk.cost + way.penalty + edge_point_cost(&end, way.entry, 0.5) == expected);
}

/* Each is legal and within the stretch.  test_alternatives.c has the other conditions. */
static void
check_alternatives(const Stage *stage, const Traveller *t, Random *random)
{
    uint32_t from = random_below(random, stage->count);
    uint32_t to = random_below(random, stage->count);
    double shortest = stage->costs[stage->ids[from]][stage->ids[to]];
    PathSet paths = {.task = t->search->task};
    Terminal ends[2];

    if (from == to)
        return;
    CHECK(trip_terminals(t->space, t->search, stage->vertices[from], stage->vertices[to], ends) &&
          alternatives_find(t, ends, (AlternativeLimits){4, 3, .shared = 0.9}, &paths));
    CHECK((paths.count > 0 ? paths.paths[0].cost : INFINITY) == shortest);
    for (uint32_t i = 0; i < paths.count; i++)
    {
        CHECK(path_set_recall(&paths, i, t->finder.graph, t->route) &&
              states_to_roads(t->space, t->route, true));
        CHECK(follow(stage, (Walk){0}, t->route).cost == paths.paths[i].cost &&
              paths.paths[i].cost <= 3 * shortest && t->route->start == stage->vertices[from] &&
              route_end(t->route) == stage->vertices[to]);
    }
}

static void
examine(const Stage *stage, const SearchPlan *plan, bool is_thorough, Random *random)
{
    Finder finder = plan_finder(plan);
    Workspace workspace;
    Traveller traveller = {&stage->space, finder, &workspace.search, &workspace.route};

    workspace_begin(&workspace, method_extent(finder.method, finder.view, finder.graph));
    check_routes(stage, &traveller);
    check_matrix(stage, &traveller);
    check_reach(stage, &traveller, random);
    check_alternatives(stage, &traveller, random);
    if (is_thorough)
    {
        check_through(stage, &traveller, random);
        check_edge_route(stage, &traveller, random);
    }
    workspace_end(&workspace);
}

/* The stages are: as stored, edited, and edited with an edge avoided. */
static void
examine_method(const Stage *stages, const Method *method, Task *task, Random *random)
{
    const Graph *stored = &stages[0].space.states;
    const Graph *edited = &stages[1].space.states;
    BuildInput input = options_draw(method, stored, random);
    bool is_thorough = random_one_in(random, 4);
    UncoveredArcs uncovered;
    SearchPlan plan;
    Router router;

    input.space = &stages[0].space;
    router = router_make(method, input);
    plan = (SearchPlan){method, router.view, .graph = stored};
    scene_note(NOTE_FAULT, "as stored");
    examine(&stages[0], &plan, is_thorough, random);

    plan.graph = edited;
    if (method_is_customizable(method))
        CHECK(method->customize_partially(router.view, task, stored, edited, &uncovered));
    else
        CHECK(guided_find_uncovered(task, edited, &uncovered));
    if (plan_can_avoid(&plan) && (!method_has_index(method) ||
                                  plan_with_delta(&plan, method, router.view, edited, uncovered)))
    {
        scene_note(NOTE_FAULT, "edited");
        examine(&stages[1], &plan, is_thorough, random);
        scene_note(NOTE_FAULT, "avoiding");
        CHECK(plan_avoid(&plan, task, &stages[2].space.states));
        examine(&stages[2], &plan, is_thorough, random);
    }
    router_free(&router);
}

static void
examine_town(uint64_t seed)
{
    Random random = random_from(seed);
    Stage stages[3] = {{.town = town_draw(&random)}};
    Vector closed = {0};
    int64_t avoided;
    TestHost host;

    host_begin(&host, SIZE_MAX);
    stages[0].space = town_store(&host.task, &stages[0].town);
    stages[2].town = stages[1].town = town_edit(stages[0].town, &random);
    stages[1].space = town_lay_over(&host.task, &stages[0].space, &stages[0].town, &stages[1].town);
    avoided = stages[1].town.rows[random_below(&random, stages[1].town.row_count)].id;
    CHECK(delta_list_arcs(&host.task, &stages[1].space.roads, &avoided, 1, &closed) &&
          states_avoid(&host.task, &stages[1].space, closed, &stages[2].space));
    for (Edge *row = stages[2].town.rows; row < stages[2].town.rows + stages[2].town.row_count;
         row++)
    {
        if (row->id == avoided)
            row->cost[FORWARD] = row->cost[BACKWARD] = INFINITY;
    }

    for (int i = 0; i < 3; i++)
        stage_solve(&stages[i]);
    for (int m = 0; m < method_count; m++)
        examine_method(stages, methods[m], &host.task, &random);
    for (int i = 0; i < 3; i++)
        stage_free(&stages[i]);
    host_end(&host);
}

/* In two halves, which can run side by side */
TEST(turns_match_the_naive_search)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 1000);)
        examine_town(seed);
}

TEST(turns_match_the_naive_search_in_more_towns)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 1000);)
        examine_town(1000 + seed);
}

/* A rule begins at each edge of a ring, and all are as long as may be. */
TEST(long_overlapping_rules_make_one_state_for_each_prefix)
{
    enum
    {
        RING = 300
    };
    Edge rows[RING];
    Network ring = {true, RING, .edges = rows};
    RuleSet rules = {0};
    StateSpace space;
    StoredGraph stored;
    TestHost host;
    Image image;

    host_begin(&host, SIZE_MAX);
    for (int64_t i = 0; i < RING; i++)
    {
        int64_t path[MAX_RULE_LENGTH];

        rows[i] = (Edge){i, i, (i + 1) % RING, {1, 1}};
        for (int j = 0; j < MAX_RULE_LENGTH; j++)
            path[j] = (i + j) % RING;
        CHECK(rules_add(
            &rules, &host.task,
            (Rule){0, 1, 0, MAX_RULE_LENGTH, i % 2 ? RULE_COST : RULE_MANDATORY, false, 1}, path));
    }
    stored = stored_graph_make(&ring);
    CHECK(
        expansion_build(&host.task, &stored.graph, (TurnPolicy){U_TURNS_NEVER, 0}, &rules, &image));
    CHECK(image_attach(&states_image_kind, &space, NULL, image_split(image)));
    CHECK(space.states.vertex_count == 2 * RING + RING * (MAX_RULE_LENGTH - 2));
    stored_graph_free(&stored);
    host_end(&host);
}
