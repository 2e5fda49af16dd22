/*
 * Usage: bench-engine ARCS draw
 *        bench-engine ARCS method NAME THREADS PAIRS [matrix]
 *        bench-engine ARCS customize THREADS [turns]
 *        bench-engine ARCS reach METHOD VERTEX
 *
 * ARCS is a file with a line "source target cost" for each arc.  "draw" prints a file of PAIRS, and
 * "method" a line "method, measure, value" for each figure, with tabs between.  The other two print
 * the median seconds, and "reach" also the vertices settled, those reached, and their total cost.
 */
#include <stdio.h>
#include <stdlib.h>

#include "engine/methods/cch/cch.h"
#include "engine/methods/cch/customize.h"
#include "engine/queries/reach.h"
#include "queries.h"

#define BUILD_ROUNDS 3

static void
time_method(Task *task, const Graph *graph, const Method *method, const char *path, bool has_matrix)
{
    Built built = rig_build(task, method, method_default_input(method, graph), BUILD_ROUNDS);
    PairList groups[PAIR_GROUPS];
    Search search;

    report(method->name, "vertices", graph->vertex_count);
    report(method->name, "build", built.seconds);
    report(method->name, "size", (double) built.size);
    report(method->name, "peak memory", (double) built.peak_memory);
    pairs_read(task, graph, path, groups);
    rig_init_search(task, built.finder, &search);
    queries_time_pairs(built.finder, &search, groups);
    if (has_matrix)
        queries_time_matrix(task, built.finder, &search, groups[RANDOM_GROUP]);
}

static void
time_customization(Task *task, const Graph *graph, uint32_t threads, bool has_turns)
{
    BuildInput input = method_default_input(&cch_method, graph);
    double times[MAX_ROUNDS];
    const Metric *built;
    StateSpace space;

    if (has_turns)
    {
        rig_add_turns(task, graph, &space);
        input.graph = graph = &space.states;
        input.space = &space;
    }
    built = rig_build(task, &cch_method, input, 1).finder.view;
    task->thread_limit = threads;
    for (int round = 0; round < MAX_ROUNDS; round++)
    {
        Metric metric = *built;
        double started = now();

        require(customize(task, graph, &metric), "the customization failed");
        times[round] = now() - started;
        require(memcmp(metric.costs, built->costs, metric.topology.arc_count * sizeof(CostPair)) ==
                    0, /* NOLINT(bugprone-suspicious-memory-comparison) */
                "the costs differ");
        task_free(task, (void *) metric.costs);
        task_free(task, (void *) metric.vias);
    }
    printf("%g\n", median(times, MAX_ROUNDS));
}

static void
time_reach(Task *task, const Graph *graph, const Method *method, Vertex start)
{
    Finder finder = rig_build(task, method, method_default_input(method, graph), 1).finder;
    Origin origin = {start, 0};
    Reach reach = {&origin, 1, FORWARD, .limit = INFINITE_COST};
    double times[MAX_ROUNDS];
    Cost total = 0;
    Search search;

    require(start != NO_VERTEX, "there is no such vertex");
    rig_init_search(task, finder, &search);
    for (int round = 0; round < MAX_ROUNDS; round++)
    {
        double started = now();

        require(reach_find(&reach, finder, &search), "the search failed");
        times[round] = now() - started;
    }
    for (uint32_t i = 0; i < reach.count; i++)
        total += reach.reached[i].cost;
    printf("%g %llu %u %.17g\n", median(times, MAX_ROUNDS), (unsigned long long) search.settled,
           reach.count, total);
}

static const Method *
method_named(const char *name)
{
    require(method_lookup(name) >= 0, "there is no such method");
    return methods[method_lookup(name)];
}

int
main(int argc, char **argv)
{
    const char *command = argc > 2 ? argv[2] : "";
    Task task;
    Graph graph;

    require(argc > 2, "expected a file of arcs and a command");
    rig_begin_task(&task, 1);
    rig_read_graph(&task, argv[1], &graph);
    if (strcmp(command, "draw") == 0 && argc == 3)
        pairs_draw(&task, &graph);
    else if (strcmp(command, "method") == 0 && (argc == 6 || argc == 7))
    {
        task.thread_limit = (uint32_t) strtoul(argv[4], NULL, 10);
        time_method(&task, &graph, method_named(argv[3]), argv[5], argc == 7);
    }
    else if (strcmp(command, "customize") == 0 && (argc == 4 || argc == 5))
        time_customization(&task, &graph, (uint32_t) strtoul(argv[3], NULL, 10), argc == 5);
    else if (strcmp(command, "reach") == 0 && argc == 5)
        time_reach(&task, &graph, method_named(argv[3]),
                   graph_find_vertex(&graph, strtoll(argv[4], NULL, 10)));
    else
        quit("there is no such command, or it takes other arguments");
    task_end(&task);
    return EXIT_SUCCESS;
}
