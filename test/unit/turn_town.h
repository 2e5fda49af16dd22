/*
 * Seeded towns with turn rules, their edits, and what the engine makes of them.
 */
#ifndef BYWAY_TURN_TOWN_H
#define BYWAY_TURN_TOWN_H

#include "engine/graph/state_delta.h"
#include "random.h"
#include "turn_reference.h"

/*
 * With blocks, loops, parallel edges, twins, repeated ids, zero costs and closed edges.  Sums are
 * exact.
 */
extern Town town_draw(Random *random);

/* Changes some rows and rules. */
extern Town town_edit(Town town, Random *random);

/* These fail the test unless all goes well.  The results are in the task's memory. */
extern StateSpace town_store(Task *task, const Town *town);

/* Without turns, so this takes the town's rules away and lets it turn round anywhere. */
extern StateSpace town_store_plain(Task *task, Town *town);

/* As the change log would have it */
extern StateSpace town_lay_over(Task *task, const StateSpace *stored, const Town *before,
                                const Town *after);

extern Leg town_leg_of(const Town *town, const Graph *roads, ArcId arc_id);

#endif
