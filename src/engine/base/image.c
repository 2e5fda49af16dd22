#include "engine/base/image.h"

#include <string.h>

#define IMAGE_MAGIC "byway\r\n"
#define IMAGE_BYTE_ORDER 0x01020304
#define IMAGE_ALIGNMENT 64

static size_t
padded(size_t size)
{
    return (size + IMAGE_ALIGNMENT - 1) / IMAGE_ALIGNMENT * IMAGE_ALIGNMENT;
}

void
image_write(ImageWriter *writer, const void *array, size_t count, size_t item_size)
{
    assert(writer->array_count < IMAGE_MAX_ARRAYS);
    writer->arrays[writer->array_count] = array;
    writer->array_sizes[writer->array_count++] = count * item_size;
}

void
image_end_topology(ImageWriter *writer)
{
    writer->topology_count = writer->array_count;
}

/* Padding is zeroed, so that equal content gives equal bytes. */
static void
emit_padded(const void *bytes, size_t size, ImageConsumer consume, void *argument)
{
    static const char zeros[IMAGE_ALIGNMENT];

    if (size > 0)
        consume(bytes, size, argument);
    consume(zeros, padded(size) - size, argument);
}

void
image_emit(const ImageWriter *writer, ImageConsumer consume, void *argument)
{
    for (uint32_t first = 0, end; first < writer->array_count; first = end)
    {
        ImageHeader header = {IMAGE_MAGIC, IMAGE_BYTE_ORDER,
                              .format_version = IMAGE_FORMAT_VERSION};

        end = first < writer->topology_count ? writer->topology_count : writer->array_count;
        header.array_count = end - first;
        memcpy(header.array_sizes, writer->array_sizes + first, (end - first) * sizeof(uint64_t));
        emit_padded(&header, sizeof(header), consume, argument);
        for (uint32_t i = first; i < end; i++)
            emit_padded(writer->arrays[i], writer->array_sizes[i], consume, argument);
    }
}

void
image_append(const char *bytes, size_t size, void *image)
{
    Image *self = image;

    memcpy(self->bytes + self->size, bytes, size);
    self->size += size;
}

size_t
image_size(const ImageWriter *writer)
{
    size_t size = padded(sizeof(ImageHeader)) * (writer->topology_count > 0 ? 2 : 1);

    for (uint32_t i = 0; i < writer->array_count; i++)
        size += padded(writer->array_sizes[i]);
    return size;
}

bool
image_assemble(Task *task, const ImageWriter *writer, Image *block)
{
    *block = (Image){task_alloc(task, image_size(writer), 1), 0};
    if (block->bytes != NULL)
        image_emit(writer, image_append, block);
    return block->bytes != NULL;
}

ImagePair
image_split(Image block)
{
    const ImageHeader *header = (const ImageHeader *) block.bytes;
    size_t size = padded(sizeof(ImageHeader));

    for (uint32_t i = 0; size < block.size && i < MIN_OF(header->array_count, IMAGE_MAX_ARRAYS);
         i++)
        size += padded(MIN_OF(header->array_sizes[i], block.size));
    if (size >= block.size)
        return (ImagePair){.metric = block};
    return (ImagePair){{block.bytes, size}, {block.bytes + size, block.size - size}};
}

bool
image_same_content(Image a, Image b)
{
    size_t start = offsetof(ImageHeader, array_count);

    return a.size == b.size &&
           (a.size == 0 || memcmp(a.bytes + start, b.bytes + start, a.size - start) == 0);
}

static const ImageHeader *
header_of(const ImageReader *reader)
{
    return (const ImageHeader *) reader->image.bytes;
}

ImageReader
image_open(ImagePair images)
{
    Image image = images.topology.size > 0 ? images.topology : images.metric;
    ImageReader reader = {image, images.topology.size > 0 ? images.metric : images.topology,
                          .offset = padded(sizeof(ImageHeader))};
    const ImageHeader *header = header_of(&reader);

    reader.failed = image.size < reader.offset || image.size != padded(image.size) ||
                    memcmp(header->magic, IMAGE_MAGIC, sizeof(header->magic)) != 0 ||
                    header->byte_order != IMAGE_BYTE_ORDER ||
                    header->format_version != IMAGE_FORMAT_VERSION ||
                    header->array_count > IMAGE_MAX_ARRAYS;
    return reader;
}

void
image_turn_to_metric(ImageReader *reader)
{
    Image metric = reader->next_image;

    reader->next_image.size = 0;
    *reader = image_open((ImagePair){.metric = image_exhausted(reader) ? metric : (Image){0}});
}

bool
image_has_more(const ImageReader *reader)
{
    return !reader->failed && reader->next_array < header_of(reader)->array_count;
}

const void *
image_read(ImageReader *reader, size_t count, size_t item_size)
{
    const char *array;

    if (!image_has_more(reader) || count > (reader->image.size - reader->offset) / item_size ||
        header_of(reader)->array_sizes[reader->next_array] != count * item_size)
    {
        reader->failed = true;
        return NULL;
    }

    array = reader->image.bytes + reader->offset;
    reader->offset += padded(count * item_size);
    reader->next_array++;
    return array;
}

const void *
image_read_counted(ImageReader *reader, uint32_t *count, size_t item_size)
{
    *count = 0;
    if (image_has_more(reader))
        *count = (uint32_t) (header_of(reader)->array_sizes[reader->next_array] / item_size);
    return image_read(reader, *count, item_size);
}

bool
image_exhausted(const ImageReader *reader)
{
    return !reader->failed && !image_has_more(reader) && reader->offset == reader->image.size &&
           reader->next_image.size == 0;
}
