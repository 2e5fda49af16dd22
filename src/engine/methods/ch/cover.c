/*
 * The paths that are still uncovered are held as shortest-path trees, cut off at the vertices
 * chosen so far.  Within one tree, a vertex is on as many paths as it has descendants.
 *
 * If the trees of all vertices fit into the forest, the greedy choice is exact.  If not, a sample
 * of them serves until half of its paths are covered, and is then replaced by one of more and
 * smaller trees (Delling, Goldberg, Pajor and Werneck 2014).
 */
#include "engine/methods/ch/cover.h"

#include "engine/search/frontier.h"

#define PHASE "covering paths"
#define NO_NODE UINT32_MAX

/* The forest has so many nodes for each vertex, and enough for all trees of a small graph. */
#define NODES_PER_VERTEX 16
#define SMALL_GRAPH 1500

/* A large graph's tree is left unfinished at so many covered vertices for each uncovered one. */
#define COVERED_PER_NODE 3

/* Or when it comes to a covered vertex with more arcs than this, as any other tree may. */
#define HUB_DEGREE 64

/* A prime, for walking through the roots in a scattered order */
#define SCATTER UINT64_C(2654435761)

/* A vertex in one tree.  Nodes lie in preorder. */
typedef struct Node
{
    Vertex vertex;
    uint32_t parent;
    uint32_t size;  /* of its subtree, as it was grown */
    uint32_t paths; /* uncovered ones that end in that; 0 once it is covered itself */
    uint32_t next_of_vertex;
} Node;

/* A vertex in the tree that is being grown */
typedef struct Sprout
{
    bool is_covered;
    uint32_t size;
    uint32_t node;
    uint32_t next_child; /* where the next one's subtree goes */
} Sprout;

typedef struct Cover
{
    Task *task;
    const Graph *graph;
    uint32_t *importances; /* 0 until chosen */
    uint32_t unchosen;
    uint64_t roots_tried;
    uint64_t steps; /* since the host was asked */

    Frontier tree; /* also the queue of the candidates */
    Sprout *sprouts;
    Vertex *grown;

    Node *nodes;
    uint32_t node_count;
    uint32_t node_limit;  /* one more tree has room beyond that */
    uint32_t *first_node; /* by vertex */
    int64_t *scores;      /* by vertex */
    int64_t paths;
} Cover;

static bool
proceed(Cover *c)
{
    if (++c->steps < 4096)
        return task_ok(c->task);
    c->steps = 0;
    return task_proceed(c->task, PHASE, 1 - (double) c->unchosen / c->graph->vertex_count);
}

/* Returns by how many the uncovered vertices in the queue have grown. */
static int64_t
scan(Cover *c, Vertex vertex)
{
    int64_t growth = 0;

    for_each_arc (arc, &c->graph->adjacency[FORWARD], vertex)
    {
        Sprout *head = &c->sprouts[arc->head];
        bool was_open = frontier_cost(&c->tree, arc->head) < INFINITE_COST && !head->is_covered;
        Cost cost = frontier_cost(&c->tree, vertex) + arc->cost;

        c->steps++;
        if (!frontier_lower(&c->tree, arc->head, cost, vertex))
            continue;
        frontier_enqueue(&c->tree, arc->head, cost);
        head->is_covered = c->sprouts[vertex].is_covered || c->importances[arc->head] != 0;
        growth += !head->is_covered - was_open;
    }
    return growth;
}

/* Lists the uncovered vertices in c->grown, each after its parent, and returns their number. */
static uint32_t
grow(Cover *c, Vertex root)
{
    bool is_small = c->graph->vertex_count <= SMALL_GRAPH;
    uint32_t count = 0;
    int64_t open = 1;

    frontier_begin(&c->tree, root);
    c->sprouts[root].is_covered = false;
    for (uint64_t settled = 0;
         open > 0 && (is_small || settled <= (uint64_t) (count + 4) * (COVERED_PER_NODE + 1)) &&
         proceed(c);
         settled++)
    {
        Vertex vertex = frontier_settle(&c->tree);
        ArcRange arcs = adjacency_arcs(&c->graph->adjacency[FORWARD], vertex);

        if (c->sprouts[vertex].is_covered && !is_small && arcs.end - arcs.begin > HUB_DEGREE)
            break;
        if (!c->sprouts[vertex].is_covered)
        {
            c->sprouts[vertex].size = 1;
            c->grown[count++] = vertex;
            open--;
        }
        open += scan(c, vertex);
    }
    return count;
}

