/*
 * Queries from points on the map equal a naive search, in seeded towns with twins, lines that are
 * drawn backwards, turn rules and pending changes.
 */
#include <stdlib.h>

#include "engine/geo/area.h"
#include "engine/methods/ch/ch.h"
#include "engine/queries/catchment.h"
#include "engine/queries/through.h"
#include "fixture.h"
#include "harness.h"
#include "town_map.h"

#define SITES 6
#define FRAME ((Frame){1, 0, 1})

typedef struct Stage
{
    Town town;
    StateSpace space;
    Lines lines;
    RoadMap map;
    Traveller traveller;
    Site sites[SITES];
    Snap snaps[SITES];
    Place places[SITES];
    double costs[SITES][SITES];
} Stage;

static bool
is_close(double a, double b)
{
    return a == b || fabs(a - b) < 1e-7;
}

static bool
snap_site(Stage *stage, const Site *site, Snap *snap)
{
    return snap_find(&stage->map, &(Probe){site->at, 1e-6, NAN, CURB_ANY}, snap);
}

/* Its pieces add up, and each begins where the last has ended. */
static void
check_drawing(Stage *stage, int from, int to, const EdgeRoute *way)
{
    const Snap *start = &stage->snaps[from];
    const Snap *end = &stage->snaps[to];
    Trace trace = {.task = stage->map.task};
    Position at = start->at;
    Pieces pieces = {0};
    double cost = 0;

    CHECK(pieces_add_way(
        &pieces, &stage->map, (RouteEnd){&start->points[way->from], &start->marks[way->from]},
        (RouteEnd){&end->points[way->to], &end->marks[way->to]}, way, stage->traveller.route));
    for (uint32_t i = 0; i < pieces.count; cost += pieces.items[i++].cost)
    {
        trace_begin(&trace, false, false);
        CHECK(piece_trace(&stage->lines, &pieces.items[i], &trace) &&
              position_equals(polyline_end(trace.line, 0).at, at));
        at = polyline_end(trace.line, 1).at;
    }
    CHECK(position_equals(at, end->at) && is_close(cost, way->cost));
    CHECK(pieces_join(&stage->lines, &pieces, start, end, &trace) &&
          position_equals(polyline_end(trace.line, 1).at, at));
}

static void
check_routes(Stage *stage)
{
    for (int from = 0; from < SITES; from++)
    {
        for (int to = 0; to < SITES; to++)
        {
            EdgeRoute way;

            stage->costs[from][to] =
                sites_cost(&stage->town, (Site[]){stage->sites[from], stage->sites[to]}, 2);
            CHECK(edge_route_find(&stage->traveller, stage->places[from], stage->places[to], true,
                                  &way));
            CHECK_THAT(is_close(way.cost, stage->costs[from][to]),
                       "from site %d to %d costs %g, not %g", from, to, way.cost,
                       stage->costs[from][to]);
            if (isfinite(way.cost))
                check_drawing(stage, from, to, &way);
        }
    }
}

static int
compare_costs(const void *left, const void *right)
{
    return COMPARE(*(const double *) left, *(const double *) right);
}

static void
check_sets(Stage *stage, uint32_t wanted)
{
    Task *task = stage->map.task;
    PlaceSet set = {SITES, stage->places};
    Ranked items[2 * SITES + 8];
    Catchment catchment;
    PlaceMatrix matrix;
    Goals goals;

    CHECK(goals_init(&goals, task, &stage->space, set) &&
          catchment_build(&catchment, task, &stage->space, &goals, wanted) &&
          place_matrix_begin(&matrix, task, &stage->traveller, set, &goals, 0));
    for (int from = 0; from < SITES; from++)
    {
        const Cost *row = place_matrix_next_row(&matrix);
        Ranking ranking = ranking_begin(wanted, items);
        double sorted[SITES];

        for (int to = 0; to < SITES; to++)
            CHECK(row != NULL && is_close(row[to], sorted[to] = stage->costs[from][to]));
        qsort(sorted, SITES, sizeof(double), compare_costs);
        CHECK(catchment_offer(&catchment, stage->places[from], &ranking));
        ranking_settle(&ranking);
        for (uint32_t i = 0; i < wanted; i++)
            CHECK(i < ranking.count ? is_close(items[i].cost, sorted[i]) &&
                                          is_close(stage->costs[from][items[i].goal], sorted[i])
                                    : isinf(sorted[i]));
    }
}

static void
check_through(Stage *stage, uint32_t count)
{
    double expected = sites_cost(&stage->town, stage->sites, (int) count);
    Passage passages[SITES];
    double cost = 0;

    CHECK(through_plan(stage->map.task, &stage->traveller, stage->places, count, passages));
    CHECK_THAT(is_close(passages[count - 1].cost, expected), "costs %g, not %g",
               passages[count - 1].cost, expected);
    for (uint32_t i = 0; i + 1 < count && isfinite(expected); i++)
    {
        EdgeRoute way;

        CHECK(edge_route_find(
            &stage->traveller, passage_place(&passages[i], stage->places[i], FORWARD),
            passage_place(&passages[i + 1], stage->places[i + 1], BACKWARD), true, &way));
        cost += way.cost;
    }
    CHECK(isinf(expected) || is_close(cost, expected));
}

