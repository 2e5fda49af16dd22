/*
 * Queries fail cleanly when memory runs out or they are told to stop, and the
 * workspace serves the next one.
 */
#include <inttypes.h>
#include <stdlib.h>

#include "engine/queries/edge_point.h"
#include "engine/queries/matrix.h"
#include "engine/queries/reach.h"
#include "generate.h"
#include "harness.h"
#include "options.h"
#include "scene.h"
#include "trial.h"

/* No loop may run over this many vertices without asking the host whether to go on. */
#define LONG_CHAIN 4200

/* A query is stopped at this many first and last calls, and at about as many in between. */
#define STOPS_PER_STRETCH 3

#define FEW_ENDS 2
#define MANY_ENDS 34

typedef struct Query
{
    Finder finder;
    Search *search;
    Vertex vertices[MANY_ENDS];
    Origin origins[MANY_ENDS];
    Terminal terminals[MANY_ENDS];
    Cost digest; /* of the answer */
} Query;

/* False if it has failed. */
typedef bool Question(Query *query);

static TerminalSet
first_vertices(Query *query, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
    {
        query->origins[i] = (Origin){query->vertices[i], 0};
        query->terminals[i] = (Terminal){1, .origins = &query->origins[i]};
    }
    return (TerminalSet){count, query->terminals};
}

static void
digest(Query *query, Cost cost)
{
    query->digest += isfinite(cost) ? cost : -1;
}

static bool
ask_matrix(Query *query, uint32_t rows, uint32_t columns)
{
    Matrix matrix;

    if (!matrix_begin(&matrix, query->search->task, query->finder, query->search,
                      first_vertices(query, rows), first_vertices(query, columns), SIZE_MAX))
        return false;
    for (uint32_t i = 0; i < rows; i++)
    {
        const Cost *costs = matrix_next_row(&matrix);

        if (costs == NULL)
            return false;
        for (uint32_t j = 0; j < columns; j++)
            digest(query, costs[j]);
    }
    return true;
}

static bool
ask_square(Query *query)
{
    return ask_matrix(query, FEW_ENDS, FEW_ENDS);
}

static bool
ask_row(Query *query)
{
    return ask_matrix(query, 1, MANY_ENDS);
}

static bool
ask_column(Query *query)
{
    return ask_matrix(query, MANY_ENDS, 1);
}

static bool
ask_nearest(Query *query)
{
    const Cost *costs =
        matrix_nearest(query->search->task, query->finder, query->search,
                       first_vertices(query, 1).terminals[0], first_vertices(query, FEW_ENDS), 2);

    for (uint32_t i = 0; costs != NULL && i < FEW_ENDS; i++)
        digest(query, costs[i]);
    return costs != NULL;
}

static bool
ask_reach(Query *query)
{
    Origin origin = {query->vertices[0], 0};
    Reach reach = {&origin, 1, FORWARD, .limit = INFINITE_COST};

    if (!reach_find(&reach, query->finder, query->search))
        return false;
    for (uint32_t i = 0; i < reach.count; i++)
        digest(query, reach.reached[i].cost);
    return true;
}

static bool
ask_edge_route(Query *query)
{
    const Vertex *v = query->vertices;
    EdgePoint start = {1, {v[0], v[2]}, {1e6, 1e6}, .fraction = 0.25};
    EdgePoint end = {2, {v[1], v[1]}, {1, 1}, .fraction = 0.5};
    EdgeRoute way;

    if (!fixture_edge_route(query->finder, query->search, &start, &end, &way))
        return false;
    digest(query, way.cost);
    return true;
}

static bool
ask_selection_of_all(Query *query)
{
    static Origin all[LONG_CHAIN];
    UpwardGraph upward = query->finder.method->upward(query->finder.view);
    Phast phast;

    for (Vertex v = 0; v < LONG_CHAIN; v++)
        all[v].vertex = v;
    return phast_init_for_goals(&phast, query->search->task, &upward,
                                (TerminalSet){1, &(Terminal){LONG_CHAIN, .origins = all}});
}

typedef struct Outcome
{
    TaskStatus status;
    uint64_t allocations;
    uint64_t calls;
    Cost digest;
} Outcome;

