/*
 * Times a method's queries, checks every answer, and reports the medians of several rounds.
 */
#ifndef BYWAY_BENCH_QUERIES_H
#define BYWAY_BENCH_QUERIES_H

#include "pairs.h"

extern void queries_time_pairs(Finder finder, Search *search, const PairList groups[PAIR_GROUPS]);

/* From the starts of the first thousand pairs to their ends */
extern void queries_time_matrix(Task *task, Finder finder, Search *search, PairList list);

#endif
