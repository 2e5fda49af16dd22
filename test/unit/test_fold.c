/*
 * A hierarchy of folded turn states answers as a search on the states does, in districts that are
 * large enough for most vertices to be far from any rule.  test_turns.c checks the states.
 */
#include <stdlib.h>

#include "engine/graph/expansion.h"
#include "engine/methods/ch/ch.h"
#include "engine/methods/ch/fold.h"
#include "engine/queries/audit.h"
#include "engine/queries/place_matrix.h"
#include "fixture.h"
#include "harness.h"
#include "options.h"

#define MAX_SIDE 12
#define MAX_ROWS (6 * MAX_SIDE * MAX_SIDE)
#define PLACES 36

typedef struct District
{
    Edge rows[MAX_ROWS]; /* an id is a position */
    uint32_t row_count;
    StateSpace space;
} District;

/* Sums are exact. */
static Cost
draw_cost(Random *random, bool may_be_free)
{
    if (may_be_free && random_one_in(random, 3))
        return 0;
    return 4 * (1 + random_below(random, random_one_in(random, 8) ? 40 : 4));
}

/* Two-way, one-way, a pair of twins, or with a second street beside it */
static void
add_street(District *district, int64_t from, int64_t to, bool may_be_free, Random *random)
{
    uint32_t kind = random_below(random, 12);

    for (int row = 0; row < (kind < 3 ? 2 : 1); row++, district->row_count++)
    {
        bool is_reversed = row == 1 || kind == 3;
        Cost there = draw_cost(random, may_be_free);
        Cost back = kind > 0 && kind < 5 ? INFINITE_COST : draw_cost(random, may_be_free);

        district->rows[district->row_count] = (Edge){
            district->row_count, is_reversed ? to : from, is_reversed ? from : to, {there, back}};
    }
}

/* Along a random walk, which may turn round */
static void
add_rule(Task *task, const Graph *roads, RuleSet *rules, Random *random)
{
    Vertex at = random_below(random, roads->vertex_count);
    Rule rule = {.cost = random_one_in(random, 4) ? draw_cost(random, false) : INFINITE_COST,
                 .length = 2 + (random_one_in(random, 4) ? random_below(random, 3) : 0),
                 .sign = 1};
    int64_t path[4];

    if (random_one_in(random, 4))
        rule = (Rule){.length = rule.length, .kind = RULE_MANDATORY, .sign = 1};
    for (int i = 0; i < rule.length; i++)
    {
        ArcRange exits = graph_arcs(roads, FORWARD, at);
        Arc arc;

        if (exits.begin == exits.end)
            return;
        arc = arc_at(&exits.arrays, exits.begin + random_below(random, exits.end - exits.begin));
        path[i] = graph_edge_id(roads, arc.id);
        at = arc.head;
    }
    CHECK(rules_add(rules, task, rule, path));
}

/* A grid with gaps, which leave long roads and dead ends */
static void
district_draw(District *district, Task *task, int64_t side, uint32_t rule_count, Random *random)
{
    uint32_t gaps = random_below(random, 5);
    bool may_be_free = random_one_in(random, 4);
    TurnPolicy policy = {random_below(random, 3), random_one_in(random, 2) ? 0 : 24};
    RuleSet rules = {0};
    Graph roads;
    Image image;

    add_street(district, 0, 0, may_be_free, random);
    for (int64_t v = 0; v < side * side; v++)
    {
        if (v % side + 1 < side && random_below(random, 10) >= gaps)
            add_street(district, v, v + 1, may_be_free, random);
        if (v + side < side * side && random_below(random, 10) >= gaps)
            add_street(district, v, v + side, may_be_free, random);
    }
    CHECK(fixture_build_graph(task, &(Network){true, district->row_count, .edges = district->rows},
                              &image) &&
          graph_attach(&roads, image_split(image)));
    while (rule_count-- > 0)
        add_rule(task, &roads, &rules, random);
    CHECK(expansion_build(task, &roads, policy, &rules, &image) &&
          image_attach(&states_image_kind, &district->space, NULL, image_split(image)));
}

/* At a vertex or inside a row: with its twin or without, or held to one direction */
static Place
place_draw(const District *district, uint32_t row, EdgePoint points[2], Random *random)
{
    const Edge *edge = &district->rows[row];
    bool has_twin = row + 1 < district->row_count && edge[1].source == edge->target &&
                    edge[1].target == edge->source && !random_one_in(random, 4);
    double fraction = random_below(random, 5) / 4.0;

    for (uint32_t i = 0; i <= has_twin; i++)
    {
        points[i] = (EdgePoint){row + i,
                                {NO_VERTEX, NO_VERTEX},
                                .fraction = i == 0 ? fraction : 1 - fraction,
                                .row = 1 + row + i};
        CHECK(edge_point_locate(&district->space.roads, &points[i]) == EDGE_POINT_FOUND);
    }
    if (edge_point_vertex(points) == NO_VERTEX && random_one_in(random, 8))
        points[0].cost[BACKWARD] = INFINITE_COST;
    return (Place){1 + has_twin, points};
}

