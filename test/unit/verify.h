/*
 * Holds the engine's answers against the reference.
 */
#ifndef BYWAY_TEST_VERIFY_H
#define BYWAY_TEST_VERIFY_H

#include "fixture.h"
#include "random.h"
#include "reference.h"

/* The workspace's route joins two positions of the reference, and adds up to search->cost. */
extern void verify_path(const Graph *graph, const Search *search, const Reference *reference,
                        size_t from, size_t to);

/*
 * Asks for the route between two positions of the reference.  It must cost the least possible, and
 * be a chain of open edges with their own ids and costs that visits no vertex twice.  The answer
 * stays in `search`.
 */
extern void verify_route(const Router *router, Search *search, Reference *reference, size_t from,
                         size_t to);

extern void verify_all_routes(const Router *router, Search *search, Reference *reference);

/* All routes of a tiny network, or a sample of a larger one's */
extern void verify_some_routes(const Router *router, Search *search, Reference *reference,
                               Random *random);

/* The same against these rows, in a workspace with no room to spare */
extern void verify_router(const Router *router, const Network *network, Random *random);

#endif
