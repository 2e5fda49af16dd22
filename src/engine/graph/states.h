/*
 * What methods search is states.  This is the one layer that maps the user's roads to them and
 * back.
 *
 * Without turns, a state is a vertex, and the two graphs are the same.  With turns, a state is
 * where a route has got to, with as much of its past as any rule can still ask about (Buchhold,
 * Wagner, Zeitz and Zündorf 2020).  Each arc of the roads has a *base state*, in which the past is
 * that arc alone, and which has the arc's number.  A longer past is a *copy*: its parent, which is
 * one arc shorter, and the base state of its last arc.  An arc between states costs what the road
 * that it enters does, plus any penalty.  A forbidden turn has no arc.
 *
 * A route may thus pass a vertex twice, but never a state.
 */
#ifndef BYWAY_STATES_H
#define BYWAY_STATES_H

#include "engine/graph/route.h"
#include "engine/graph/rules.h"
#include "engine/graph/terminal.h"

typedef enum UTurns
{
    U_TURNS_ANYWHERE,
    U_TURNS_DEAD_ENDS,
    U_TURNS_NEVER
} UTurns;

typedef struct TurnPolicy
{
    uint64_t u_turns;
    Cost u_turn_cost;
} TurnPolicy;

/* The states that an image or a delta has beyond the stored arcs' own */
typedef struct StateTable
{
    Vertex first;
    uint32_t count;
    const int64_t *keys;    /* by state - first: see state_key() */
    const uint32_t *sorted; /* those positions by key; NULL while it is being made */
} StateTable;

/* The image, the pending changes, and the avoided edges */
#define STATE_LAYERS 3

typedef struct Turns
{
    const TurnPolicy *policy; /* NULL if there are no turns */
    RuleSet rules[2];         /* those of the image, and those that have come since */
    uint32_t removed_count;
    const uint32_t *removed; /* in order: positions of the image's rules that have gone */
    uint32_t mention_count;
    const uint32_t *mentions; /* the places of its mandatory rules' edges, by edge id */

    uint32_t table_count;
    StateTable tables[STATE_LAYERS];

    /*
     * An arc that the changes have added takes over the base state of one like it that they
     * removed.
     */
    const Delta *changes;       /* of the roads, without any avoided edges; or NULL */
    const Vertex *added_states; /* by position in changes->added */
    uint32_t stand_in_count;
    const int64_t *stand_ins; /* in order: state_key(base state, its added arc) */
} Turns;

typedef struct StateSpace
{
    Graph states; /* first, so that indexes can be derived from the view as from any graph's */
    Graph roads;
    Turns turns;
} StateSpace;

/* Its view is a StateSpace.  The images of a graph without turns are one, too. */
extern const ImageKind states_image_kind;

extern void states_write(const StateSpace *space, ImageWriter *writer);

static inline bool
states_have_turns(const StateSpace *space)
{
    return space->turns.policy != NULL;
}

/* The next six are for a space with turns.  A base state's key has NO_VERTEX for a parent. */
static inline int64_t
state_key(Vertex base, Vertex parent)
{
    return (int64_t) base << 32 | parent;
}

extern int64_t state_key_of(const StateSpace *space, Vertex state);

static inline Vertex
state_of_arc(const StateSpace *space, ArcId arc_id)
{
    uint32_t stored = space->roads.arc_count;

    return arc_id < stored ? arc_id : space->turns.added_states[arc_id - stored];
}

/* The arc of the roads that was taken last */
extern ArcId state_last_arc(const StateSpace *space, Vertex state);

/* The state with this key in a finished table, or NO_VERTEX */
extern Vertex state_find(const StateSpace *space, int64_t key);

/* Goes through a base state and its copies.  Start with the first two members. */
typedef struct StateCursor
{
    const StateSpace *space;
    Vertex base;
    Vertex state;
    uint32_t table; /* 1 + the one in hand */
    uint32_t position;
} StateCursor;

extern bool state_cursor_next(StateCursor *cursor);

/* The vertex of the roads at which a state is */
static inline Vertex
state_vertex(const StateSpace *space, Vertex state)
{
    return states_have_turns(space) ? graph_arc(&space->roads, state_last_arc(space, state)).head
                                    : state;
}

/* Some state at a vertex, or else just beyond it.  NO_VERTEX if all its edges are closed. */
extern Vertex state_near(const StateSpace *space, Vertex vertex);

/* Origins that grow in a task's memory.  Start with zeros but for the task. */
typedef struct OriginList
{
    Task *task;
    uint32_t count;
    Origin *items;
} OriginList;

extern bool origins_add(OriginList *list, Vertex state, Cost cost);

/*
 * Adds the states in which a route begins at a vertex, or with BACKWARD ends there.  With turns,
 * these do not meet in the empty route: whoever goes from a vertex to itself must not ask a method.
 */
extern bool origins_add_vertex(OriginList *list, const StateSpace *space, Direction side,
                               Vertex vertex, Cost cost);

/* A terminal of just those, in place of what the list had.  Test its task. */
extern Terminal terminal_of_vertex(OriginList *list, const StateSpace *space, Direction side,
                                   Vertex vertex);

/* A terminal of those for each vertex, in the task's memory */
extern bool states_of_vertices(Task *task, const StateSpace *space, Direction side,
                               const Vertex *vertices, uint32_t count, TerminalSet *set);

/*
 * Turns a route through states into one on the roads.  If it has begun at a vertex, the arc of its
 * first state is part of it.  False if its task has failed.
 */
extern bool states_to_roads(const StateSpace *space, Route *route, bool is_from_vertex);

#endif
