/*
 * The method table: every way of finding a route, behind one set of operations.
 *
 * A new method is a folder that defines a Method, and a line in method.c.  Callers walk the table
 * and never know a method by its name.
 */
#ifndef BYWAY_METHOD_H
#define BYWAY_METHOD_H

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
    const Point *points; /* by vertex, all finite; only if the method needs them */
} BuildInput;

typedef struct Method
{
    const char *name;

    /* The index.  A method that needs none leaves all of this zero. */
    const OptionSpec *options;
    int option_count;
    bool (*needs_points)(const BuildInput *input); /* with these options; NULL for never */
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

    /*
     * After find(): the graph's arc by which one side came to a vertex of its frontier, other than
     * its origin.  Frontiers number vertices in the method's own way, and this translates them.
     */
    Link (*arrival)(const void *view, const Graph *graph, const Search *search, Direction direction,
                    Vertex vertex);

    /* NULL unless the index divides the graph into regions. */
    const struct Partition *(*partition)(const void *view);
} Method;

/* Fastest first. */
extern const Method *const methods[];
extern const int method_count;

/* The position in the table of the method with this name, or -1. */
extern int method_lookup(const char *name);

extern const Method *method_fastest_without_index(void);

static inline bool
method_has_index(const Method *method)
{
    return method->build != NULL;
}

static inline bool
method_needs_points(const Method *method, const BuildInput *input)
{
    return method->needs_points != NULL && method->needs_points(input);
}

/* Input for a build with every option at its default. */
extern BuildInput method_default_input(const Method *method, const Graph *graph);

/* Builds an index image, which the task owns. */
extern bool method_build(const Method *method, Task *task, const BuildInput *input, Image *image);

/* Points `view`, of view_size bytes, into an image.  False if the image does not fit the graph. */
extern bool method_attach(const Method *method, void *view, const Graph *graph, Image image);

#endif
