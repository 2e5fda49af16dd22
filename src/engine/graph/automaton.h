/*
 * Works out which states follow a state, and makes the copies that this takes.
 *
 * It is Aho and Corasick's automaton (1975), built only where the roads lead.  A state's past is
 * the longest end of the route that is the beginning of some rule.  Every shorter end that is one
 * is the past of another state, and those are chained.  A step advances each of them in the trie of
 * rules, so it takes time for the length of a rule, however many rules overlap.
 */
#ifndef BYWAY_AUTOMATON_H
#define BYWAY_AUTOMATON_H

#include "engine/base/sparse.h"
#include "engine/graph/junction.h"

/* Rules of one set and kind whose beginnings a past has matched */
typedef struct Match
{
    RuleRange range;
    uint8_t set;
    bool is_mandatory;
} Match;

/* By set, by kind, and with a via or without */
#define MAX_MATCHES (2 * RULE_LINE * 2)

/* A past, and what begins with it */
typedef struct Prefix
{
    Vertex state;
    Vertex via;       /* the head of its first arc */
    uint32_t shorter; /* the next in the chain that has two arcs or more, or NO_VERTEX */
    uint32_t depth;
    uint32_t first_match;
    uint32_t match_count;
} Prefix;

typedef struct Automaton
{
    Task *task;
    StateSpace *space;
    StateTable *table; /* the space's last, which gets the new states */
    int64_t *new_keys;

    /* Those of copies, by their keys */
    uint32_t prefix_count;
    Prefix *prefixes;
    int64_t *prefix_keys;
    IdTable prefix_by_key;
    uint32_t match_count;
    Match *matches;

    SparseArray verdicts; /* on whether mandatory rules join */
    Vector scratch;

    /* The result of automaton_expand(), by head */
    uint32_t arc_count;
    Arc *arcs;
} Automaton;

/*
 * Opens a table for the states from `first` on, in a space that has its roads and rules.  The task
 * keeps that, and automaton_finish() releases the rest.
 */
extern bool automaton_begin(Automaton *automaton, Task *task, StateSpace *space, Vertex first);
extern bool automaton_finish(Automaton *automaton);

/* A new state, or NO_VERTEX if the task has failed */
extern Vertex automaton_add_state(Automaton *automaton, int64_t key);

static inline Vertex
automaton_state_count(const Automaton *automaton)
{
    return automaton->table->first + automaton->table->count;
}

/* Finds the arcs that leave a state.  It has none if no legal route can be in it. */
extern bool automaton_expand(Automaton *automaton, Vertex state);

#endif
