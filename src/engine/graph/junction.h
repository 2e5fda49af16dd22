/*
 * What turn rules need to know about the roads: which edges join, and what is a U-turn.
 */
#ifndef BYWAY_JUNCTION_H
#define BYWAY_JUNCTION_H

#include "engine/base/vector.h"
#include "engine/graph/states.h"

static inline bool
rule_is_removed(const Turns *turns, uint32_t set, uint32_t position)
{
    return set == 0 && sorted_contains(turns->removed, turns->removed_count, position);
}

/*
 * Do the path's edges, from its second on, follow each other from a vertex?  Whether they are open,
 * or avoided, makes no difference.  `scratch` grows in the task's memory.
 */
extern bool junction_path_joins(const StateSpace *space, Vertex via, const int64_t *path,
                                uint32_t length, Task *task, Vector *scratch);

/* Does an arc that leaves the head of `last` go back along the same edge, or along its twin? */
extern bool junction_is_u_turn(const StateSpace *space, LooseArc last, ArcId next);

/* Has no arc but a U-turn been left open? */
extern bool junction_is_dead_end(const StateSpace *space, LooseArc last);

/* How many rules of a space without deltas have no effect, for want of edges that join */
extern bool junction_count_idle_rules(Task *task, const StateSpace *space, uint32_t *count);

#endif
