#include "queries.h"

#include <stdio.h>

#include "engine/queries/audit.h"
#include "engine/queries/matrix.h"

#define ROUNDS 5

/* A round of random pairs lasts about so long, unless it runs out of them. */
#define ROUND_SECONDS 0.3
#define FEW_PAIRS 200

#define MATRIX_SIDE 1000

typedef enum Work
{
    FIND,
    UNPACK,
    CHECK_ROUTE
} Work;

/* One serves all queries, as in the server. */
static Route route;

/* Returns the mean seconds. */
static double
run_pairs(Finder finder, Search *search, PairList list, Work work)
{
    double started = now();

    for (const Pair *pair = list.pairs; pair < list.pairs + list.count; pair++)
    {
        finder_find_pair(finder, search, pair->start, pair->end);
        require_cost(search->cost, pair->cost);
        if (work == FIND || pair->cost == INFINITE_COST)
            continue;
        finder_unpack(finder, search, &route);
        if (work == CHECK_ROUTE)
            require(audit_is_path(&route, pair->end, 0, pair->cost), "a route is broken");
    }
    require(task_ok(search->task), "a search failed");
    return (now() - started) / list.count;
}

static PairList
first_pairs(PairList list, double count)
{
    return (PairList){(uint32_t) fmin(list.count, fmax(count, FEW_PAIRS)), list.pairs};
}

/* Returns the pairs that a round took.  Routes are checked apart, since that takes time too. */
static PairList
time_random_pairs(Finder finder, Search *search, PairList list, Work work, const char *measure)
{
    double times[ROUNDS];

    list = first_pairs(list, ROUND_SECONDS / run_pairs(finder, search, first_pairs(list, 0), work));
    if (work == UNPACK)
        run_pairs(finder, search, list, CHECK_ROUTE);
    for (int round = 0; round < ROUNDS; round++)
        times[round] = run_pairs(finder, search, list, work);
    report(finder.method->name, measure, median(times, ROUNDS));
    return list;
}

/* The groups are small, so each round starts with random pairs that drive them from the cache. */
static void
time_ranks(Finder finder, Search *search, const PairList *groups, PairList random)
{
    double times[PAIR_GROUPS][ROUNDS];

    for (int round = 0; round < ROUNDS; round++)
    {
        for (int group = 0; group < PAIR_GROUPS; group++)
            times[group][round] =
                run_pairs(finder, search, group == RANDOM_GROUP ? random : groups[group], FIND);
    }
    for (int group = RANDOM_GROUP + 1; group < PAIR_GROUPS; group++)
    {
        char measure[20];

        (void) snprintf(measure, sizeof(measure), "rank %d", group);
        if (groups[group].count > 0)
            report(finder.method->name, measure, median(times[group], ROUNDS));
    }
}

static double
fill_matrix(Finder finder, Search *search, const Vertex *from, const Vertex *to, uint32_t count,
            Cost *cells)
{
    double started = now();
    TerminalSet starts;
    TerminalSet ends;
    Matrix matrix;
    Task task;

    rig_begin_task(&task, 1);
    require(terminals_of_vertices(&task, finder.graph, FORWARD, from, count, &starts) &&
                terminals_of_vertices(&task, finder.graph, BACKWARD, to, count, &ends) &&
                matrix_begin(&matrix, &task, finder, search, starts, ends, 0),
            "out of memory");
    for (size_t row = 0; row < starts.count; row++)
    {
        const Cost *costs = matrix_next_row(&matrix);

        require(costs != NULL, "a search failed");
        memcpy(cells + row * ends.count, costs, ends.count * sizeof(Cost));
    }
    task_end(&task);
    return now() - started;
}

/* Every cell is compared with a query of its own. */
void
queries_time_matrix(Task *task, Finder finder, Search *search, PairList list)
{
    uint32_t side = MIN_OF(list.count, MATRIX_SIDE);
    Cost *cells = task_alloc(task, side, side * sizeof(Cost));
    Vertex starts[MATRIX_SIDE];
    Vertex ends[MATRIX_SIDE];
    double times[ROUNDS];

    require(cells != NULL, "out of memory");
    for (uint32_t i = 0; i < side; i++)
    {
        starts[i] = list.pairs[i].start;
        ends[i] = list.pairs[i].end;
    }
    for (int round = 0; round < ROUNDS; round++)
        times[round] = fill_matrix(finder, search, starts, ends, side, cells);
    for (uint32_t i = 0; i < side * side; i++)
        run_pairs(finder, search,
                  (PairList){1, &(Pair){starts[i / side], ends[i % side], cells[i]}}, FIND);
    report(finder.method->name, "matrix", median(times, ROUNDS));
}

void
queries_time_pairs(Finder finder, Search *search, const PairList groups[PAIR_GROUPS])
{
    PairList random = groups[RANDOM_GROUP];

    route = route_empty(search->task);
    time_ranks(finder, search, groups, time_random_pairs(finder, search, random, FIND, "cost"));
    time_random_pairs(finder, search, random, UNPACK, "cost and path");
}
