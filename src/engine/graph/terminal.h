/*
 * The ends of a query.  Each is a set of vertices with starting costs, so one search serves a point
 * inside an edge, or all the ways of leaving a junction.
 *
 * Methods see nothing but terminals and a Graph.  What users mean by an id is settled before them.
 */
#ifndef BYWAY_TERMINAL_H
#define BYWAY_TERMINAL_H

#include "engine/graph/graph.h"

typedef struct Origin
{
    Vertex vertex;
    Cost cost; /* of getting there from the start, or from there to the end */
} Origin;

/* Its costs are finite and not negative.  A vertex may be there twice, and there may be none. */
typedef struct Terminal
{
    uint32_t count;
    const Origin *origins;
    Cost offset; /* what the user pays on top; 0 unless the graph has Johnson potentials */

    /*
     * With turns: it is a vertex, or a point that lets a route go each way that its street does, so
     * a U-turn next to it gains nothing.  Some indexes are faster between two such.  But if a route
     * between them needs no whole arc, they may find a walk with a U-turn, which is no cheaper.
     */
    bool is_foldable;
} Terminal;

typedef struct TerminalSet
{
    uint32_t count;
    const Terminal *terminals;
} TerminalSet;

/*
 * The start, or with BACKWARD the end, that has these origins at the user's own costs.  It points
 * to the array, from which the infinite ones are dropped, and in which the others get a search's
 * costs.
 */
extern Terminal terminal_make(const Graph *graph, Direction side, Origin *origins, uint32_t count);

/* A terminal for each vertex, in the task's memory */
extern bool terminals_of_vertices(Task *task, const Graph *graph, Direction side,
                                  const Vertex *vertices, uint32_t count, TerminalSet *set);

/* That of its cheapest origin at a vertex; infinite if it has none there */
static inline Cost
terminal_cost_at(Terminal terminal, Vertex vertex)
{
    Cost least = INFINITE_COST;

    for (uint32_t i = 0; i < terminal.count; i++)
    {
        if (terminal.origins[i].vertex == vertex)
            least = cost_min(least, terminal.origins[i].cost);
    }
    return least;
}

/* What a search's cost between two terminals comes to for the user */
static inline Cost
terminal_own_cost(Terminal start, Terminal end, Cost cost)
{
    return cost + (end.offset + start.offset);
}

#endif
