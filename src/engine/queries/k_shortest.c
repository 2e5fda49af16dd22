/*
 * Yen's algorithm (1971), with Lawler's partition (1972).
 *
 * A path is a list of steps: an origin, arcs, and the end.  Once it has been taken, the paths that
 * are left of its class fall into one class for each step, at which they deviate from it.  The next
 * path is the best of any class.
 *
 * Deviations only take arcs away, so one set of distances to the end is a potential for all their
 * searches.  It also gives each class a lower bound, and few are ever searched.  A search leaves
 * off when its class has fallen well behind, since the steps before may have cut it off from the
 * end.
 *
 * A rule's copies of a state let the best of a class take one arc twice, in two states.  A proper
 * path does without one of those, so the class is solved again with a *taboo* on each.  The two
 * halves overlap, and then a path may be found more than once.
 */
#include "engine/queries/k_shortest.h"

#include "engine/methods/dijkstra/dijkstra.h"
#include "engine/methods/guided/guided.h"
#include "engine/methods/guided/potential.h"
#include "engine/queries/tree.h"

#define PHASE "searching"

#define NO_BRANCH UINT32_MAX
#define NO_TABOO UINT32_MAX

/* The marks of what a search must keep off */
#define IDENTITY_IS_USED 1
#define STATE_IS_TABOO 2

/* A search goes at least so far beyond the bound of its class, as a share of that. */
#define LEAST_LEEWAY 0.01

/* A step of a path, and the class of those that first differ from it there */
typedef struct Fork
{
    uint32_t step; /* an origin's position, an arc id, or NO_ARC for the end */
    Vertex from;   /* NO_VERTEX before the origin */
    Cost spent;    /* up to there */
    Cost bound;    /* infinite once the class has been solved, or if it is empty */
} Fork;

typedef struct Taboo
{
    Vertex state;
    uint32_t next;
} Taboo;

/* The paths that begin as a branch does, and first differ from it at a position */
typedef struct Class
{
    uint32_t branch; /* NO_BRANCH for the class of all paths */
    uint32_t position;
    uint32_t taboos; /* the first of a list */
} Class;

/* The best path of a class */
typedef struct Branch
{
    Class part;
    size_t first_fork;
    uint32_t fork_count;
    Cost cost;
    bool is_taken;
    uint32_t next_fork; /* once it is, the one with the least bound */
} Branch;

typedef struct Yen
{
    Task *task;
    const StateSpace *space;
    Search *search;
    Terminal start;
    Vertex end; /* of the roads */

    Guide guide;
    Potentials *potentials; /* NULL without a hierarchy: then the search grows a backward tree */

    uint32_t branch_count;
    Branch *branches;
    size_t fork_count;
    Fork *forks;
    uint32_t taboo_count;
    Taboo *taboos;

    /* Of the class in hand */
    SparseArray marks; /* by state */
    Vector taken;      /* in order: the first steps that earlier branches have */

    Vector steps; /* scratch */
} Yen;

static Fork *
forks_of(const Yen *self, uint32_t branch)
{
    return self->forks + self->branches[branch].first_fork;
}

static Cost
distance_to_end(const void *context, Direction side, Vertex state)
{
    const Yen *self = context;
    const Graph *graph = &self->space->states;
    Frontier *tree = &self->search->frontiers[BACKWARD];

    (void) side;
    if (self->potentials != NULL)
        return potential_for(self->potentials, rank_of(&self->guide.upward, graph, state));
    while (frontier_radius(tree) < frontier_cost(tree, state) &&
           tree_grow(self->search, graph, BACKWARD, INFINITE_COST) != NO_VERTEX)
        continue;
    return frontier_cost(tree, state);
}

/* What a path must not repeat */
static Vertex
identity_of(const Yen *self, Vertex state)
{
    return states_have_turns(self->space) ? (Vertex) (state_key_of(self->space, state) >> 32)
                                          : state;
}

static bool
has_mark(const Yen *self, Vertex state, uint8_t mark)
{
    return (*(const uint8_t *) sparse_get(&self->marks, state) & mark) != 0;
}

