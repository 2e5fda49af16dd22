/*
 * What all measurements need: a host that counts its memory, a clock, a graph and its indexes.
 */
#ifndef BYWAY_BENCH_RIG_H
#define BYWAY_BENCH_RIG_H

#include "engine/graph/expansion.h"
#include "engine/methods/table.h"

#define MAX_ROUNDS 9

extern _Noreturn void quit(const char *complaint);

static inline void
require(bool condition, const char *complaint)
{
    if (!condition)
        quit(complaint);
}

/* In seconds */
extern double now(void);

/* Sorts the values. */
extern double median(double *values, int count);

/* Prints a line of the report. */
extern void report(const char *subject, const char *measure, double value);

extern void rig_begin_task(Task *task, uint32_t threads);

/* The file has a line "source target cost" for each arc. */
extern void rig_read_graph(Task *task, const char *path, Graph *graph);

/* With a ban at one junction in 50, and U-turns only at dead ends */
extern void rig_add_turns(Task *task, const Graph *roads, StateSpace *space);

typedef struct Built
{
    Finder finder;
    double seconds;
    size_t size;
    size_t peak_memory;
} Built;

/* Builds with as many threads as the task may use.  The task owns it. */
extern Built rig_build(Task *task, const Method *method, BuildInput input, int rounds);

extern void rig_init_search(Task *task, Finder finder, Search *search);

#endif
