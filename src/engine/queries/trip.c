#include "engine/queries/trip.h"

/* One way to be at a stop */
typedef struct Stopover
{
    Origin origin;
    uint32_t previous; /* the passage of the stop before, or NO_VERTEX */
} Stopover;

OriginList *
trip_origins(Search *search)
{
    static const ScratchKind kind = {2 * sizeof(OriginList), NULL};
    OriginList *lists = search_scratch(search, &kind);

    for (Direction side = FORWARD; lists != NULL && side <= BACKWARD; side++)
        lists[side] = (OriginList){search->task, 0, lists[side].items};
    return lists;
}

bool
trip_terminals(const StateSpace *space, Search *search, Vertex start, Vertex end, Terminal ends[2])
{
    OriginList *lists = trip_origins(search);

    if (lists == NULL)
        return false;
    ends[FORWARD] = terminal_of_vertex(&lists[FORWARD], space, FORWARD, start);
    ends[BACKWARD] = terminal_of_vertex(&lists[BACKWARD], space, BACKWARD, end);
    return task_ok(search->task);
}

/* Leaves the route in states. */
static bool
search_terminals(const Traveller *t, Terminal start, Terminal end, bool unpack)
{
    return task_ok(t->search->task) && finder_find(t->finder, t->search, start, end) &&
           (!unpack || t->search->cost == INFINITE_COST ||
            finder_unpack(t->finder, t->search, t->route));
}

static bool
search_between(const Traveller *t, const OriginList *lists, bool unpack)
{
    return search_terminals(t, (Terminal){lists[FORWARD].count, .origins = lists[FORWARD].items},
                            (Terminal){lists[BACKWARD].count, .origins = lists[BACKWARD].items},
                            unpack);
}

bool
trip_find(const Traveller *traveller, Vertex start, Vertex end, bool unpack)
{
    const StateSpace *space = traveller->space;
    Search *search = traveller->search;
    Terminal ends[2];

    if (!states_have_turns(space))
        return finder_find_pair(traveller->finder, search, start, end) &&
               (!unpack || search->cost == INFINITE_COST ||
                finder_unpack(traveller->finder, search, traveller->route));
    if (start == end)
    {
        search_clear(search);
        search->cost = 0;
        return route_begin(traveller->route, &space->roads, start, 0);
    }
    return trip_terminals(space, search, start, end, ends) &&
           search_terminals(traveller, ends[FORWARD], ends[BACKWARD], unpack) &&
           (!unpack || search->cost == INFINITE_COST ||
            states_to_roads(space, traveller->route, true));
}

/* The passages of the stops so far.  Those of the last are from `first` on. */
typedef struct Stopovers
{
    Stopover *items;
    uint32_t first;
    uint32_t count;
} Stopovers;

/* Adds the cheapest way to be in one state at the next stop, if there is any. */
static bool
pass_in_state(const Traveller *t, Stopovers *passages, uint32_t end, Vertex first_stop,
              Vertex state)
{
    OriginList *lists = trip_origins(t->search);
    Stopover passage = {{state, 0}, NO_VERTEX};

    if (lists == NULL)
        return false;
    if (end == 0)
        origins_add_vertex(&lists[FORWARD], t->space, FORWARD, first_stop, 0);
    for (uint32_t i = passages->first; i < end; i++)
        origins_add(&lists[FORWARD], passages->items[i].origin.vertex,
                    passages->items[i].origin.cost);
    if (!origins_add(&lists[BACKWARD], state, 0) || !search_between(t, lists, end > 0))
        return false;
    if (t->search->cost == INFINITE_COST)
        return true;

    passage.origin.cost = t->search->cost;
    for (uint32_t i = passages->first; i < end; i++)
        passage.previous =
            passages->items[i].origin.vertex == t->route->start ? i : passage.previous;
    passages->items =
        task_reserve(t->search->task, passages->items, passages->count + 1, sizeof(Stopover));
    if (task_ok(t->search->task))
        passages->items[passages->count++] = passage;
    return task_proceed(t->search->task, "searching", 0);
}

/* The best way to a stop may not be the best to go on by, so every way to be there is kept. */
bool
trip_plan_stops(const Traveller *traveller, const Vertex *stops, uint32_t count, Vertex *states)
{
    Search *search = traveller->search;
    OriginList arrivals = {.task = search->task};
    Stopovers passages = {0};
    uint32_t best = NO_VERTEX;
    uint32_t stop = 0;

    while (stop < count && stops[stop] == stops[0])
        states[stop++] = NO_VERTEX;
    search->cost = 0;
    if (stop == count)
        return true;

    for (bool is_reached = true; stop < count && is_reached && task_ok(search->task); stop++)
    {
        uint32_t end = passages.count;

        arrivals.count = 0;
        origins_add_vertex(&arrivals, traveller->space, BACKWARD, stops[stop], 0);
        for (uint32_t i = 0;
             i < arrivals.count &&
             pass_in_state(traveller, &passages, end, stops[0], arrivals.items[i].vertex);
             i++)
            continue;
        passages.first = end;
        is_reached = passages.count > end;
    }

    search->cost = INFINITE_COST;
    for (uint32_t i = passages.first; i < passages.count; i++)
    {
        best = passages.items[i].origin.cost < search->cost ? i : best;
        search->cost = cost_min(passages.items[i].origin.cost, search->cost);
    }
    for (; best != NO_VERTEX && task_ok(search->task); best = passages.items[best].previous)
        states[--stop] = passages.items[best].origin.vertex;
    task_free(search->task, arrivals.items);
    task_free(search->task, passages.items);
    return task_ok(search->task);
}

bool
trip_find_leg(const Traveller *traveller, const Vertex *stops, const Vertex *states, uint32_t leg)
{
    OriginList *lists = trip_origins(traveller->search);
    bool is_afresh = states[leg] == NO_VERTEX;

    if (lists == NULL || states[leg + 1] == NO_VERTEX)
        return lists != NULL && trip_find(traveller, stops[leg], stops[leg], true);
    if (is_afresh)
        origins_add_vertex(&lists[FORWARD], traveller->space, FORWARD, stops[leg], 0);
    else
        origins_add(&lists[FORWARD], states[leg], 0);
    origins_add(&lists[BACKWARD], states[leg + 1], 0);
    return search_between(traveller, lists, true) &&
           (traveller->search->cost == INFINITE_COST ||
            states_to_roads(traveller->space, traveller->route, is_afresh));
}