/* How many pieces hold a share of a row */
static int
count_holders(const Stage *stage, const Pieces *pieces, const Edge *edge, double share)
{
    int count = 0;

    for (const Piece *piece = pieces->items; piece != NULL && piece < pieces->items + pieces->count;
         piece++)
        count += row_key_equals(lines_row(&stage->lines, piece->row)->key,
                                (RowKey){edge->id, {edge->source, edge->target}}) &&
                 fmin(piece->from, piece->to) < share && share < fmax(piece->from, piece->to);
    return count;
}

static void
check_area(Stage *stage, Direction direction, double limit)
{
    const Town *town = &stage->town;
    Area area = {&stage->map, &stage->snaps[0], .direction = direction};
    Pieces pieces = {0};

    CHECK(area_find(&area, &stage->traveller, limit) && area_list_pieces(&area, limit, &pieces));
    for (int i = 0; i < 3 * town->row_count; i++)
    {
        double share = (i % 3 + 0.43) / 3;
        Site sites[2] = {stage->sites[0], stage->sites[0]};
        Site *sample = &sites[opposite(direction)];
        int own = 0;

        *sample = site_on_row(town, i / 3, share);
        for (int j = 0; j < sample->count; j++)
        {
            sample->feet[own] = sample->feet[j];
            own += sample->feet[j].leg / 2 == i / 3;
        }
        sample->count = own;
        CHECK_THAT(count_holders(stage, &pieces, &town->rows[i / 3], share) ==
                       (sites_cost(town, sites, 2) <= limit),
                   "share %g of row %d", share, i / 3);
    }
}

static void
examine(Task *task, Stage *stage, const Method *method, Random *random)
{
    BuildInput input = method_default_input(method, &stage->space.states);
    Workspace workspace;
    Router router;

    input.space = states_have_turns(&stage->space) ? &stage->space : NULL;
    router = router_make(method, input);
    workspace_begin(&workspace, stage->space.states.vertex_count + 1);
    stage->map = (RoadMap){task, &stage->lines, .space = &stage->space};
    stage->traveller =
        (Traveller){&stage->space, router_finder(&router), &workspace.search, &workspace.route};
    for (int i = 0; i < SITES; i++)
    {
        stage->sites[i] = site_draw(&stage->town, random);
        stage->snaps[i] = (Snap){0};
        CHECK(snap_site(stage, &stage->sites[i], &stage->snaps[i]) ==
              (stage->sites[i].count > 0 || stage->sites[i].vertex >= 0));
        stage->places[i] = snap_place(&stage->snaps[i]);
    }
    check_routes(stage);
    check_sets(stage, 1 + random_below(random, 3));
    if (!stage->town.allows_u_turns)
        check_through(stage, 3 + random_below(random, 2));
    for (Direction direction = FORWARD; direction <= BACKWARD; direction++)
        check_area(stage, direction, random_below(random, 14) + 0.0137);
    CHECK(stage->map.wanted.count == 0);
    workspace_end(&workspace);
    router_free(&router);
}

static Image
store_lines(Task *task, const Town *town, bool is_reversed)
{
    LinesBuilder builder = {.task = task};
    Image image;

    town_add_lines(&builder, town, is_reversed ? town->row_count - 1 : 0, is_reversed ? -1 : 1);
    CHECK(lines_builder_finish(&builder, FRAME, &image));
    return image;
}

static void
try_town(uint64_t seed)
{
    Random random = random_from(seed);
    Stage *stored = harness_alloc(2, sizeof(Stage));
    Stage *edited = stored + 1;
    TestHost hosts[4];
    Task *task = &hosts[0].task;
    LinesBuilder come = {.task = task};
    LinesBuilder gone = {.task = task};
    Image image;

    for (size_t i = 0; i < LENGTH_OF(hosts); i++)
        host_begin(&hosts[i], SIZE_MAX);
    stored->town = town_draw(&random);
    stored->space = seed % 3 == 0 ? town_store_plain(&hosts[1].task, &stored->town)
                                  : town_store(&hosts[1].task, &stored->town);
    image = store_lines(&hosts[2].task, &stored->town, false);
    CHECK(image_same_content(image, store_lines(&hosts[3].task, &stored->town, true)));
    CHECK(image_attach(&lines_image_kind, &stored->lines, NULL, image_split(image)) &&
          lines_image_kind.check(&stored->lines, NULL));
    examine(task, stored, seed % 2 ? &ch_method : method_fastest_without_index(), &random);

    edited->town = town_edit(stored->town, &random);
    if (seed % 3 == 0)
    {
        task_end(&hosts[3].task);
        edited->space = town_store_plain(&hosts[3].task, &edited->town);
    }
    else
        edited->space = town_lay_over(task, &stored->space, &stored->town, &edited->town);
    town_add_lines(&gone, &stored->town, 0, 1);
    town_add_lines(&come, &edited->town, 0, 1);
    CHECK(lines_apply(&stored->lines, &come, &gone, &edited->lines));
    examine(task, edited, method_fastest_without_index(), &random);

    for (size_t i = 0; i < LENGTH_OF(hosts); i++)
        host_end(&hosts[i]);
    free(stored);
}

TEST(places_in_towns)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 1500);)
        try_town(seed);
}
