/*
 * Every vertex gets one finite point, from whatever the rows offer.
 */
#include <stdlib.h>

#include "engine/graph/points.h"
#include "fixture.h"
#include "harness.h"
#include "random.h"

/* A one-way street from 1 to 6, and an island */
static Edge edges[] = {{1, 1, 2, {1, CLOSED}}, {2, 2, 3, {1, CLOSED}}, {3, 3, 4, {1, CLOSED}},
                       {4, 4, 5, {1, CLOSED}}, {5, 5, 6, {1, CLOSED}}, {6, 8, 9, {1, 1}}};

typedef struct Survey
{
    StoredGraph stored;
    TestHost host;
    Point *points;
} Survey;

static void
survey_begin(Survey *survey, size_t edge_count)
{
    survey->stored = stored_graph_make(&(Network){true, edge_count, .edges = edges});
    host_begin(&survey->host, SIZE_MAX);
    survey->points = points_begin(&survey->host.task, &survey->stored.graph);
    CHECK(survey->points != NULL);
}

static void
survey_end(Survey *survey)
{
    CHECK_THAT(survey->host.live_blocks == 1, "more than the points is left");
    host_end(&survey->host);
    stored_graph_free(&survey->stored);
}

static void
offer(Survey *survey, int64_t id, double x, double y)
{
    points_offer(survey->points, &survey->stored.graph, id, (Point){{x, y}});
}

static bool
complete(Survey *survey)
{
    return points_complete(&survey->host.task, &survey->stored.graph, survey->points);
}

static bool
lies_at(const Survey *survey, int64_t id, double x, double y)
{
    Point point = survey->points[graph_find_vertex(&survey->stored.graph, id)];

    return point.at[0] == x && point.at[1] == y;
}

TEST(the_least_point_wins_whatever_the_order)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 100);)
    {
        Random random = random_from(seed);
        int least = 9;
        Survey survey;

        /* Numbers stand for the points of a square, in the order of x and then y. */
        survey_begin(&survey, LENGTH_OF(edges));
        for (int i = 0; i < 4; i++)
        {
            int number = (int) random_below(&random, 9);

            offer(&survey, 1, div(number, 3).quot - 1, div(number, 3).rem - 1);
            least = MIN_OF(least, number);
        }
        CHECK(complete(&survey));
        CHECK(lies_at(&survey, 1, div(least, 3).quot - 1, div(least, 3).rem - 1));
        survey_end(&survey);
    }
}

TEST(unknown_ids_and_points_that_are_not_finite_are_ignored)
{
    static const double useless[] = {NAN, INFINITY, -INFINITY};
    Survey survey;

    survey_begin(&survey, LENGTH_OF(edges));
    offer(&survey, 1, 5, 5);
    offer(&survey, 7, 0, 0);
    for (size_t i = 0; i < LENGTH_OF(useless); i++)
    {
        for (int64_t id = 1; id <= 2; id++)
        {
            offer(&survey, id, useless[i], 0);
            offer(&survey, id, 0, useless[i]);
        }
    }
    CHECK(complete(&survey));
    for (Vertex v = 0; v < survey.stored.graph.vertex_count; v++)
        CHECK(lies_at(&survey, survey.stored.graph.vertex_ids[v], 5, 5));
    survey_end(&survey);
}

TEST(a_vertex_without_a_point_takes_the_nearest_in_either_direction)
{
    Survey survey;

    survey_begin(&survey, LENGTH_OF(edges));
    offer(&survey, 1, 10, 11);
    offer(&survey, 6, 60, 61);
    CHECK(complete(&survey));
    for (int64_t id = 1; id <= 6; id++)
        CHECK(id <= 3 ? lies_at(&survey, id, 10, 11) : lies_at(&survey, id, 60, 61));
    for (int64_t id = 8; id <= 9; id++)
        CHECK(lies_at(&survey, id, 10, 11) || lies_at(&survey, id, 60, 61));
    survey_end(&survey);
}

TEST(only_an_empty_graph_can_do_without_any_point)
{
    for (size_t edge_count = 0; edge_count <= 1; edge_count++)
    {
        Survey survey;

        survey_begin(&survey, edge_count);
        CHECK(complete(&survey) == (edge_count == 0) && task_ok(&survey.host.task));
        survey_end(&survey);
    }
}

TEST(points_survive_the_failure_of_an_allocation)
{
    Survey survey;

    survey_begin(&survey, LENGTH_OF(edges));
    offer(&survey, 1, 0, 0);
    survey.host.failing_allocation = survey.host.allocations + 1;
    CHECK(!complete(&survey) && survey.host.task.status == TASK_NO_MEMORY);
    CHECK(points_begin(&survey.host.task, &survey.stored.graph) == NULL);
    survey_end(&survey);
}
