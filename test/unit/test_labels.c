/*
 * What is particular to hub labels.  Unpacking a route searches the hierarchy and finds its cost
 * anew, so these tests look at what find() says, with each instruction set.
 */
#include <stdlib.h>
#include <string.h>

#include "engine/methods/ch/hierarchy.h"
#include "engine/methods/labels/hubs.h"
#include "engine/methods/labels/labels.h"
#include "engine/queries/matrix.h"
#include "generate.h"
#include "harness.h"
#include "options.h"
#include "scene.h"
#include "verify.h"

/* A graph needs so many vertices to have all top hubs. */
#define FULL_TOP_SIZE (MAX_TOP_HUBS * MAX_TOP_HUBS / 4)

typedef struct Subject
{
    Network network;
    StoredGraph stored;
    Reference reference;
    Router router;
    Workspace workspace;
    Hierarchy hierarchy;
    Hubs hubs;
} Subject;

/* Takes over the network.  Without `random`, the options are the default ones. */
static void
subject_begin(Subject *subject, Network network, Random *random)
{
    const Method *method = &labels_method;
    const Graph *graph = &subject->stored.graph;
    ImageReader reader;

    subject->network = network;
    subject->stored = stored_graph_make(&subject->network);
    subject->reference = reference_make(&subject->network);
    subject->router = router_make(method, random != NULL ? options_draw(method, graph, random)
                                                         : options_default(method, graph));
    workspace_begin(&subject->workspace, graph->vertex_count);

    reader = image_open(image_split(subject->router.image));
    hierarchy_read(&subject->hierarchy, graph, &reader);
    hubs_read(&subject->hubs, graph->vertex_count, &reader);
    CHECK(image_exhausted(&reader));
}

static void
subject_end(Subject *subject)
{
    workspace_end(&subject->workspace);
    router_free(&subject->router);
    reference_free(&subject->reference);
    stored_graph_free(&subject->stored);
    free(subject->network.edges);
}

/* At a position of the reference */
static Vertex
vertex_at(const Subject *subject, size_t position)
{
    return graph_find_vertex(&subject->stored.graph, subject->reference.ids[position]);
}

static void
check_cost(Subject *subject, size_t from, size_t to)
{
    const Graph *graph = &subject->stored.graph;
    Search *search = &subject->workspace.search;
    Vertex start = vertex_at(subject, from);
    Vertex end = vertex_at(subject, to);
    double expected = reference_distance(&subject->reference, from, to);

    for (SimdLevel simd = SIMD_PORTABLE; simd <= simd_best_level(); simd++)
    {
        Cost cost;

        search->task->simd = simd;
        CHECK(
            finder_find_pair((Finder){&labels_method, subject->router.view, subject->router.graph},
                             search, start, end));
        cost = graph_own_distance(graph, start, end, search->cost);
        CHECK_THAT(reference_agrees(&subject->reference, cost, expected),
                   "at vector level %d, vertex %u to %u costs %.17g, not %.17g", simd, start, end,
                   cost, expected);
    }
}

/* From about so many starts, evenly spread, to every end */
static void
check_costs(Subject *subject, size_t starts)
{
    size_t count = subject->reference.vertex_count;

    for (size_t from = 0; from < count; from += 1 + (count - 1) / starts)
    {
        for (size_t to = 0; to < count; to++)
            check_cost(subject, from, to);
    }
}

static bool
has_core(const Subject *subject)
{
    return *subject->hierarchy.core_start < subject->stored.graph.vertex_count;
}

TEST(labels_match_the_reference_with_each_instruction_set)
{
    bool seen[2][2][2] = {0}; /* by narrowness, symmetry and core */

    for (uint64_t seed = 0; harness_next_seed(&seed, 600);)
    {
        Random random = random_from(seed);
        Subject subject;

        subject_begin(&subject, generate_network(&random, seed % 10 == 0 ? 300 : 40), &random);
        check_costs(&subject, 20);
        seen[*subject.hubs.is_narrow][graph_is_symmetric(&subject.stored.graph)]
            [has_core(&subject)] = true;
        subject_end(&subject);
    }
    CHECK_THAT(memchr(seen, false, sizeof(seen)) == NULL, "some kind of labels was never made");
}

TEST(labels_match_the_reference_with_negative_costs)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 100);)
    {
        Random random = random_from(seed);
        Network network = generate_whole(&random, 60);
        Subject subject;

        generate_tilt(&network, random_word(&random));
        subject_begin(&subject, network, &random);
        check_costs(&subject, 10);
        subject_end(&subject);
    }
}

