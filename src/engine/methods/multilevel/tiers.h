/*
 * Nested cells, and for each size of cell a graph that crosses them without looking inside.
 *
 * Tier 0 is the graph itself.  Tier t has the arcs between different cells of level t, and
 * shortcuts that keep the distances within each such cell between the ends of those arcs.
 */
#ifndef BYWAY_TIERS_H
#define BYWAY_TIERS_H

#include "engine/search/shortcuts.h"

#define MAX_LEVELS 7
#define CELL_BITS 4
#define MAX_FANOUT (1 << CELL_BITS)

typedef struct Tiers
{
    uint32_t levels;
    const uint32_t *codes;             /* by vertex: its part on each level, lowest first */
    Adjacency arcs[MAX_LEVELS + 1][2]; /* by tier and Direction; 0 only while building */
    uint32_t shortcut_count;
    const Shortcut *shortcuts;
} Tiers;

/* The highest level on which two vertices are in different cells; 0 if there is none. */
static inline uint32_t
tiers_parting(const Tiers *tiers, Vertex a, Vertex b)
{
    uint32_t difference = tiers->codes[a] ^ tiers->codes[b];

    return difference != 0 ? (31 - __builtin_clz(difference)) / CELL_BITS + 1 : 0;
}

/* Sets the codes for tiers->levels.  A cell has `fanout` parts.  They belong to the task. */
extern bool tiers_partition(Task *task, const Graph *graph, uint32_t fanout, Tiers *tiers);

/* Then adds the rest, which belongs to the task too. */
extern bool tiers_connect(Task *task, const Graph *graph, Tiers *tiers);

#endif
