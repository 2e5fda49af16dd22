/*
 * Every way of finding a route, behind one set of operations.  methods/table.h lists them.
 */
#ifndef BYWAY_METHOD_H
#define BYWAY_METHOD_H

#include "engine/graph/points.h"
#include "engine/graph/states.h"
#include "engine/search/search.h"
#include "engine/search/upward.h"

#define MAX_OPTIONS 12

typedef enum OptionType
{
    OPTION_INTEGER,
    OPTION_BOOLEAN,
    OPTION_CHOICE,  /* its value is a position in `choices` */
    OPTION_VERTICES /* its value is the length of a list of ids */
} OptionType;

typedef struct OptionSpec
{
    const char *name;
    OptionType type;
    int64_t fallback;
    int64_t min;
    int64_t max;
    const char *const *choices; /* ends with NULL */
} OptionSpec;

/* What an index is built from */
typedef struct BuildInput
{
    const Graph *graph;
    int64_t options[MAX_OPTIONS]; /* in the order of the method's specs, and within their ranges */
    const int64_t *lists[MAX_OPTIONS];
    const Point *points;     /* by vertex, all finite; only if the method needs them */
    const StateSpace *space; /* if the graph is its turn states; else NULL */
    const void *previous;    /* for a customizable method, the view of an earlier index, or NULL */
} BuildInput;

/* Arcs of a delta that a hierarchy knows nothing as cheap as */
typedef struct UncoveredArcs
{
    uint32_t count;
    const ArcId *arc_ids;
} UncoveredArcs;

/* A method's own numbers for the vertices */
typedef struct Numbering
{
    const uint32_t *of_vertex;
    const Vertex *vertices; /* by number */
} Numbering;

/* What a method can do.  Each but the first two says which of its operations are there. */
typedef enum Capability
{
    METHOD_STORED = 1 << 0,         /* it has an index, which is built ahead and stored */
    METHOD_TRANSIENT = 1 << 1,      /* whoever needs its image builds it, and it suits any delta */
    METHOD_HIERARCHY = 1 << 2,      /* upward() gives the graph's distances, unless it is folded */
    METHOD_GUIDED = 1 << 3,         /* upward() gives lower bounds on them */
    METHOD_CONTRACTED = 1 << 4,     /* its view starts with a Hierarchy, as that of "ch" does */
    METHOD_CUSTOMIZABLE = 1 << 5,   /* customize_partially() */
    METHOD_LOOKS_UP_COSTS = 1 << 6, /* find() is the fastest of all, and unpack() has to search */
    METHOD_GROWS_TREES = 1 << 7,    /* numbering(), grow() and all_costs() */
    METHOD_PARTITIONED = 1 << 8     /* partition() */
} Capability;

typedef struct Method
{
    const char *name;
    uint32_t capabilities;

    /* The index.  A method that needs none leaves all of this zero. */
    const OptionSpec *options;
    int option_count;
    bool (*needs_points)(const BuildInput *input);     /* with these options; NULL for never */
    const char *(*objection)(const BuildInput *input); /* a sentence if the graph is too large */
    bool (*build)(Task *task, const BuildInput *input, ImageWriter *writer);
    ImageKind image;

    /*
     * find() sets search->cost for search->ends.  If that is finite, unpack() may follow, with a
     * route of the search's task.  Either may leave off when that task fails, and its result is
     * then void.
     */
    void (*find)(const void *view, const Graph *graph, Search *search);
    bool (*unpack)(const void *view, const Graph *graph, Search *search, Route *route);

    /*
     * After find(): the graph's arc by which one side came to a vertex of its frontier, other than
     * its origin.  Frontiers number vertices in the method's own way, and this translates them.
     */
    ArcId (*arrival)(const void *view, const Graph *graph, const Search *search,
                     Direction direction, Vertex vertex);

    /* For a find() that uses no frontiers: fills them with what it settled.  Else NULL. */
    void (*recall)(const void *view, Search *search);

    /*
     * A way of its own to many ends.  grow() completes the frontier of
     * a direction, in which the origins have their costs and nothing is queued, up to a limit; it
     * goes by the numbering.
     * all_costs() returns those from one start, by vertex, or NULL if it cannot for this graph.
     */
    Numbering (*numbering)(const void *view, Direction direction);
    bool (*grow)(const void *view, Search *search, Direction direction, Cost limit);
    const Cost *(*all_costs)(const void *view, const Graph *graph, Search *search, Vertex start);

    UpwardGraph (*upward)(const void *view);

    /*
     * A customizable index has a topology that outlasts changes of cost.  And it can follow a
     * delta.  For that, `view` is a private copy that agrees with `from`, at first the stored
     * graph, and afterwards agrees with `to` except for `uncovered`.  Its memory is the task's,
     * which must be the same each time; after a failure, start afresh.
     */
    bool (*customize_partially)(void *view, Task *task, const Graph *from, const Graph *to,
                                UncoveredArcs *uncovered);

    const struct Partition *(*partition)(const void *view);
} Method;

/* A method that is ready for queries */
typedef struct Finder
{
    const Method *method;
    const void *view;
    const Graph *graph;
} Finder;

/* Sets search->cost.  False if the search's task has failed. */
static inline bool
finder_find(Finder finder, Search *search, Terminal start, Terminal end)
{
    search->ends[FORWARD] = start;
    search->ends[BACKWARD] = end;
    finder.method->find(finder.view, finder.graph, search);
    return task_ok(search->task);
}

/* The same between two vertices */
static inline bool
finder_find_pair(Finder finder, Search *search, Vertex start, Vertex end)
{
    search->pair[FORWARD] = (Origin){start, 0};
    search->pair[BACKWARD] = (Origin){end, 0};
    return finder_find(finder, search, (Terminal){1, &search->pair[FORWARD], 0, false},
                       (Terminal){1, &search->pair[BACKWARD], 0, false});
}

/* After either, if the cost is finite */
static inline bool
finder_unpack(Finder finder, Search *search, Route *route)
{
    return finder.method->unpack(finder.view, finder.graph, search, route);
}

/* Has it any of these capabilities? */
static inline bool
method_can(const Method *method, uint32_t capabilities)
{
    return (method->capabilities & capabilities) != 0;
}

static inline bool
method_has_index(const Method *method)
{
    return method_can(method, METHOD_STORED);
}

static inline bool
method_is_hierarchy(const Method *method)
{
    return method_can(method, METHOD_HIERARCHY);
}

static inline bool
method_is_customizable(const Method *method)
{
    return method_can(method, METHOD_CUSTOMIZABLE);
}

/* The capacity that a Search needs for a query */
static inline uint32_t
method_extent(const Method *method, const void *view, const Graph *graph)
{
    uint32_t new_vertices = graph->vertex_count - graph_stored_vertices(graph);

    if (!method_can(method, METHOD_HIERARCHY | METHOD_GUIDED))
        return graph->vertex_count;
    return MAX_OF(graph->vertex_count, method->upward(view).rank_count + new_vertices);
}

static inline bool
method_needs_points(const Method *method, const BuildInput *input)
{
    return method->needs_points != NULL && method->needs_points(input);
}

/* For needs_points */
extern bool method_always(const BuildInput *input);

/* Input for a build with every option at its default. */
extern BuildInput method_default_input(const Method *method, const Graph *graph);

/* Builds the images of an index, in one block that the task owns. */
extern bool method_build(const Method *method, Task *task, const BuildInput *input, Image *image);

#endif