static void
plant(Cover *c, Vertex root)
{
    uint32_t count = grow(c, root);

    for (uint32_t i = count; i-- > 1;)
        c->sprouts[frontier_label(&c->tree, c->grown[i])->parent].size +=
            c->sprouts[c->grown[i]].size;
    for (uint32_t i = 0; i < count; i++)
    {
        Vertex vertex = c->grown[i];
        Sprout *sprout = &c->sprouts[vertex];
        Sprout *parent = i > 0 ? &c->sprouts[frontier_label(&c->tree, vertex)->parent] : NULL;

        sprout->node = i > 0 ? parent->next_child : c->node_count;
        sprout->next_child = sprout->node + 1;
        if (i > 0)
            parent->next_child += sprout->size;
        c->nodes[sprout->node] = (Node){vertex, i > 0 ? parent->node : NO_NODE, sprout->size,
                                        sprout->size, c->first_node[vertex]};
        c->first_node[vertex] = sprout->node;
        c->scores[vertex] += sprout->size;
    }
    c->node_count += count;
    c->paths += count;
}

/* True if every unchosen vertex has got its tree. */
static bool
plant_forest(Cover *c)
{
    uint32_t vertex_count = c->graph->vertex_count;
    uint32_t tried = 0;

    memset(c->first_node, 0xff, vertex_count * sizeof(uint32_t));
    memset(c->scores, 0, vertex_count * sizeof(int64_t));
    c->node_count = 0;
    c->paths = 0;
    for (; tried < vertex_count && c->node_count < c->node_limit && task_ok(c->task); tried++)
    {
        Vertex root = (Vertex) (c->roots_tried++ % vertex_count * SCATTER % vertex_count);

        if (c->importances[root] == 0)
            plant(c, root);
    }
    return tried == vertex_count;
}

static void
cover_node(Cover *c, uint32_t top)
{
    Node *nodes = c->nodes;
    uint32_t paths = nodes[top].paths;

    for (uint32_t above = nodes[top].parent; paths > 0 && above != NO_NODE;
         above = nodes[above].parent)
    {
        nodes[above].paths -= paths;
        c->scores[nodes[above].vertex] -= paths;
    }
    for (uint32_t below = top; below < top + nodes[top].size;)
    {
        Node *node = &nodes[below];

        below += node->paths > 0 ? 1 : node->size;
        c->scores[node->vertex] -= node->paths;
        node->paths = 0;
    }
    c->paths -= paths;
}

/* Scores only fall, so a candidate is looked at again when it comes to the head of the queue. */
static void
choose_greedily(Cover *c, int64_t paths_to_leave)
{
    Frontier *queue = &c->tree;

    frontier_clear(queue);
    for (Vertex v = 0; v < c->graph->vertex_count; v++)
    {
        if (c->scores[v] > 0)
            frontier_set_key(queue, v, (Cost) -c->scores[v]);
    }
    while (c->paths > paths_to_leave && proceed(c))
    {
        Vertex vertex = queue->queue[0].vertex;

        if (frontier_radius(queue) != (Cost) -c->scores[vertex])
        {
            frontier_set_key(queue, vertex, (Cost) -c->scores[vertex]);
            continue;
        }
        c->importances[frontier_settle(queue)] = c->unchosen--;
        for (uint32_t node = c->first_node[vertex]; node != NO_NODE;
             node = c->nodes[node].next_of_vertex)
            cover_node(c, node);
    }
}

uint32_t *
cover_importances(Task *task, const Graph *graph)
{
    uint64_t count = graph->vertex_count;
    uint64_t limit =
        MAX_OF(count * NODES_PER_VERTEX, MIN_OF(count, SMALL_GRAPH) * MIN_OF(count, SMALL_GRAPH));
    Task scratch;
    Cover c = {.task = &scratch,
               .graph = graph,
               .unchosen = graph->vertex_count,
               .node_limit = (uint32_t) MIN_OF(limit, INT32_MAX)};

    c.importances = task_alloc_zero(task, count, sizeof(uint32_t));
    task_begin_within(&scratch, task);
    c.sprouts = task_alloc_zero(&scratch, count, sizeof(Sprout));
    c.grown = task_alloc(&scratch, count, sizeof(Vertex));
    c.nodes = task_alloc(&scratch, c.node_limit + count, sizeof(Node));
    c.first_node = task_alloc(&scratch, count, sizeof(uint32_t));
    c.scores = task_alloc(&scratch, count, sizeof(int64_t));
    frontier_init(&c.tree, &scratch, graph->vertex_count);

    while (c.unchosen > 0 && task_ok(&scratch))
    {
        bool is_whole = plant_forest(&c);

        if (task_ok(&scratch))
            choose_greedily(&c, is_whole ? 0 : c.paths / 2);
    }
    return task_end_within(&scratch, task) ? c.importances : NULL;
}
