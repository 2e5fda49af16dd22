/*
 * A graph with a delta has the vertices, the arcs and the routes of the changed rows.
 */
#include <inttypes.h>
#include <stdlib.h>

#include "engine/methods/dijkstra/dijkstra.h"
#include "generate.h"
#include "harness.h"
#include "history.h"
#include "scene.h"
#include "verify.h"

/* Holds a delta against the rows that it should amount to. */
typedef void Comparison(const Graph *graph, const Network *rows, Random *random);

static void
compare_avoiding(Comparison *compare, const Graph *graph, const History *history, Task *task,
                 Random *random)
{
    Avoidance avoidance = history_draw_avoidance(history, random);
    Graph avoiding;

    scene_note(NOTE_FAULT, "%u changes, %u ids avoided", history->change_count, avoidance.count);
    CHECK(delta_avoid(task, graph, avoidance.ids, avoidance.count, &avoiding));
    compare(&avoiding, &avoidance.rows, random);
    free(avoidance.rows.edges);
}

/* The changed graph comes last, to show that avoiding edges in it has left it as it was. */
static void
compare_deltas(Comparison *compare, uint64_t count)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, count);)
    {
        Random random = random_from(seed);
        Network network = generate_network(&random, seed % 8 == 0 ? 300 : seed % 2 ? 6 : 30);
        StoredGraph stored = stored_graph_make(&network);
        History history = history_begin(&network);
        TestHost host;
        Graph changed;

        host_begin(&host, SIZE_MAX);
        compare_avoiding(compare, &stored.graph, &history, &host.task, &random);
        history_edit(&history, random_below(&random, seed % 3 ? 5 : 40), EDIT_KIND_COUNT, &random);
        changed = history_delta(&history, &host.task, &stored.graph, &random);
        compare_avoiding(compare, &changed, &history, &host.task, &random);
        scene_note(NOTE_FAULT, "%u changes", history.change_count);
        compare(&changed, &history.rows, &random);

        host_end(&host);
        history_end(&history);
        stored_graph_free(&stored);
        free(network.edges);
    }
}

static void
compare_vertices(const Graph *graph, const Network *rows, Random *random)
{
    Reference reference = reference_make(rows);
    size_t present = 0;

    (void) random;
    for (size_t i = 0; i < reference.vertex_count; i++)
    {
        Vertex vertex = graph_find_vertex(graph, reference.ids[i]);

        CHECK_THAT(vertex < graph->vertex_count, "%" PRId64 " is missing", reference.ids[i]);
        CHECK(graph_vertex_id(graph, vertex) == reference.ids[i]);
    }
    for (Vertex v = 0; v < graph->vertex_count; v++)
    {
        Vertex found = graph_find_vertex(graph, graph_vertex_id(graph, v));

        CHECK(found == v || found == NO_VERTEX);
        present += found == v;
    }
    CHECK(present == reference.vertex_count);
    CHECK(graph_find_vertex(graph, 777777) == NO_VERTEX);
    reference_free(&reference);
}

TEST(a_delta_has_the_vertices_of_the_changed_rows)
{
    compare_deltas(compare_vertices, 1500);
}

/* An arc in terms that do not depend on how its graph is numbered */
typedef struct NamedArc
{
    int64_t keys[4]; /* the ids of its edge, tail and head, and whether it is reversed */
    Cost cost;
} NamedArc;

static int
order_arcs(const void *left, const void *right)
{
    const NamedArc *a = left;
    const NamedArc *b = right;

    for (size_t i = 0; i < LENGTH_OF(a->keys); i++)
    {
        if (a->keys[i] != b->keys[i])
            return COMPARE(a->keys[i], b->keys[i]);
    }
    return COMPARE(a->cost, b->cost);
}

