/*
 * PHAST (Delling, Goldberg, Nowatzyk and Werneck 2011), and its restriction to some goals (Delling,
 * Goldberg and Werneck 2011), in any kind of hierarchy.
 *
 * A shortest path climbs and then descends.  A small search from the root finds all the climbs, and
 * one pass down the ranks then finishes every vertex from its higher neighbours, with no queue.
 * That pass is the same for each root, so it serves a vector register full of them at once.  For
 * some goals, it needs only them and what is above them: the selection.
 */
#ifndef BYWAY_PHAST_H
#define BYWAY_PHAST_H

#include "engine/search/lanes.h"
#include "engine/search/upward.h"

/* Its memory stays with the task until that ends. */
typedef struct Phast
{
    UpwardGraph upward;
    Direction direction; /* in which the trees grow from their roots */
    uint32_t width;      /* the lanes of a row: 1 or SWEEP_LANES */
    SimdLevel simd;
    Cost *costs; /* a row for each rank, or if it is compact for each that is selected */

    Frontier climb;
    Vector selection;
    SparseArray places; /* by rank: 0 unless it is selected, and in the end 1 + its place there */
    bool is_compact;
    UpwardGraph rows; /* what the pass reads: `upward`, or a copy of the selected part */
    bool *is_seeded;  /* by row: it has the costs of climbs, and not those of the last pass */
    Vertex *seeded;
    uint32_t seeded_count;
} Phast;

/* With a row for each rank */
extern bool phast_init(Phast *phast, Task *task, const UpwardGraph *upward, Direction direction,
                       uint32_t width);

/*
 * The same with SWEEP_LANES, and all the memory that it can ever need, so that any thread may use
 * it
 */
extern bool phast_init_for_thread(Phast *phast, Task *task, const UpwardGraph *upward,
                                  Direction direction);

/* Forward, with SWEEP_LANES, and compact: time and memory go by the selection for these goals. */
extern bool phast_init_for_goals(Phast *phast, Task *task, const UpwardGraph *upward,
                                 TerminalSet goals);

/*
 * Restricts one that is not compact: add ranks one by one, then finish.  An empty selection is all.
 */
extern void phast_select(Phast *phast, Vertex rank);
extern void phast_clear_selection(Phast *phast);

/* Here and below, `task` is asked whether to go on unless it is NULL. */
extern bool phast_finish_selection(Phast *phast, Task *task);

/* Climbs from what has been put into phast->climb, for one lane of the next pass. */
extern bool phast_climb(Phast *phast, uint32_t lane, Task *task);

/* The pass.  Lanes that have had no climb become infinite. */
extern bool phast_descend(Phast *phast, Task *task);

/* Both, for a root in each of the first `count` lanes, given by rank */
extern void phast_run(Phast *phast, const Vertex *roots, uint32_t count);

static inline uint32_t
phast_place(const Phast *phast, Vertex rank)
{
    return ((const uint32_t *) phast->places.items)[sparse_position(&phast->places, rank)];
}

/* The lanes of a rank that the pass has covered */
static inline const Cost *
phast_row(const Phast *phast, Vertex rank)
{
    size_t row = phast->is_compact ? phast_place(phast, rank) - 1 : rank;

    return phast->costs + row * phast->width;
}

#endif