static void
set_mark(Yen *self, Vertex state, uint8_t mark)
{
    uint8_t *marks = sparse_edit(&self->marks, state);

    if (marks != NULL)
        *marks |= mark;
}

static bool
is_blocked(const Yen *self, Vertex state)
{
    return has_mark(self, identity_of(self, state), IDENTITY_IS_USED) ||
           has_mark(self, state, STATE_IS_TABOO);
}

/* Marks the steps that a class shares, and its taboos. */
static void
block_root(Yen *self, Class part)
{
    sparse_clear(&self->marks);
    for (uint32_t i = 1; i <= part.position; i++)
        set_mark(self, identity_of(self, forks_of(self, part.branch)[i].from), IDENTITY_IS_USED);
    for (uint32_t i = part.taboos; i != NO_TABOO; i = self->taboos[i].next)
        set_mark(self, self->taboos[i].state, STATE_IS_TABOO);
}

static uint32_t
count_steps_from(const Yen *self, Vertex from)
{
    ArcRange arcs;

    if (from == NO_VERTEX)
        return self->start.count;
    arcs = graph_arcs(&self->space->states, FORWARD, from);
    return arcs.end - arcs.begin;
}

/* Its id is the step. */
static Arc
step_from(const Yen *self, Vertex from, uint32_t number)
{
    ArcRange arcs;

    if (from == NO_VERTEX)
        return (Arc){self->start.origins[number].cost, self->start.origins[number].vertex, number};
    arcs = graph_arcs(&self->space->states, FORWARD, from);
    return arc_at(&arcs.arrays, arcs.begin + number);
}

/* The branches that share a root have each taken one step from it. */
static void
list_taken_steps(Yen *self, uint32_t branch, uint32_t position)
{
    self->taken.count = 0;
    for (; branch != NO_BRANCH; branch = self->branches[branch].part.branch)
    {
        vector_push(&self->taken, self->task, forks_of(self, branch)[position].step);
        if (self->branches[branch].part.position != position)
            break;
    }
    self->taken.count = sort_distinct(self->taken.items, self->taken.count);
}

static bool
may_deviate(const Yen *self, Arc step)
{
    return !is_blocked(self, step.head) &&
           (self->taken.count == 0 ||
            !sorted_contains(self->taken.items, self->taken.count, step.id));
}

/* With the root blocked */
static Cost
bound_of_class(Yen *self, uint32_t branch, uint32_t position)
{
    const Fork *fork = &forks_of(self, branch)[position];
    Cost least = INFINITE_COST;

    if (fork->step == NO_ARC && !states_have_turns(self->space))
        return INFINITE_COST;
    list_taken_steps(self, branch, position);
    for (uint32_t i = 0; i < count_steps_from(self, fork->from); i++)
    {
        Arc step = step_from(self, fork->from, i);

        if (may_deviate(self, step))
            least = cost_min(fork->spent + step.cost + distance_to_end(self, FORWARD, step.head),
                             least);
    }
    return least;
}

static void
choose_next_fork(Yen *self, uint32_t branch)
{
    Branch *it = &self->branches[branch];
    const Fork *forks = forks_of(self, branch);

    it->next_fork = it->part.position;
    for (uint32_t i = it->part.position; i < it->fork_count; i++)
        it->next_fork = forks[i].bound < forks[it->next_fork].bound ? i : it->next_fork;
}

static void
open_classes(Yen *self, uint32_t branch)
{
    const Branch *it = &self->branches[branch];
    Fork *forks = forks_of(self, branch);

    block_root(self, it->part);
    for (uint32_t i = it->part.position;
         i < it->fork_count && task_step(self->task, PHASE, i, it->fork_count); i++)
    {
        if (i > 0)
            set_mark(self, identity_of(self, forks[i].from), IDENTITY_IS_USED);
        forks[i].bound = bound_of_class(self, branch, i);
    }
    choose_next_fork(self, branch);
}

static void
add_fork(Yen *self, uint32_t step, Vertex from, Cost spent)
{
    self->forks = task_reserve(self->task, self->forks, self->fork_count + 1, sizeof(Fork));
    if (task_ok(self->task))
        self->forks[self->fork_count++] = (Fork){step, from, spent, INFINITE_COST};
}

