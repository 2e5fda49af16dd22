/*
 * Tours of few stops equal the best of all orders, and those of many find one that has been hidden
 * in the costs.
 */
#include <stdlib.h>

#include "engine/queries/tour.h"
#include "harness.h"
#include "host.h"
#include "random.h"

#define MAX_STOPS 120

typedef struct Problem
{
    uint32_t count;
    TourEnd end;
    Cost costs[MAX_STOPS * MAX_STOPS];
} Problem;

static Cost *
leg(Problem *problem, uint32_t from, uint32_t to)
{
    return &problem->costs[from * problem->count + to];
}

static Cost
closing_cost(Problem *problem, uint32_t last)
{
    if (problem->end == END_AT_LAST)
        return last == problem->count - 1 ? 0 : INFINITE_COST;
    return problem->end == END_AT_FIRST && last != 0 ? *leg(problem, last, 0) : 0;
}

/* NOLINTBEGIN(misc-no-recursion): no deeper than there are stops */
static Cost
best_from(Problem *problem, uint32_t at, uint32_t left, Cost spent, Cost best)
{
    if (left == 0)
        return cost_min(spent + closing_cost(problem, at), best);
    for (uint32_t next = 1; next < problem->count; next++)
    {
        if ((left >> next & 1) && spent + *leg(problem, at, next) < best)
            best = best_from(problem, next, left & ~(1U << next), spent + *leg(problem, at, next),
                             best);
    }
    return best;
}
/* NOLINTEND(misc-no-recursion) */

/* Checks that the order has each stop once. */
static Cost
solve(Problem *problem, uint32_t *order)
{
    bool is_visited[MAX_STOPS] = {true};
    TestHost host;
    Cost cost = 0;

    host_begin(&host, SIZE_MAX);
    CHECK(tour_order(&host.task, problem->costs, problem->count, problem->end, order));
    host_end(&host);
    CHECK(order[0] == 0 &&
          (problem->end != END_AT_LAST || order[problem->count - 1] == problem->count - 1));
    for (uint32_t i = 1; i < problem->count; i++)
    {
        CHECK(order[i] < problem->count && !is_visited[order[i]]);
        is_visited[order[i]] = true;
        cost += *leg(problem, order[i - 1], order[i]);
    }
    return cost + closing_cost(problem, order[problem->count - 1]);
}

static Problem *
problem_draw(Random *random, uint32_t count, uint32_t least, uint32_t range)
{
    Problem *problem = harness_alloc(1, sizeof(Problem));

    problem->count = count;
    problem->end = random_below(random, 3);
    for (uint32_t i = 0; i < count * count; i++)
        problem->costs[i] = least + random_below(random, range);
    return problem;
}

TEST(a_short_tour_is_the_best_of_all)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 600);)
    {
        Random random = random_from(seed);
        Problem *problem = problem_draw(&random, 1 + seed % MAX_EXACT_STOPS, 0, 60);
        uint32_t order[MAX_EXACT_STOPS];

        for (uint32_t i = 0; seed % 5 == 0 && i < problem->count * problem->count; i++)
            problem->costs[i] = random_one_in(&random, 3) ? INFINITE_COST : problem->costs[i];
        CHECK(solve(problem, order) ==
              best_from(problem, 0, (1U << problem->count) - 2, 0, INFINITE_COST));
        free(problem);
    }
}

/* The first stop stays first, and the last last. */
static void
shuffle(Random *random, uint32_t *stops, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
    {
        uint32_t other = i > 0 && i + 1 < count ? 1 + random_below(random, i) : i;

        stops[i] = other < i ? stops[other] : i;
        stops[other] = i;
    }
}

/* A toll at each stop changes no tour's rank, but leads a greedy choice astray. */
TEST(a_long_tour_finds_a_hidden_order_and_the_same_each_time)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 30);)
    {
        Random random = random_from(seed);
        uint32_t count = MAX_EXACT_STOPS + 1 + (seed < 5 ? seed - 1 : random_below(&random, 100));
        Problem *problem = problem_draw(&random, count, 20, 200);
        uint32_t hidden[MAX_STOPS];
        uint32_t orders[2][MAX_STOPS];

        shuffle(&random, hidden, count);
        for (uint32_t i = 0; i < count; i++)
            *leg(problem, hidden[i], hidden[(i + 1) % count]) = 19;
        for (uint32_t to = 0; to < count; to++)
        {
            Cost toll = random_below(&random, 1000) - 300.0;

            for (uint32_t from = 0; from < count; from++)
                *leg(problem, from, to) += toll;
        }
        CHECK(solve(problem, orders[0]) == solve(problem, orders[1]));
        for (uint32_t i = 0; i < count; i++)
            CHECK(orders[0][i] == hidden[i] && orders[1][i] == hidden[i]);
        free(problem);
    }
}

/* Places on a plane, each with a dozen stops, as a street has its parcels */
TEST(repeated_stops_make_a_tour_no_longer)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 6);)
    {
        Random random = random_from(seed);
        Problem *problems[] = {problem_draw(&random, 10, 0, 1), problem_draw(&random, 120, 0, 1)};
        uint32_t order[MAX_STOPS];
        Cost places[10][2];

        for (int i = 0; i < 20; i++)
            places[i / 2][i % 2] = random_below(&random, 1000);
        for (int p = 0; p < 2; p++)
        {
            problems[p]->end = END_AT_FIRST;
            for (uint32_t i = 0; i < problems[p]->count * problems[p]->count; i++)
            {
                const Cost *from = places[i / problems[p]->count % 10];
                const Cost *to = places[i % 10];

                problems[p]->costs[i] = ceil(hypot(from[0] - to[0], from[1] - to[1]));
            }
        }
        CHECK(solve(problems[1], order) == solve(problems[0], order));
        free(problems[0]);
        free(problems[1]);
    }
}

/* As down a river: a stop reaches only those of its own part and of later ones. */
TEST(an_open_tour_takes_one_way_parts_in_their_order)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 20);)
    {
        Random random = random_from(seed);
        uint32_t count = 20 + random_below(&random, 40);
        uint32_t part = 1 + random_below(&random, 5);
        Problem *problem = problem_draw(&random, count, 0, 100);
        uint32_t stops[MAX_STOPS];

        problem->end = seed % 2 ? END_AT_LAST : END_ANYWHERE;
        shuffle(&random, stops, count);
        for (uint32_t i = 0; i < count * count; i++)
        {
            if (i / count / part > i % count / part)
                *leg(problem, stops[i / count], stops[i % count]) = INFINITE_COST;
        }
        CHECK(isfinite(solve(problem, stops)));
        free(problem);
    }
}

TEST(a_tour_fails_cleanly)
{
    Random random = random_from(1);

    for (uint32_t count = 8; count <= 16; count += 8)
    {
        Problem *problem = problem_draw(&random, count, 0, 100);
        uint32_t order[MAX_STOPS];

        for (uint64_t moment = 1, successes = 0; successes < 2; moment += 1 + moment / 16)
        {
            successes = 0;
            for (int kind = 0; kind < 2; kind++)
            {
                TestHost host;

                host_begin(&host, SIZE_MAX);
                *(kind == 0 ? &host.failing_allocation : &host.stopping_call) = moment;
                CHECK(tour_order(&host.task, problem->costs, count, problem->end, order) ==
                      task_ok(&host.task));
                successes += task_ok(&host.task);
                host_end(&host);
            }
        }
        free(problem);
    }
}