/* Their ids are above those of a town.  They cost little to label, and rank lowest. */
static void
add_lone_vertices(Network *network, uint32_t count)
{
    network->edges = realloc(network->edges, (network->edge_count + count / 2) * sizeof(Edge));
    CHECK(network->edges != NULL);
    for (int64_t id = INT32_MAX; id < (int64_t) INT32_MAX + count; id += 2)
        network->edges[network->edge_count++] = (Edge){id, id, id + 1, {CLOSED, CLOSED}};
}

/* Makes ways there and back differ, and closes some. */
static void
skew(Network *network, Random *random)
{
    for (size_t row = 0; row < network->edge_count; row++)
        network->edges[row].cost[BACKWARD] =
            random_one_in(random, 8) ? CLOSED : random_below(random, 1000);
}

static void
scale(Network *network, Cost factor)
{
    for (size_t row = 0; row < network->edge_count; row++)
    {
        network->edges[row].cost[FORWARD] *= factor;
        network->edges[row].cost[BACKWARD] *= factor;
    }
}

TEST(labels_match_the_reference_with_every_word_of_top_hubs)
{
    const uint32_t side = 30;

    for (uint64_t seed = 0; harness_next_seed(&seed, 4);)
    {
        Random random = random_from(seed);
        Network town = generate_town(&random, side);
        bool narrow = seed % 2;
        uint32_t reaching_last_word = 0;
        Subject subject;

        if (seed > 2)
            skew(&town, &random);
        scale(&town, narrow ? 1 : 0.1);
        add_lone_vertices(&town, FULL_TOP_SIZE);
        subject_begin(&subject, town, NULL);
        CHECK(*subject.hubs.is_narrow == narrow);
        for (uint32_t from = 0; from < side * side; from += 17)
        {
            const HubLabel *label =
                label_of(&subject.hubs.stores[FORWARD], vertex_at(&subject, from));

            reaching_last_word += label->top[TOP_WORDS - 1] != 0 && label->other_count > 0;
            for (uint32_t to = 0; to <= side * side; to++)
                check_cost(&subject, from, to);
        }
        CHECK(reaching_last_word > 0);
        subject_end(&subject);
    }
}

/* Random graphs have no small separators, so their labels are long. */
TEST(labels_match_the_reference_with_many_blocks_of_other_hubs)
{
    uint32_t longest = 0;

    for (uint64_t seed = 0; harness_next_seed(&seed, COST_KIND_COUNT);)
    {
        Random random = random_from(seed);
        Network network = generate_with_costs(&random, SHAPE_SPARSE, 700, seed % COST_KIND_COUNT);
        Subject subject;

        subject_begin(&subject, network, NULL);
        check_costs(&subject, 20);
        for (Vertex v = 0; v < subject.stored.graph.vertex_count; v++)
            longest = MAX_OF(longest, label_of(&subject.hubs.stores[FORWARD], v)->other_count);
        subject_end(&subject);
    }
    CHECK(longest > 3 * BLOCK_HUBS);
}

/* The centre of a star is the one hub of its leaves, so their distances are twice the cost. */
TEST(costs_are_narrow_up_to_the_last_that_fits)
{
    static const Cost costs[] = {0,      NARROW_LIMIT - 1.0, NARROW_LIMIT, NARROW_INFINITY,
                                 0x1p31, 0x1p32 - 1,         0x1p32,       0x1p32 + 1,
                                 0.5};
    const uint32_t leaves = 20;

    for (size_t i = 0; i < 2 * LENGTH_OF(costs); i++)
    {
        Cost cost = costs[i / 2];
        Network star = {true, leaves, .edges = harness_alloc(leaves, sizeof(Edge))};
        Subject subject;

        for (uint32_t leaf = 0; leaf < leaves; leaf++)
            star.edges[leaf] = (Edge){leaf, leaves, leaf, {cost, i % 2 ? cost : 1}};
        add_lone_vertices(&star, 2);
        subject_begin(&subject, star, NULL);
        CHECK_THAT(*subject.hubs.is_narrow == (cost == floor(cost) && cost < NARROW_LIMIT),
                   "a cost of %.17g has the wrong width", cost);
        check_costs(&subject, SIZE_MAX);
        subject_end(&subject);
    }
}

