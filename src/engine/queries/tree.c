/*
 * A goal may have several origins.  The first that is settled gives a bound on its cost, and the
 * tree grows on to the highest such bound among the goals that are wanted.
 */
#include "engine/queries/tree.h"

#include "engine/methods/dijkstra/dijkstra.h"

/* One origin of a goal */
typedef struct Link
{
    Cost cost;
    uint32_t goal;
    uint32_t next; /* 1 + another link at the same vertex, or 0 */
} Link;

/* The scratch */
typedef struct Goals
{
    SparseArray first_links; /* by vertex, as in Link.next */
    Link *links;
    bool *is_met;
    Cost limit; /* up to which the tree is complete */
} Goals;

static bool
init_goals(void *scratch, Task *task, uint32_t capacity)
{
    return sparse_init(&((Goals *) scratch)->first_links, task, capacity, sizeof(uint32_t));
}

static const ScratchKind goals_kind = {sizeof(Goals), init_goals};

/* Returns the number of links. */
static uint32_t
link_goals(Goals *self, Task *task, TerminalSet goals)
{
    uint32_t count = 0;

    sparse_clear(&self->first_links);
    self->is_met = task_reserve(task, self->is_met, goals.count, sizeof(bool));
    for (uint32_t goal = 0; goal < goals.count && task_ok(task); goal++)
    {
        Terminal terminal = goals.terminals[goal];

        self->is_met[goal] = false;
        self->links =
            task_reserve(task, self->links, (size_t) count + terminal.count, sizeof(Link));
        for (uint32_t i = 0; i < terminal.count && task_ok(task); i++)
        {
            uint32_t *first = sparse_edit(&self->first_links, terminal.origins[i].vertex);

            if (first == NULL)
                break;
            self->links[count++] = (Link){terminal.origins[i].cost, goal, *first};
            *first = count;
        }
    }
    return count;
}

bool
tree_find_goals(Search *search, const Graph *graph, Direction direction, Terminal root,
                TerminalSet goals, uint32_t wanted, uint64_t budget)
{
    Goals *self = search_scratch(search, &goals_kind);
    uint32_t links_left = self != NULL ? link_goals(self, search->task, goals) : 0;
    Cost highest = 0;
    uint32_t met = 0;
    Vertex vertex;

    if (self == NULL || !task_ok(search->task))
        return false;
    search_clear(search);
    search->ends[direction] = root;
    frontier_begin_at(&search->frontiers[direction], root, NULL);

    self->limit = INFINITE_COST;
    while (links_left > 0 &&
           (vertex = tree_grow(search, graph, direction, self->limit)) != NO_VERTEX)
    {
        for (uint32_t next = *(const uint32_t *) sparse_get(&self->first_links, vertex); next != 0;
             links_left--)
        {
            Link link = self->links[next - 1];

            next = link.next;
            if (self->is_met[link.goal])
                continue;
            self->is_met[link.goal] = true;
            highest =
                fmax(highest, frontier_cost(&search->frontiers[direction], vertex) + link.cost);
            if (++met == wanted)
                self->limit = highest;
        }
        if (search->settled > budget)
            return false;
    }
    return task_proceed(search->task, "searching", 1);
}

/* Leaves the goal's cost and its best origin as the search's result. */
static void
meet_goal(Search *search, Direction direction, Terminal goal)
{
    const Frontier *tree = &search->frontiers[direction];
    const Goals *self = search_scratch(search, &goals_kind);

    search->cost = INFINITE_COST;
    for (const Origin *origin = goal.origins; origin < goal.origins + goal.count; origin++)
    {
        Cost cost = frontier_cost(tree, origin->vertex) + origin->cost;

        if (frontier_is_settled(tree, origin->vertex) && cost <= self->limit)
            search_offer(search, origin->vertex, cost);
    }
}

Cost
tree_cost(Search *search, Direction direction, Terminal goal)
{
    meet_goal(search, direction, goal);
    return search->cost;
}

bool
tree_unpack(Search *search, const Graph *graph, Terminal goal, Route *route)
{
    meet_goal(search, FORWARD, goal);
    frontier_begin_at(&search->frontiers[BACKWARD], goal, NULL);
    return task_ok(search->task) &&
           (search->cost == INFINITE_COST || dijkstra_unpack(NULL, graph, search, route));
}