/* Adds the branch that the search has found, from a fork to `last`. */
static void
add_branch(Yen *self, Class part, Fork fork, Vertex last)
{
    const Graph *graph = &self->space->states;
    const Frontier *frontier = &self->search->frontiers[FORWARD];
    size_t first = self->fork_count;
    Vertex state = last;
    Arc step;

    self->steps.count = 0;
    for (Vertex before; (before = frontier_parent(frontier, state)) != NO_VERTEX; state = before)
        vector_push(&self->steps, self->task, dijkstra_step_arc(graph, FORWARD, before, state));
    for (uint32_t i = 0; i < part.position; i++)
    {
        Fork shared = forks_of(self, part.branch)[i];

        add_fork(self, shared.step, shared.from, shared.spent);
    }

    step = step_from(self, fork.from, origin_mark(frontier_label(frontier, state)->parent));
    for (;; step = graph_arc(graph, self->steps.items[--self->steps.count]))
    {
        add_fork(self, step.id, fork.from, fork.spent);
        fork.from = step.head;
        fork.spent += step.cost;
        if (self->steps.count == 0)
            break;
    }
    add_fork(self, NO_ARC, last, fork.spent);

    self->branches =
        task_reserve(self->task, self->branches, self->branch_count + 1, sizeof(Branch));
    if (task_ok(self->task))
        self->branches[self->branch_count++] =
            (Branch){part, first, (uint32_t) (self->fork_count - first), .cost = fork.spent};
}

static void
offer(Yen *self, Vertex state, Cost cost, Vertex parent)
{
    if (distance_to_end(self, FORWARD, state) < INFINITE_COST)
        astar_relax(self->search, FORWARD, state, cost, parent, distance_to_end, self);
}

/* Adds the best path of a class if that costs at most `limit`.  Returns the class's new bound. */
static Cost
solve_class(Yen *self, Class part, Cost limit)
{
    Search *search = self->search;
    Frontier *frontier = &search->frontiers[FORWARD];
    Fork fork = {.from = NO_VERTEX};

    if (part.branch != NO_BRANCH)
        fork = forks_of(self, part.branch)[part.position];
    block_root(self, part);
    list_taken_steps(self, part.branch, part.position);
    frontier_clear(frontier);
    for (uint32_t i = 0; i < count_steps_from(self, fork.from); i++)
    {
        Arc step = step_from(self, fork.from, i);

        if (may_deviate(self, step))
            offer(self, step.head, fork.spent + step.cost, origin_mark(i));
    }

    while (frontier->queue_size > 0 && frontier_radius(frontier) <= limit && search_proceed(search))
    {
        Vertex state = frontier_settle(frontier);
        Cost cost = frontier_cost(frontier, state);

        search->settled++;
        if (state_vertex(self->space, state) == self->end)
        {
            add_branch(self, part, fork, state);
            return INFINITE_COST;
        }
        for_each_in (arc, graph_arcs(&self->space->states, FORWARD, state))
        {
            if (!is_blocked(self, arc->head))
                offer(self, arc->head, cost + arc->cost, state);
        }
    }
    return frontier_radius(frontier);
}

/* What is next from a branch: the branch itself, or else one of its classes */
static Cost
key_of(const Yen *self, uint32_t branch)
{
    const Branch *it = &self->branches[branch];

    return it->is_taken ? forks_of(self, branch)[it->next_fork].bound : it->cost;
}

/* A path wins a tie with a bound.  NO_BRANCH if nothing is left. */
static uint32_t
choose_branch(const Yen *self)
{
    uint32_t best = NO_BRANCH;
    Cost least = INFINITE_COST;

    for (uint32_t i = 0; i < self->branch_count; i++)
    {
        Cost key = key_of(self, i);

        if (key < least || (key == least && !self->branches[i].is_taken && best != NO_BRANCH &&
                            self->branches[best].is_taken))
        {
            best = i;
            least = key;
        }
    }
    return best;
}

