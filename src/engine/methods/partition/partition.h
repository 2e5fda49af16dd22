/*
 * Divides a graph into regions, and each region into subregions.  Any division gives exact routes;
 * one with compact regions of similar size gives them fast.
 */
#ifndef BYWAY_PARTITION_H
#define BYWAY_PARTITION_H

#include "engine/search/method.h"

#define MAX_REGIONS 4096
#define MAX_SUBREGIONS 256
#define MAX_IMPORTANT 1024

typedef struct Membership
{
    uint16_t region;
    uint16_t subregion; /* within that */
} Membership;

typedef struct PartitionSize
{
    uint32_t regions;    /* none of them empty */
    uint32_t subregions; /* the most in any region; 0 if there is no second level */
} PartitionSize;

typedef struct Partition
{
    const PartitionSize *size;
    const Membership *places; /* by vertex */
} Partition;

/* Vertices grouped by their place, in increasing order of region and then subregion */
typedef struct Census
{
    uint32_t *first; /* by region * stride + subregion */
    uint32_t stride;
    Vertex *vertices;
} Census;

/* A method that has a partition starts its options with these. */
enum
{
    OPT_PARTITION,
    OPT_REGIONS,
    OPT_IMPORTANT,
    PARTITION_OPTION_COUNT
};

extern const char *const partition_names[];

#define PARTITION_OPTIONS                                                                          \
    {"partition", OPTION_CHOICE, 0, .choices = partition_names},                                   \
        {"regions", OPTION_INTEGER, 128, .min = 1, .max = MAX_REGIONS},                            \
    {                                                                                              \
        "important", OPTION_VERTICES, 0, .max = MAX_IMPORTANT                                      \
    }

extern bool partition_needs_points(const BuildInput *input);

/* There is a second level if `subregions` is above 1.  The arrays belong to the task. */
extern bool partition_build(Task *task, const BuildInput *input, uint32_t subregions,
                            Partition *partition);

extern bool census_take(Task *task, const Partition *partition, uint32_t vertex_count,
                        Census *census);
extern void census_free(Task *task, const Census *census);

extern void partition_write(const Partition *partition, const Graph *graph, ImageWriter *writer);
extern void partition_read(Partition *partition, const Graph *graph, ImageReader *reader);
extern bool partition_check(const Partition *partition, const Graph *graph);

#endif