/* Every arc would fit, and some hub is too far away sooner or later, or never. */
TEST(labels_start_over_when_a_sum_is_too_large_to_be_narrow)
{
    bool seen[2] = {0}; /* by narrowness */

    for (uint64_t seed = 0; harness_next_seed(&seed, 120);)
    {
        Random random = random_from(seed);
        Network town = generate_town(&random, 3 + random_below(&random, 8));
        Subject subject;

        if (seed % 2 == 0)
            skew(&town, &random);
        scale(&town, floor(NARROW_LIMIT / (1001.0 + random_below(&random, 6000))));
        subject_begin(&subject, town, &random);
        check_costs(&subject, 20);
        seen[*subject.hubs.is_narrow] = true;
        subject_end(&subject);
    }
    CHECK(seen[false] && seen[true]);
}

/* If equal vertices were ranked along the road, each would have all later ones for hubs. */
TEST(labels_of_a_core_with_equal_degrees_are_short)
{
    const uint32_t length = 500;
    Network chain = generate_chain(length);
    StoredGraph stored = stored_graph_make(&chain);
    BuildInput input = options_default(&labels_method, &stored.graph);
    Workspace workspace;
    Router router;

    options_set(&labels_method, &input, "core_degree", 1);
    router = router_make(&labels_method, options_noted(&labels_method, input));
    CHECK(labels_method.upward(router.view).core_start == 0);
    workspace_begin(&workspace, length);
    for (Vertex v = 0; v < length; v++)
    {
        CHECK(router_query(&router, &workspace.search, v, length - 1 - v));
        CHECK(workspace.search.settled <= 8 * log2(length));
    }
    workspace_end(&workspace);
    router_free(&router);
    stored_graph_free(&stored);
    free(chain.edges);
}

/* As byway.search_space() reads them */
static uint64_t
count_recalled(const Subject *subject, Direction side, Vertex origin)
{
    const Search *search = &subject->workspace.search;
    const Frontier *frontier = &search->frontiers[side];
    const Graph *graph = &subject->stored.graph;
    uint64_t count = 0;

    for (uint32_t i = 0; i < frontier->reached_count; i++)
    {
        Vertex rank = frontier->reached[i];
        Vertex vertex = origin;

        if (!frontier_is_settled(frontier, rank))
            continue;
        if (search_parent(search, side, rank) != NO_VERTEX)
        {
            ArcId arc_id = labels_method.arrival(subject->router.view, graph, search, side, rank);

            vertex = side == FORWARD ? graph_arc(graph, arc_id).head : graph_tail(graph, arc_id);
        }
        CHECK(subject->hierarchy.rank[vertex] == rank);
        count++;
    }
    return count;
}

TEST(all_hubs_are_recalled_and_the_next_search_is_none_the_worse)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 200);)
    {
        Random random = random_from(seed);
        Subject subject;
        Search *search = &subject.workspace.search;
        const Graph *graph = &subject.stored.graph;

        subject_begin(&subject, generate_network(&random, 80), &random);
        for (int i = 0; i < 20 && graph->vertex_count > 0; i++)
        {
            Vertex start = random_below(&random, graph->vertex_count);
            Vertex end = random_below(&random, graph->vertex_count);

            CHECK(finder_find_pair(
                (Finder){&labels_method, subject.router.view, subject.router.graph}, search, start,
                end));
            labels_method.recall(subject.router.view, search);
            CHECK(search->settled == count_recalled(&subject, FORWARD, start) +
                                         count_recalled(&subject, BACKWARD, end));
            verify_route(&subject.router, search, &subject.reference, end, start);
        }
        subject_end(&subject);
    }
}

TEST(a_large_matrix_is_swept_and_not_looked_up)
{
    Random random = random_from(1);
    Network town = generate_town(&random, 30);
    Vertex vertices[30 * 30];
    VertexSet all = {LENGTH_OF(vertices), vertices};
    Subject subject;
    TestHost host;
    Matrix matrix;

    skew(&town, &random);
    subject_begin(&subject, town, NULL);
    for (uint32_t i = 0; i < all.count; i++)
        vertices[i] = vertex_at(&subject, i);
    host_begin(&host, SIZE_MAX);
    CHECK(matrix_begin(
        &matrix, &host.task, (Finder){&labels_method, subject.router.view, &subject.stored.graph},
        &subject.workspace.search,
        fixture_terminals(&host.task, &subject.stored.graph, FORWARD, all),
        fixture_terminals(&host.task, &subject.stored.graph, BACKWARD, all), SIZE_MAX));
    CHECK(matrix.plan == PLAN_SWEEPS);
    for (uint32_t start = 0; start < 2 * SWEEP_LANES; start++)
    {
        const Cost *costs = matrix_next_row(&matrix);

        CHECK(costs != NULL);
        for (uint32_t end = 0; end < all.count; end++)
            CHECK(costs[end] == reference_distance(&subject.reference, start, end));
    }
    host_end(&host);
    subject_end(&subject);
}
