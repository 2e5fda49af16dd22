/*
 * Graphs, indexes and workspaces, set up as the server does it: an image is copied out of the task
 * that built it, which then ends, so an image that points into its builder is caught.
 */
#ifndef BYWAY_TEST_FIXTURE_H
#define BYWAY_TEST_FIXTURE_H

#include "engine/methods/table.h"
#include "engine/queries/edge_point.h"
#include "host.h"
#include "network.h"

typedef struct StoredGraph
{
    Image image;
    Graph graph;
} StoredGraph;

/* A method that is ready for queries.  If it builds nothing, its image and view are empty. */
typedef struct Router
{
    const Method *method;
    const Graph *graph;
    Image image;
    void *view;
} Router;

typedef struct Workspace
{
    TestHost host;
    Search search;
    Route route;
} Workspace;

typedef struct VertexSet
{
    uint32_t count;
    const Vertex *vertices;
} VertexSet;

/* Runs the rows through a GraphBuilder, and may fail as that does. */
extern bool fixture_build_graph(Task *task, const Network *network, Image *image);

/* A copy cut or padded with zeros to `size`, for free(). */
extern Image fixture_copy_image(Image image, size_t size);
extern bool fixture_same_image(Image a, Image b);

/* Attaches and checks the router's index, if it has one.  False if that is refused. */
extern bool router_attach(const Router *router);

/* These fail the test unless all goes well. */
extern StoredGraph stored_graph_make(const Network *network);
extern void stored_graph_free(StoredGraph *stored);

extern Router router_make(const Method *method, BuildInput input);
extern void router_free(Router *router);

/* A private view of the same index, which must outlast it */
extern Router router_copy(const Router *router);

/* The capacity that its workspace needs */
extern uint32_t router_extent(const Router *router);

extern void workspace_begin(Workspace *workspace, uint32_t capacity);
extern void workspace_end(Workspace *workspace);

/* That of the workspace whose search this is */
extern Route *route_of(const Search *search);

extern TerminalSet fixture_terminals(Task *task, const Graph *graph, Direction side, VertexSet set);

static inline Finder
router_finder(const Router *router)
{
    return (Finder){router->method, router->view, router->graph};
}

/* edge_route_find() on a graph without turns, with the route of the workspace */
extern bool fixture_edge_route(Finder finder, Search *search, const EdgePoint *start,
                               const EdgePoint *end, EdgeRoute *way);

/* Finds a route and unpacks it if there is one.  False if the search's task has failed. */
extern bool router_query(const Router *router, Search *search, Vertex start, Vertex end);

#endif