/*
 * In a new workspace, which has to grow.  After a failure, the digest is that of asking it again.
 */
static Outcome
ask(Question *question, Query query, uint64_t failing_allocation, uint64_t stopping_call)
{
    Finder finder = query.finder;
    Workspace workspace;
    TestHost *host = &workspace.host;
    Outcome outcome;
    bool answered;

    workspace_begin(&workspace, method_extent(finder.method, finder.view, finder.graph));
    query.search = &workspace.search;
    host->allocations = 0;
    host->failing_allocation = failing_allocation;
    host->stopping_call = stopping_call;
    answered = question(&query);
    CHECK(answered == task_ok(&host->task));
    outcome = (Outcome){host->task.status, host->allocations, host->calls, query.digest};

    if (!answered)
    {
        host->failing_allocation = host->stopping_call = 0;
        host->task.status = TASK_OK;
        query.digest = 0;
        CHECK(question(&query));
        outcome.digest = query.digest;
    }
    workspace_end(&workspace);
    return outcome;
}

/* Returns how often the host is asked when all goes well. */
static uint64_t
sabotage(Question *question, Query query)
{
    Outcome sound = ask(question, query, 0, 0);
    uint64_t stride = sound.calls / STOPS_PER_STRETCH + 1;
    Outcome outcome;

    CHECK(sound.status == TASK_OK);
    for (uint64_t n = 1; n <= sound.allocations; n++)
    {
        scene_note(NOTE_QUERY, "allocation %" PRIu64 " fails", n);
        outcome = ask(question, query, n, 0);
        CHECK(outcome.status == TASK_NO_MEMORY && outcome.digest == sound.digest);
    }
    for (uint64_t call = 1; call <= sound.calls; call++)
    {
        if (call > STOPS_PER_STRETCH && call % stride != 0 &&
            sound.calls - call >= STOPS_PER_STRETCH)
            continue;
        scene_note(NOTE_QUERY, "the host says stop at call %" PRIu64, call);
        outcome = ask(question, query, 0, call);
        CHECK(outcome.status == TASK_STOPPED && outcome.calls == call &&
              outcome.digest == sound.digest);
    }
    return sound.calls;
}

static Question *const questions[] = {ask_square,  ask_row,   ask_column,
                                      ask_nearest, ask_reach, ask_edge_route};

static void
examine_failures(const Trial *trial)
{
    Query query = {.finder = trial->finder};

    for (uint32_t i = 0; i < MANY_ENDS; i++)
        query.vertices[i] = trial_vertex(trial, i == 1 ? trial->reference->vertex_count - 1 : i);
    for (size_t i = 0; i < LENGTH_OF(questions); i++)
        sabotage(questions[i], query);
}

TEST(small_queries_with_many_ends_fail_cleanly)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 3);)
    {
        Random random = random_from(seed);
        Network town = generate_town(&random, 7);

        trial_network(&town, examine_failures, &random);
        free(town.edges);
    }
}

/* The least options make the weakest index.  The second vertex is at the far end of the chain. */
TEST(long_queries_with_many_ends_ask_the_host_and_stop_when_told)
{
    Network chain = generate_chain(LONG_CHAIN);
    StoredGraph stored = stored_graph_make(&chain);

    for (int m = 0; m < method_count; m++)
    {
        Router router = router_make(methods[m], options_least(methods[m], &stored.graph));
        Query query = {.finder = router_finder(&router)};

        for (uint32_t i = 0; i < MANY_ENDS; i++)
            query.vertices[i] = graph_find_vertex(&stored.graph, i == 1 ? LONG_CHAIN - 1 : i);
        for (size_t i = 0; i < LENGTH_OF(questions); i++)
        {
            scene_note(NOTE_FAULT, "question %zu", i);
            CHECK(sabotage(questions[i], query) > 0 ||
                  (questions[i] == ask_edge_route && method_has_index(methods[m])));
        }
        if (method_is_hierarchy(methods[m]))
            CHECK(sabotage(ask_selection_of_all, query) > 0);
        router_free(&router);
    }
    stored_graph_free(&stored);
    free(chain.edges);
}
