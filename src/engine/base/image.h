/*
 * Images: graphs and indexes as one block of bytes without pointers, fit to be mapped from a file.
 *
 * An image is a header and a sequence of arrays, each starting on a cache line.  The arrays have
 * no names: a module reads them in the order in which it wrote them, so one index can embed
 * another by calling its writer and its reader.
 *
 * What no cost has a say in may go into an image of its own, the topology, which then outlasts many
 * metrics.  A builder leaves the two in one block, one after the other.
 */
#ifndef BYWAY_IMAGE_H
#define BYWAY_IMAGE_H

#include "engine/base/task.h"

/* Raise this with any change to what an image holds; images of another version are rebuilt. */
#define IMAGE_FORMAT_VERSION 4

#define IMAGE_MAX_ARRAYS 48

typedef struct ImageHeader
{
    char magic[8];
    uint32_t byte_order;
    uint32_t format_version;
    uint8_t id[16];    /* set by whoever stores the image */
    uint32_t checksum; /* likewise; covers everything after this field */
    uint32_t array_count;
    uint64_t array_sizes[IMAGE_MAX_ARRAYS];
} ImageHeader;

typedef struct Image
{
    char *bytes; /* at least 8-byte aligned */
    size_t size;
} Image;

typedef struct ImagePair
{
    Image topology; /* of size 0 if there is none */
    Image metric;
} ImagePair;

/* Start with all zeros. */
typedef struct ImageWriter
{
    uint32_t topology_count; /* so many of the arrays are the topology's */
    uint32_t array_count;
    const void *arrays[IMAGE_MAX_ARRAYS];
    uint64_t array_sizes[IMAGE_MAX_ARRAYS];
} ImageWriter;

typedef struct ImageReader
{
    Image image;
    Image next_image;
    uint32_t next_array;
    size_t offset;
    bool failed;
} ImageReader;

/* Appends an array, which must stay in place until image_assemble(). */
extern void image_write(ImageWriter *writer, const void *array, size_t count, size_t item_size);

/* The arrays so far are the topology. */
extern void image_end_topology(ImageWriter *writer);

/* Passes on the bytes of the block, in order.  This holds nothing, so `consume` need not return. */
typedef void (*ImageConsumer)(const char *bytes, size_t size, void *argument);
extern void image_emit(const ImageWriter *writer, ImageConsumer consume, void *argument);

/* How many bytes that would be */
extern size_t image_size(const ImageWriter *writer);

/* An ImageConsumer that appends to an Image, which has the room. */
extern void image_append(const char *bytes, size_t size, void *image);

/* Copies the arrays into one block owned by the task. */
extern bool image_assemble(Task *task, const ImageWriter *writer, Image *block);

extern ImagePair image_split(Image block);

/* Are they the same, but for their ids? */
extern bool image_same_content(Image a, Image b);

static inline bool
image_same_pair(ImagePair a, ImagePair b)
{
    return image_same_content(a.topology, b.topology) && image_same_content(a.metric, b.metric);
}

/* Starts reading.  The reader has failed if the header is not that of this format and machine. */
extern ImageReader image_open(ImagePair images);

/* Goes on from the end of the topology to the metric. */
extern void image_turn_to_metric(ImageReader *reader);

/* The next array, which must have exactly `count` items; else NULL, and the reader has failed. */
extern const void *image_read(ImageReader *reader, size_t count, size_t item_size);

/* The same for an array of any length, which is returned in `count`. */
extern const void *image_read_counted(ImageReader *reader, uint32_t *count, size_t item_size);

/* Has the image in hand another array? */
extern bool image_has_more(const ImageReader *reader);

/* Was every array read, and nothing else? */
extern bool image_exhausted(const ImageReader *reader);

#endif