static size_t
list_arcs_of_rows(const Network *rows, NamedArc *arcs)
{
    size_t count = 0;

    for (const Edge *edge = rows->edges; edge < rows->edges + rows->edge_count; edge++)
    {
        int64_t ends[] = {edge->source, edge->target};

        for (int way = 0; way < 2; way++)
        {
            Cost cost = edge->cost[way] < 0 ? INFINITE_COST : edge->cost[way];

            if (!rows->directed && edge->cost[1 - way] >= 0)
                cost = fmin(cost, edge->cost[1 - way]);
            if (isfinite(cost))
                arcs[count++] = (NamedArc){{edge->id, ends[way], ends[1 - way], way}, cost};
        }
    }
    qsort(arcs, count, sizeof(NamedArc), order_arcs);
    return count;
}

/* All that the graph says about the arc must agree with the list that it is in. */
static NamedArc
name_arc(const Graph *graph, Direction direction, Vertex vertex, const ArcCursor *arc)
{
    LooseArc loose = graph_describe(graph, arc->id);
    Arc forward = graph_arc(graph, arc->id);
    Vertex ends[] = {loose.tail, loose.head};

    CHECK(ends[direction] == vertex && ends[opposite(direction)] == arc->head);
    CHECK(loose.cost == arc->cost && loose.edge_id == graph_edge_id(graph, arc->id));
    CHECK(forward.cost == arc->cost && forward.head == loose.head && forward.id == arc->id);
    CHECK(loose.tail == loose.head || graph->summary->least_cost <= arc->cost);
    return (NamedArc){{loose.edge_id, graph_vertex_id(graph, loose.tail),
                       graph_vertex_id(graph, loose.head), loose.reversed},
                      loose.cost};
}

static void
compare_arcs(const Graph *graph, const Network *rows, Random *random)
{
    NamedArc *expected = harness_alloc(2 * rows->edge_count, sizeof(NamedArc));
    size_t expected_count = list_arcs_of_rows(rows, expected);
    NamedArc *found = harness_alloc(expected_count, sizeof(NamedArc));

    (void) random;
    for (Direction way = FORWARD; way <= BACKWARD; way++)
    {
        size_t count = 0;

        for (Vertex v = 0; v < graph->vertex_count; v++)
        {
            for_each_in (arc, graph_arcs(graph, way, v))
            {
                CHECK(count < expected_count);
                found[count++] = name_arc(graph, way, v, arc);
            }
        }
        CHECK(count == expected_count);
        qsort(found, count, sizeof(NamedArc), order_arcs);
        for (size_t i = 0; i < count; i++)
            CHECK(order_arcs(&found[i], &expected[i]) == 0);
    }
    free(found);
    free(expected);
}

TEST(a_delta_has_the_arcs_of_the_changed_rows)
{
    compare_deltas(compare_arcs, 800);
}

/* Every arc id must come up once, under its own edge's id. */
static void
compare_edge_arcs(const Graph *graph, const Network *rows, Random *random)
{
    uint32_t id_count = graph->arc_count + graph->delta->added_count;
    bool *seen = harness_alloc(id_count, sizeof(bool));
    EdgeArcs unknown = graph_edge_arcs(graph, 777777);
    ArcId arc_id;

    (void) rows;
    (void) random;
    CHECK(!edge_arcs_next(&unknown, &arc_id));
    for (ArcId wanted = 0; wanted < id_count; wanted++)
    {
        EdgeArcs arc_ids = graph_edge_arcs(graph, graph_edge_id(graph, wanted));

        if (seen[wanted])
            continue;
        while (edge_arcs_next(&arc_ids, &arc_id))
        {
            CHECK(arc_id < id_count && !seen[arc_id]);
            CHECK(graph_edge_id(graph, arc_id) == graph_edge_id(graph, wanted));
            seen[arc_id] = true;
        }
        CHECK(seen[wanted]);
    }
    free(seen);
}

TEST(an_edge_id_leads_to_all_its_arcs)
{
    compare_deltas(compare_edge_arcs, 300);
}

static void
compare_routes(const Graph *graph, const Network *rows, Random *random)
{
    verify_router(&(Router){.method = &dijkstra_method, .graph = graph}, rows, random);
    verify_router(&(Router){.method = &bidirectional_method, .graph = graph}, rows, random);
}

TEST(a_delta_has_the_routes_of_the_changed_rows)
{
    compare_deltas(compare_routes, 300);
}

