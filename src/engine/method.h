/*
 * The method table: every way of finding a route, behind one set of operations.
 *
 * A new method is a folder that defines a Method, and a line in method.c.  Callers walk the table
 * and never know a method by its name.
 */
#ifndef BYWAY_METHOD_H
#define BYWAY_METHOD_H

#include "engine/core/ladder.h"
#include "engine/core/points.h"
#include "engine/core/search.h"

#define MAX_METHODS 16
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
    const Point *points;  /* by vertex, all finite; only if the method needs them */
    const void *previous; /* for a customizable method, the view of an earlier index, or NULL */
} BuildInput;

/* Arcs of an overlay that a hierarchy knows nothing as cheap as */
typedef struct Gains
{
    uint32_t count;
    const Link *links;
} Gains;

/* A method's own numbers for the vertices */
typedef struct Numbering
{
    const uint32_t *of_vertex;
    const Vertex *vertices; /* by number */
} Numbering;

typedef struct Method
{
    const char *name;

    /* The index.  A method that needs none leaves all of this zero. */
    bool is_transient; /* never stored: whoever needs it builds it, and it suits any overlay */
    const OptionSpec *options;
    int option_count;
    bool (*needs_points)(const BuildInput *input);     /* with these options; NULL for never */
    const char *(*objection)(const BuildInput *input); /* a sentence if the graph is too large */
    bool (*build)(Task *task, const BuildInput *input, ImageWriter *writer);
    size_t view_size;
    void (*attach)(void *view, const Graph *graph, ImageReader *reader); /* in constant time */
    bool (*check)(const void *view, const Graph *graph);                 /* is it safe to search? */

    /*
     * find() sets search->cost, and if that is finite, unpack() may follow to set search->route.
     * They return false if search->task has failed.
     */
    bool (*find)(const void *view, const Graph *graph, Search *search, Vertex start, Vertex end);
    bool (*unpack)(const void *view, const Graph *graph, Search *search, Vertex start);
    bool looks_up_costs; /* find() does not search, and is the fastest of all; unpack() then does */

    /*
     * After find(): the graph's arc by which one side came to a vertex of its frontier, other than
     * its origin.  Frontiers number vertices in the method's own way, and this translates them.
     */
    Link (*arrival)(const void *view, const Graph *graph, const Search *search, Direction direction,
                    Vertex vertex);

    /* For a find() that uses no frontiers: fills them with what it settled.  Else NULL. */
    void (*recall)(const void *view, Search *search);

    /*
     * For a method that has its own way to many ends; else NULL.  grow() completes the frontier of
     * a direction, in which the origins have their costs and nothing is queued, up to a limit; it
     * goes by the numbering.
     * all_costs() returns those from one start, by vertex, or NULL if it cannot for this graph.
     */
    Numbering (*numbering)(const void *view, Direction direction);
    bool (*grow)(const void *view, Search *search, Direction direction, Cost limit);
    const Cost *(*all_costs)(const void *view, const Graph *graph, Search *search, Vertex start);

    /* NULL unless the index is a hierarchy. */
    Ladder (*ladder)(const void *view);

    /*
     * A customizable index has a topology that outlasts changes of cost: the last arrays of its
     * image.  And it can follow an overlay.  For that, `view` is a private copy that agrees with
     * `from`, at first the stored graph, and afterwards agrees with `to` except for `gains`.  Its
     * memory is the task's, which must be the same each time; after a failure, start afresh.
     */
    uint32_t topology_arrays;
    bool (*adapt)(void *view, Task *task, const Graph *from, const Graph *to, Gains *gains);

    /* NULL unless the index divides the graph into regions. */
    const struct Partition *(*partition)(const void *view);
} Method;

/* A method that is ready for queries */
typedef struct Finder
{
    const Method *method;
    const void *view;
    const Graph *graph;
} Finder;

/* Fastest first, for routes. */
extern const Method *const methods[];
extern const int method_count;

/* The position in the table of the method with this name, or -1. */
extern int method_lookup(const char *name);

extern const Method *method_fastest_without_index(void);

static inline bool
method_has_index(const Method *method)
{
    return method->build != NULL && !method->is_transient;
}

/* Does its ladder give the graph's distances, and not just bounds on them? */
static inline bool
method_is_hierarchy(const Method *method)
{
    return method_has_index(method) && method->ladder != NULL;
}

static inline bool
method_is_customizable(const Method *method)
{
    return method->adapt != NULL;
}

/* The capacity that a Search needs for a query */
static inline uint32_t
method_extent(const Method *method, const void *view, const Graph *graph)
{
    uint32_t new_vertices = graph->vertex_count - graph_stored_vertices(graph);

    if (method->ladder == NULL)
        return graph->vertex_count;
    return MAX_OF(graph->vertex_count, method->ladder(view).rank_count + new_vertices);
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

/* Builds an index image, which the task owns. */
extern bool method_build(const Method *method, Task *task, const BuildInput *input, Image *image);

/* Points `view`, of view_size bytes, into an image.  False if the image does not fit the graph. */
extern bool method_attach(const Method *method, void *view, const Graph *graph, Image image);

#endif