/* Each search of one class doubles its distance from the branch, so they add up to little. */
static void
pursue_next_fork(Yen *self, uint32_t branch)
{
    uint32_t position = self->branches[branch].next_fork;
    Cost bound = key_of(self, branch);
    Cost leeway = fmax(bound - self->branches[branch].cost, bound * LEAST_LEEWAY);

    bound = solve_class(self, (Class){branch, position, self->branches[branch].part.taboos},
                        bound + leeway);
    forks_of(self, branch)[position].bound = bound;
    choose_next_fork(self, branch);
}

/* The two states in which a branch takes one arc, if it does */
static bool
find_repeat(Yen *self, uint32_t branch, Vertex states[2])
{
    const Fork *forks = forks_of(self, branch);

    sparse_clear(&self->marks);
    for (uint32_t i = 1; i < self->branches[branch].fork_count; i++)
    {
        Vertex identity = identity_of(self, forks[i].from);

        if (has_mark(self, identity, IDENTITY_IS_USED))
        {
            states[1] = forks[i].from;
            while (identity_of(self, forks[--i].from) != identity)
                continue;
            states[0] = forks[i].from;
            return true;
        }
        set_mark(self, identity, IDENTITY_IS_USED);
    }
    return false;
}

static void
solve_without(Yen *self, Class part, Vertex state)
{
    self->taboos = task_reserve(self->task, self->taboos, self->taboo_count + 1, sizeof(Taboo));
    if (!task_ok(self->task))
        return;
    self->taboos[self->taboo_count] = (Taboo){state, part.taboos};
    part.taboos = self->taboo_count++;
    solve_class(self, part, INFINITE_COST);
}

/* Rounding may have put it before the last. */
static void
report(Yen *self, uint32_t branch, PathSet *result)
{
    const Fork *forks = forks_of(self, branch);

    self->steps.count = 0;
    for (uint32_t i = 1; forks[i].step != NO_ARC; i++)
        vector_push(&self->steps, self->task, forks[i].step);
    if (self->taboo_count > 0 && path_set_has(result, forks[1].from, self->steps))
        return;
    if (!task_ok(self->task) || !path_set_add(result, forks[1].from, self->steps.items,
                                              self->steps.count, self->branches[branch].cost))
        return;
    for (StoredPath *at = &result->paths[result->count - 1];
         at > result->paths && at->cost < at[-1].cost; at--)
    {
        StoredPath cheaper = *at;

        *at = at[-1];
        at[-1] = cheaper;
    }
}

static void
take_branch(Yen *self, uint32_t branch, PathSet *result)
{
    Vertex states[2];

    self->branches[branch].is_taken = true;
    if (!find_repeat(self, branch, states))
    {
        open_classes(self, branch);
        report(self, branch, result);
        return;
    }
    for (int i = 0; i < 2; i++)
        solve_without(self, self->branches[branch].part, states[i]);
}

static bool
begin(Yen *self, Finder finder, Vertex start)
{
    Search *search = self->search;

    if (!trip_terminals(self->space, search, start, self->end, search->ends) ||
        !sparse_init(&self->marks, self->task, finder.graph->vertex_count, sizeof(uint8_t)))
        return false;
    self->start = search->ends[FORWARD];
    search_begin(search, NULL);
    return !guide_of(finder, &self->guide) ||
           (self->potentials = potential_prepare(&self->guide, finder.graph, search)) != NULL;
}

bool
k_shortest_find(const Traveller *traveller, Vertex start, Vertex end, uint32_t wanted,
                PathSet *result)
{
    Yen self = {result->task, traveller->space, traveller->search, .end = end};
    uint32_t branch;

    if (!begin(&self, traveller->finder, start))
        return false;
    solve_class(&self, (Class){NO_BRANCH, 0, NO_TABOO}, INFINITE_COST);
    while (result->count < wanted && task_proceed(self.task, PHASE, 0) &&
           task_ok(self.search->task) && (branch = choose_branch(&self)) != NO_BRANCH)
    {
        if (self.branches[branch].is_taken)
            pursue_next_fork(&self, branch);
        else
            take_branch(&self, branch, result);
    }
    return task_ok(self.task) && task_ok(self.search->task);
}