TEST(changes_that_were_undone_leave_an_empty_delta)
{
    for (uint64_t seed = 0; harness_next_seed(&seed, 100);)
    {
        Random random = random_from(seed);
        Network network = generate_network(&random, 20);
        StoredGraph stored = stored_graph_make(&network);
        History history = history_begin(&network);
        TestHost host;
        Graph graph;

        history_edit(&history, 10, EDIT_KIND_COUNT, &random);
        while (history.rows.edge_count > 0)
            history_delete(&history, 0);
        for (size_t row = 0; row < network.edge_count; row++)
            history_insert(&history, network.edges[row]);

        host_begin(&host, SIZE_MAX);
        graph = history_delta(&history, &host.task, &stored.graph, &random);
        CHECK(graph.vertex_count == stored.graph.vertex_count);
        CHECK(graph.delta->touched_count == 0 && graph.delta->added_count == 0);

        host_end(&host);
        history_end(&history);
        stored_graph_free(&stored);
        free(network.edges);
    }
}

static bool
can_remove(const Graph *stored, bool directed, Edge edge, uint32_t times)
{
    Change changes[] = {{edge, -1}, {edge, -1}, {edge, -1}};
    TestHost host;
    Graph graph;
    bool applied;

    host_begin(&host, SIZE_MAX);
    applied = delta_apply(&host.task, stored, directed, changes, times, &graph);
    CHECK(task_ok(&host.task));
    host_end(&host);
    return applied;
}

TEST(removing_a_row_that_is_not_there_is_refused)
{
    Edge rows[] = {{1, 1, 2, {3, 4}}, {2, 2, 3, {CLOSED, CLOSED}}, {3, 3, 3, {0, CLOSED}}};
    const Edge absent[] = {
        {9, 1, 2, {3, 4}},           {1, 2, 1, {4, 3}},           {1, 1, 3, {3, 4}},
        {1, 1, 2, {2, 4}},           {1, 9, 2, {3, CLOSED}},      {1, 1, 9, {3, CLOSED}},
        {1, 8, 9, {3, 4}},           {1, 1, 2, {CLOSED, CLOSED}}, {2, 2, 3, {1, CLOSED}},
        {9, 2, 3, {CLOSED, CLOSED}}, {2, 3, 2, {CLOSED, CLOSED}}, {2, 8, 9, {CLOSED, CLOSED}},
    };

    for (int directed = 0; directed < 2; directed++)
    {
        Edge twice[] = {rows[0], rows[1], rows[2], rows[0], rows[1], rows[2]};
        StoredGraph stored =
            stored_graph_make(&(Network){directed, LENGTH_OF(twice), .edges = twice});

        for (size_t i = 0; i < LENGTH_OF(rows); i++)
        {
            for (uint32_t times = 1; times <= 3; times++)
                CHECK(can_remove(&stored.graph, directed, rows[i], times) == (times <= 2));
        }
        for (size_t i = 0; i < LENGTH_OF(absent); i++)
            CHECK_THAT(!can_remove(&stored.graph, directed, absent[i], 1), "removed row %zu", i);
        stored_graph_free(&stored);
    }
}

/* The most memory that it takes to change one edge of a chain, and to avoid another */
static size_t
bytes_for_deltas(uint32_t chain_length)
{
    Random random = random_from(1);
    Network chain = generate_chain(chain_length);
    StoredGraph stored = stored_graph_make(&chain);
    History history = history_begin(&chain);
    TestHost host;
    Graph changed;
    Graph avoiding;

    history_update(&history, 5, (Edge){5, 5, -1, {1, 1}});
    host_begin(&host, SIZE_MAX);
    changed = history_delta(&history, &host.task, &stored.graph, &random);
    CHECK(delta_avoid(&host.task, &changed, &chain.edges[9].id, 1, &avoiding));

    host_end(&host);
    history_end(&history);
    stored_graph_free(&stored);
    free(chain.edges);
    return host.peak_bytes;
}

TEST(a_delta_does_not_grow_with_the_graph)
{
    CHECK(bytes_for_deltas(10000) == bytes_for_deltas(1000));
}