/* The route is in states again, and each of its turns must be there. */
static void
check_turns(const StateSpace *space, const Route *route)
{
    for (uint32_t step = 1; step < route->length; step++)
    {
        bool is_allowed = false;

        for (StateCursor it = {space, .base = route->arc_ids[step - 1]}; state_cursor_next(&it);)
        {
            for_each_in (turn, graph_arcs(&space->states, FORWARD, it.state))
                is_allowed |= state_last_arc(space, turn->head) == route->arc_ids[step];
        }
        CHECK(is_allowed);
    }
}

static void
check_places(const District *district, const Traveller *indexed, const Traveller *plain,
             Random *random)
{
    EdgePoint points[PLACES][2];
    Place places[PLACES];
    Cost costs[PLACES][PLACES];
    PlaceSet set = {random_one_in(random, 8) ? PLACES : 8, places};
    uint32_t row = 0;
    PlaceMatrix matrix;
    Goals goals;

    /* Some are close together. */
    for (uint32_t i = 0; i < set.count; i++)
    {
        row += random_below(random, random_one_in(random, 3) ? 3 : district->row_count);
        places[i] = place_draw(district, row % district->row_count, points[i], random);
    }
    CHECK(goals_init(&goals, indexed->search->task, indexed->space, set) &&
          place_matrix_begin(&matrix, indexed->search->task, indexed, set, &goals, 0));
    for (uint32_t from = 0; from < set.count; from++)
    {
        const Cost *found = place_matrix_next_row(&matrix);

        CHECK(found != NULL);
        memcpy(costs[from], found, set.count * sizeof(Cost));
    }

    for (uint32_t pair = 0; pair < 8 * set.count; pair++)
    {
        Place from = places[pair / 8];
        Place to = places[pair % 8];
        EdgeRoute expected;
        EdgeRoute way;

        CHECK(edge_route_find(plain, from, to, false, &expected) &&
              edge_route_find(indexed, from, to, true, &way));
        CHECK_THAT(way.cost == expected.cost && costs[pair / 8][pair % 8] == expected.cost,
                   "pair %u costs %g, and %g in a matrix, not %g", pair, way.cost,
                   costs[pair / 8][pair % 8], expected.cost);
        if (!way.is_direct)
            check_turns(indexed->space, indexed->route);
    }
}

static void
examine_district(uint64_t seed)
{
    Random random = random_from(seed);
    District *district = harness_alloc(1, sizeof(District));
    const StateSpace *space = &district->space;
    Workspace workspaces[2];
    Traveller travellers[2];
    BuildInput input;
    TestHost host;
    Router router;
    Fault fault;

    host_begin(&host, SIZE_MAX);
    district_draw(district, &host.task, 3 + random_below(&random, MAX_SIDE - 2),
                  random_below(&random, 8), &random);
    input = options_coarsen(&ch_method, options_draw(&ch_method, &space->states, &random));
    input.space = space;
    router = router_make(&ch_method, input);
    CHECK_THAT(!audit_find_fault(&host.task, &ch_method, router.view, space, 512, &fault),
               "from %u to %u costs %g, not %g", fault.start, fault.end, fault.found,
               fault.expected);

    for (int i = 0; i < 2; i++)
    {
        workspace_begin(&workspaces[i], router_extent(&router));
        travellers[i] =
            (Traveller){space, router_finder(&router), &workspaces[i].search, &workspaces[i].route};
    }
    travellers[1].finder.method = method_fastest_without_index();
    check_places(district, &travellers[0], &travellers[1], &random);

    for (int i = 0; i < 2; i++)
        workspace_end(&workspaces[i]);
    router_free(&router);
    host_end(&host);
    free(district);
}

TEST(folded_hierarchies_match_the_states)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 800);)
        examine_district(seed);
}

/* How many vertices are left of a district's states, for each of its roads' */
static double
folded_share(uint64_t seed, uint32_t rule_count)
{
    Random random = random_from(seed);
    District *district = harness_alloc(1, sizeof(District));
    Folding folding;
    TestHost host;
    double share;

    host_begin(&host, SIZE_MAX);
    district_draw(district, &host.task, MAX_SIDE, rule_count, &random);
    CHECK(folding_build(&host.task, &district->space, &folding));
    share = (double) folding.graph.vertex_count / district->space.roads.vertex_count;
    host_end(&host);
    free(district);
    return share;
}

TEST(states_stay_apart_only_near_rules)
{
    double sum = 0;

    for (uint64_t seed = 1; seed <= 20; seed++)
    {
        CHECK(folded_share(seed, 0) <= 1);
        sum += folded_share(seed, 1);
    }
    CHECK(sum / 20 < 1.4);
}

TEST(folding_fails_cleanly_without_memory)
{
    Random random = random_from(1);
    District *district = harness_alloc(1, sizeof(District));
    bool is_done = false;
    TestHost owner;

    host_begin(&owner, SIZE_MAX);
    district_draw(district, &owner.task, MAX_SIDE, 8, &random);
    for (uint64_t failing = 1; !is_done; failing++)
    {
        Folding folding;
        TestHost host;

        host_begin(&host, SIZE_MAX);
        host.failing_allocation = failing;
        is_done = folding_build(&host.task, &district->space, &folding);
        CHECK(is_done == task_ok(&host.task) && is_done == (host.allocations < failing));
        host_end(&host);
    }
    host_end(&owner);
    free(district);
}
