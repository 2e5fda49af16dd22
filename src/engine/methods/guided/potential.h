/*
 * Lower bounds on the distances to the end of a query, from a hierarchy.
 */
#ifndef BYWAY_POTENTIAL_H
#define BYWAY_POTENTIAL_H

#include "engine/methods/guided/guide.h"
#include "engine/search/astar.h"

/* A delta's own vertices count as part of the core. */
static inline Vertex
rank_of(const UpwardGraph *upward, const Graph *graph, Vertex vertex)
{
    uint32_t stored = graph_stored_vertices(graph);

    return vertex < stored ? upward->rank[vertex] : upward->rank_count + (vertex - stored);
}

typedef struct Memo
{
    Cost cost;
    uint32_t arcs_done; /* of its upward ones, while it is being worked out */
    bool is_known;
} Memo;

/* The scratch of a guided search */
typedef struct Potentials
{
    const Guide *guide;
    const Graph *graph;
    Search *search;
    Frontier climb;    /* from the end */
    SparseArray memos; /* by rank */
    Vector stack;
} Potentials;

/* For the ways to the end through what its frontier has queued.  NULL if the task has failed. */
extern Potentials *potential_prepare(const Guide *guide, const Graph *graph, Search *search);

/* The slow part of potential_for() */
extern void potential_work_out(Potentials *potentials, Vertex rank);

static ALWAYS_INLINE Memo *
potential_memo(const Potentials *potentials, Vertex rank)
{
    return (Memo *) potentials->memos.items + sparse_position(&potentials->memos, rank);
}

static inline Cost
potential_for(Potentials *potentials, Vertex rank)
{
    if (!potential_memo(potentials, rank)->is_known)
        potential_work_out(potentials, rank);
    return potential_memo(potentials, rank)->cost;
}

#endif
