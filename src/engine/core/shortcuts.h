/*
 * Shortcuts: arcs that an index adds, each of which stands for two others in a row.
 */
#ifndef BYWAY_SHORTCUTS_H
#define BYWAY_SHORTCUTS_H

#include "engine/core/search.h"

/* Link graph->arc_count + i is shortcut i.  Its halves are lower links. */
typedef struct Shortcut
{
    Link halves[2];
} Shortcut;

extern bool shortcuts_check(const Shortcut *shortcuts, uint32_t count, const Graph *graph);

/* Sets search->route from the first `count` links of search->trace.  `shortcuts` may be NULL. */
extern bool shortcuts_unpack(const Shortcut *shortcuts, const Graph *graph, Search *search,
                             Vertex start, uint32_t count);

/* Of the graph's arcs that `link` stands for, the one that a search in this direction takes last */
extern Link shortcuts_last_arc(const Shortcut *shortcuts, const Graph *graph, Direction direction,
                               Link link);

#endif
