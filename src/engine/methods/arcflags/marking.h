/*
 * Computes arc flags, for the graph itself or for one half of a hierarchy.
 */
#ifndef BYWAY_MARKING_H
#define BYWAY_MARKING_H

#include "engine/base/parallel.h"
#include "engine/methods/arcflags/flags.h"
#include "engine/methods/ch/hierarchy.h"
#include "engine/search/phast.h"

typedef enum CentralStart
{
    START_INFINITE,
    START_LIMITED,
    START_ABORTED
} CentralStart;

typedef enum CentralKey
{
    KEY_TENTATIVE,
    KEY_TOTAL,
    KEY_DOMINATION
} CentralKey;

/* What is to be flagged, and how */
typedef struct Marking
{
    const Graph *graph;
    const Partition *partition;
    Direction direction; /* of the search that the flags are for */
    const struct Preprocessor *preprocessor;

    const Hierarchy *hierarchy; /* for PHAST */
    bool flags_hierarchy;       /* flag its upward arcs, not the graph's; takes PHAST, one level */
    Cost slack;                 /* an arc that misses a shortest path by so little is flagged too */

    CentralStart central_start;
    CentralKey central_key;
} Marking;

/* The flags belong to the task. */
extern bool marking_run(Task *task, const Marking *marking, ArcFlags *flags);

/*
 * The rest is for preprocessors: the ways of finding the distances to a cell's boundary.
 */

typedef struct VertexList
{
    Vertex *vertices;
    uint32_t count;
} VertexList;

/* A region or a subregion */
typedef struct Cell
{
    Membership place;
    VertexList members;
    VertexList boundary; /* the members that an arc from outside leads to; may be reordered */
    VertexList scope;    /* for a subregion, the region whose arcs get its flag; else empty */
} Cell;

/* One thread's workspace */
typedef struct Marker
{
    const Marking *marking;
    const Adjacency *arcs;  /* those to be flagged */
    const Adjacency *trees; /* the graph in the direction in which trees grow from a boundary */
    Thread *thread;
    SimdLevel simd;
    Vertex *boundary;
    uint8_t *marks; /* by arc, for the present cell */

    /* For the preprocessor's use */
    Frontier frontier;
    Cost *distances;
    void *own;
} Marker;

typedef struct Preprocessor
{
    bool (*prepare)(Marker *marker, Task *task);
    void (*mark_region)(Marker *marker, const Cell *cell);
    void (*mark_subregion)(Marker *marker, const Cell *cell);
} Preprocessor;

extern const Preprocessor trees_preprocessor;
extern const Preprocessor pruned_preprocessor;
extern const Preprocessor centralized_preprocessor;
extern const Preprocessor phast_preprocessor;

/* Marks the arcs in the cell's scope that begin a shortest path, given marker->distances. */
extern void marker_mark_tree(Marker *marker, const Cell *cell);

/*
 * The same for SWEEP_LANES trees.  Vertex v's distances start at distances[row * stride], where row
 * is rows[v], or v if `rows` is NULL.
 */
extern void marker_mark_trees(Marker *marker, const Cell *cell, const Cost *distances,
                              size_t stride, const Vertex *rows);

/*
 * Grows marker->frontier from `root` until the given vertices of the cell's region and all as near
 * are settled, or with `confined` within that region only.  False if it has to stop.
 */
extern bool trees_grow_over_region(Marker *marker, const Cell *cell, uint32_t region_size,
                                   Vertex root, bool confined);

/* Marks for a subregion with trees that end as soon as they cover its region. */
extern void trees_mark_subregion(Marker *marker, const Cell *cell);

#endif
