#include "rig.h"

#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "engine/graph/graph_builder.h"

#define CACHE_LINE 64

/* A build is not repeated once its rounds have taken so many seconds. */
#define PATIENCE 30

static size_t memory_used;
static size_t peak_memory;

static void *
allocate(Host *host, size_t size, bool zeroed)
{
    void *memory = zeroed ? calloc(1, size) : malloc(size);

    (void) host;
    memory_used += malloc_usable_size(memory);
    peak_memory = MAX_OF(peak_memory, memory_used);
    return memory;
}

static void
release(Host *host, void *memory, size_t size)
{
    (void) host;
    (void) size;
    memory_used -= malloc_usable_size(memory);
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

void
rig_begin_task(Task *task, uint32_t threads)
{
    static Host host = {allocate, release, proceed};

    task_begin(task, &host, SIZE_MAX);
    task->thread_limit = threads;
}

void
quit(const char *complaint)
{
    (void) fprintf(stderr, "bench-engine: %s\n", complaint);
    exit(EXIT_FAILURE);
}

double
now(void)
{
    struct timespec time;

    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double) time.tv_sec + (double) time.tv_nsec / 1e9;
}

static int
compare_values(const void *left, const void *right)
{
    return COMPARE(*(const double *) left, *(const double *) right);
}

double
median(double *values, int count)
{
    qsort(values, count, sizeof(double), compare_values);
    return values[count / 2];
}

void
report(const char *subject, const char *measure, double value)
{
    printf("%s\t%s\t%.9g\n", subject, measure, value);
}

void
rig_read_graph(Task *task, const char *path, Graph *graph)
{
    FILE *file = fopen(path, "r");
    GraphBuilder builder;
    char line[200];
    Image image;

    require(file != NULL, "the arcs cannot be read");
    graph_builder_begin(&builder, task, true);
    for (int64_t id = 0; fgets(line, sizeof(line), file) != NULL; id++)
    {
        Edge edge = {.id = id, .cost[BACKWARD] = INFINITE_COST};
        char *rest;

        edge.source = strtoll(line, &rest, 10);
        edge.target = strtoll(rest, &rest, 10);
        edge.cost[FORWARD] = strtod(rest, &rest);
        require(*rest == '\n' && !isnan(edge.cost[FORWARD]), "a line is no arc");
        graph_builder_add(&builder, &edge);
    }
    require(fclose(file) == 0, "the arcs cannot be read");
    require(graph_builder_finish(&builder, &image) && graph_attach(graph, image_split(image)),
            "out of memory");
}

void
rig_add_turns(Task *task, const Graph *roads, StateSpace *space)
{
    RuleSet rules = {0};
    Image image;

    for (Vertex junction = 0; junction < roads->vertex_count; junction++)
    {
        int64_t path[] = {-1, -1};

        for_each_in (in, graph_arcs(roads, BACKWARD, junction))
        {
            for_each_in (out, graph_arcs(roads, FORWARD, junction))
            {
                path[0] = out->head != in->head ? roads->edge_ids[in->id] : path[0];
                path[1] = out->head != in->head ? roads->edge_ids[out->id] : path[1];
            }
        }
        if (mix_bits(junction) % 50 == 0 && path[0] >= 0)
            rules_add(&rules, task, (Rule){.cost = INFINITE_COST, .length = 2, .sign = 1}, path);
    }
    require(expansion_build(task, roads, (TurnPolicy){U_TURNS_DEAD_ENDS, 0}, &rules, &image) &&
                image_attach(&states_image_kind, space, NULL, image_split(image)),
            "out of memory");
}

/* A mapped image starts on a cache line, and so does this copy. */
static Image
aligned_copy(Task *task, Image image)
{
    char *memory = task_alloc(task, image.size + CACHE_LINE, 1);

    require(memory != NULL, "out of memory");
    memory += CACHE_LINE - (uintptr_t) memory % CACHE_LINE;
    return (Image){memcpy(memory, image.bytes, image.size), image.size};
}

Built
rig_build(Task *task, const Method *method, BuildInput input, int rounds)
{
    const Graph *graph = input.graph;
    void *view = task_alloc(task, 1, method->image.view_size);
    Built built = {.finder = {method, view, graph}};
    double times[MAX_ROUNDS] = {0};
    double first_started = now();

    require(!method_needs_points(method, &input), "that method needs coordinates");
    for (int round = 0; round < rounds && method->build != NULL; round++)
    {
        size_t before = peak_memory = memory_used;
        double started = now();
        Task build;
        Image image;

        rig_begin_task(&build, task->thread_limit);
        require(method_build(method, &build, &input, &image), "the build failed");
        times[round] = now() - started;
        if (now() - first_started > PATIENCE)
            rounds = round + 1;
        built.size = image.size;
        built.peak_memory = peak_memory - before;
        if (round == rounds - 1)
            require(
                image_attach(&method->image, view, graph, image_split(aligned_copy(task, image))) &&
                    method->image.check(view, graph),
                "the index is unsound");
        task_end(&build);
    }
    built.seconds = median(times, rounds);
    return built;
}

void
rig_init_search(Task *task, Finder finder, Search *search)
{
    require(search_init(search, task, method_extent(finder.method, finder.view, finder.graph)),
            "out of memory");
}
