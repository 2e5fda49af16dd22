#include "engine/queries/place_matrix.h"

#include <stdlib.h>

#define PHASE "searching"

static bool
make_terminals(Task *task, const StateSpace *space, Direction side, PlaceSet set,
               TerminalSet *result)
{
    Terminal *terminals = task_alloc(task, set.count, sizeof(Terminal));
    OriginList list = {task, 0, task_reserve(task, NULL, set.count, sizeof(Origin))};

    for (uint32_t i = 0; i < set.count && task_ok(task) && task_step(task, PHASE, i, set.count);
         i++)
        terminals[i] = place_terminal(&list, space, set.places[i], side);
    for (uint32_t i = 0, at = 0; i < set.count && task_ok(task); at += terminals[i++].count)
        terminals[i].origins = list.items + at;
    *result = (TerminalSet){set.count, terminals};
    return task_ok(task);
}

static uint64_t
key_of_vertex(Vertex vertex)
{
    return UINT64_C(1) << 32 | vertex;
}

/* From a vertex to a point on its edges, a search does as well unless there are turns. */
uint64_t
doorway_key(const EdgePoint *start)
{
    return edge_point_vertex(start) != NO_VERTEX ? key_of_vertex(edge_point_vertex(start))
                                                 : start->row;
}

static int
compare_doorways(const void *left, const void *right)
{
    const Doorway *a = left;
    const Doorway *b = right;

    if (a->key != b->key)
        return COMPARE(a->key, b->key);
    return a->position != b->position ? COMPARE(a->position, b->position)
                                      : COMPARE(a->goal, b->goal);
}

static void
add_doorway(Goals *goals, Task *task, Doorway doorway)
{
    Doorway *items =
        task_reserve(task, (void *) goals->doorways, goals->doorway_count + 1, sizeof(Doorway));

    goals->doorways = items;
    if (task_ok(task) && doorway.position < INFINITE_COST)
        items[goals->doorway_count++] = doorway;
}

bool
goals_init(Goals *goals, Task *task, const StateSpace *space, PlaceSet set)
{
    *goals = (Goals){.set = set};
    for (uint32_t goal = 0; goal < set.count && task_step(task, PHASE, goal, set.count); goal++)
    {
        for (uint32_t i = 0; i < set.places[goal].count; i++)
        {
            const EdgePoint *point = &set.places[goal].points[i];

            if (edge_point_vertex(point) == NO_VERTEX)
                add_doorway(goals, task, (Doorway){point->row, point->fraction, goal});
            for (int end = 0; end < 2 && states_have_turns(space); end++)
                add_doorway(goals, task,
                            (Doorway){key_of_vertex(point->ends[end]),
                                      edge_point_cost_to_end(point, end, BACKWARD), goal});
        }
    }
    if (task_ok(task) && goals->doorway_count > 0)
        qsort((void *) goals->doorways, goals->doorway_count, sizeof(Doorway), compare_doorways);
    return make_terminals(task, space, BACKWARD, set, &goals->terminals);
}

uint32_t
goals_find_doorway(const Goals *goals, uint64_t key, double position)
{
    Doorway wanted = {key, position, 0};
    uint32_t found;

    FIRST_POSITION_AFTER(found, goals->doorway_count, at,
                         compare_doorways(&goals->doorways[at], &wanted) < 0);
    return found;
}

bool
place_matrix_begin(PlaceMatrix *self, Task *task, const Traveller *traveller, PlaceSet starts,
                   const Goals *goals, size_t buffer_size)
{
    TerminalSet terminals;

    *self = (PlaceMatrix){traveller->space, starts, goals,
                          .costs = task_alloc(task, goals->set.count, sizeof(Cost))};
    return make_terminals(task, traveller->space, FORWARD, starts, &terminals) &&
           matrix_begin(&self->matrix, task, traveller->finder, traveller->search, terminals,
                        goals->terminals, buffer_size);
}

const Cost *
place_matrix_next_row(PlaceMatrix *self)
{
    const Goals *goals = self->goals;
    Place start = self->starts.places[self->matrix.rows_done];
    Terminal from = self->matrix.starts.terminals[self->matrix.rows_done];
    const Cost *searched = matrix_next_row(&self->matrix);

    if (searched == NULL)
        return NULL;
    for (uint32_t goal = 0; goal < goals->set.count; goal++)
        self->costs[goal] =
            terminal_own_cost(from, goals->terminals.terminals[goal], searched[goal]);

    for (uint32_t i = 0; i < start.count; i++)
    {
        uint64_t key = doorway_key(&start.points[i]);

        for (uint32_t at = goals_find_doorway(goals, key, -INFINITY);
             at < goals->doorway_count && goals->doorways[at].key == key; at++)
        {
            uint32_t goal = goals->doorways[at].goal;

            self->costs[goal] = cost_min(
                edge_route_local(self->space, (Place){1, &start.points[i]}, goals->set.places[goal])
                    .cost,
                self->costs[goal]);
        }
    }
    return self->costs;
}
