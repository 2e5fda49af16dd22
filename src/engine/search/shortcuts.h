/*
 * Shortcuts: arcs that an index adds, each of which stands for two others in a row.
 */
#ifndef BYWAY_SHORTCUTS_H
#define BYWAY_SHORTCUTS_H

#include "engine/search/search.h"

/* Arc id graph->arc_count + i is shortcut i.  Its halves are lower arc ids. */
typedef struct Shortcut
{
    ArcId halves[2];
} Shortcut;

extern bool shortcuts_check(const Shortcut *shortcuts, uint32_t count, const Graph *graph);

/* Sets the route from search->trace, which passes the meeting.  `shortcuts` may be NULL. */
extern bool shortcuts_unpack(const Shortcut *shortcuts, const Graph *graph, Search *search,
                             Route *route);

/*
 * Of the graph's arcs that `arc_id` stands for, the one that a search in this direction takes last
 */
extern ArcId shortcuts_last_arc(const Shortcut *shortcuts, const Graph *graph, Direction direction,
                                ArcId arc_id);

#endif
