/*
 * Usage: bench-engine customize THREADS
 *        bench-engine reach METHOD VERTEX
 *
 * Reads arcs from standard input, a line "source target cost" for each.  Prints the median seconds
 * of several rounds, and for "reach" also the vertices settled, those reached, and their total
 * cost.
 */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "engine/cch/cch.h"
#include "engine/cch/customize.h"
#include "engine/core/graph_builder.h"
#include "engine/many/reach.h"

#define ROUNDS 9

static void *
allocate(Host *host, size_t size, bool zeroed)
{
    (void) host;
    return zeroed ? calloc(1, size) : malloc(size);
}

static void
release(Host *host, void *memory)
{
    (void) host;
    free(memory);
}

static bool
proceed(Host *host, const char *phase, double done)
{
    (void) host;
    (void) phase;
    (void) done;
    return true;
}

static void
require(bool condition, const char *complaint)
{
    if (condition)
        return;
    (void) fprintf(stderr, "bench-engine: %s\n", complaint);
    exit(EXIT_FAILURE);
}

static double
now(void)
{
    struct timespec time;

    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double) time.tv_sec + (double) time.tv_nsec / 1e9;
}

static int
compare_times(const void *left, const void *right)
{
    return COMPARE(*(const double *) left, *(const double *) right);
}

static double
median(double *times)
{
    qsort(times, ROUNDS, sizeof(double), compare_times);
    return times[ROUNDS / 2];
}

static void
read_graph(Task *task, Graph *graph)
{
    GraphBuilder builder;
    char line[200];
    Image image;

    graph_builder_begin(&builder, task, true);
    for (int64_t id = 0; fgets(line, sizeof(line), stdin) != NULL; id++)
    {
        Edge edge = {.id = id, .cost[BACKWARD] = INFINITE_COST};
        char *rest;

        edge.source = strtoll(line, &rest, 10);
        edge.target = strtoll(rest, &rest, 10);
        edge.cost[FORWARD] = strtod(rest, &rest);
        require(*rest == '\n' && !isnan(edge.cost[FORWARD]), "a line is no arc");
        graph_builder_add(&builder, &edge);
    }
    require(graph_builder_finish(&builder, &image) && graph_attach(graph, image), "out of memory");
}

static void *
build_index(Task *task, const Method *method, const Graph *graph)
{
    BuildInput input = method_default_input(method, graph);
    void *view = task_alloc(task, 1, method->view_size);
    Image image;

    require(!method_needs_points(method, &input), "that method needs coordinates");
    require(method->build == NULL || (method_build(method, task, &input, &image) &&
                                      method_attach(method, view, graph, image)),
            "the build failed");
    return view;
}

static void
time_customization(Task *task, const Graph *graph, uint32_t threads)
{
    const Metric *built = build_index(task, &cch_method, graph);
    double times[ROUNDS];

    task->thread_limit = threads;
    for (int round = 0; round < ROUNDS; round++)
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
    printf("%g\n", median(times));
}

static void
time_reach(Task *task, const Graph *graph, const Method *method, Vertex start)
{
    Finder finder = {method, build_index(task, method, graph), graph};
    Origin origin = {start, 0};
    Reach reach = {&origin, 1, FORWARD, .limit = INFINITE_COST};
    double times[ROUNDS];
    Cost total = 0;
    Search search;

    require(start != NO_VERTEX, "there is no such vertex");
    require(search_init(&search, task, method_extent(method, finder.view, graph)), "out of memory");
    for (int round = 0; round < ROUNDS; round++)
    {
        double started = now();

        require(reach_find(&reach, finder, &search), "the search failed");
        times[round] = now() - started;
    }
    for (uint32_t i = 0; i < reach.count; i++)
        total += reach_get(&reach, i).cost;
    printf("%g %llu %u %.17g\n", median(times), (unsigned long long) search.settled, reach.count,
           total);
}

int
main(int argc, char **argv)
{
    bool customizes = argc == 3 && strcmp(argv[1], "customize") == 0;
    bool reaches = argc == 4 && strcmp(argv[1], "reach") == 0 && method_lookup(argv[2]) >= 0;
    Host host = {allocate, release, proceed};
    Task task;
    Graph graph;

    require(customizes || reaches, "expected \"customize THREADS\" or \"reach METHOD VERTEX\"");
    task_begin(&task, &host, SIZE_MAX);
    read_graph(&task, &graph);
    if (customizes)
        time_customization(&task, &graph, (uint32_t) strtoul(argv[2], NULL, 10));
    else
        time_reach(&task, &graph, methods[method_lookup(argv[2])],
                   graph_find_vertex(&graph, strtoll(argv[3], NULL, 10)));
    task_end(&task);
    return EXIT_SUCCESS;
}
