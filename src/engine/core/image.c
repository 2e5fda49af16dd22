#include "engine/core/image.h"

#include <string.h>

#define IMAGE_MAGIC "byway\r\n"
#define IMAGE_BYTE_ORDER 0x01020304
#define IMAGE_ALIGNMENT 64

static size_t
padded(size_t size)
{
    return (size + IMAGE_ALIGNMENT - 1) / IMAGE_ALIGNMENT * IMAGE_ALIGNMENT;
}

/* Padding is zeroed, so that equal content gives equal bytes. */
static char *
copy_padded(char *to, const void *from, size_t size)
{
    if (size > 0)
        memcpy(to, from, size);
    memset(to + size, 0, padded(size) - size);
    return to + padded(size);
}

void
image_write(ImageWriter *writer, const void *array, size_t count, size_t item_size)
{
    assert(writer->array_count < IMAGE_MAX_ARRAYS);
    writer->arrays[writer->array_count] = array;
    writer->array_sizes[writer->array_count++] = count * item_size;
}

bool
image_assemble(Task *task, const ImageWriter *writer, Image *image)
{
    ImageHeader header = {.magic = IMAGE_MAGIC,
                          .byte_order = IMAGE_BYTE_ORDER,
                          .format_version = IMAGE_FORMAT_VERSION,
                          .array_count = writer->array_count};
    char *end;

    image->size = padded(sizeof(header));
    for (uint32_t i = 0; i < writer->array_count; i++)
    {
        header.array_sizes[i] = writer->array_sizes[i];
        image->size += padded(writer->array_sizes[i]);
    }
    image->bytes = task_alloc(task, image->size, 1);
    if (image->bytes == NULL)
        return false;

    end = copy_padded(image->bytes, &header, sizeof(header));
    for (uint32_t i = 0; i < writer->array_count; i++)
        end = copy_padded(end, writer->arrays[i], writer->array_sizes[i]);
    return true;
}

bool
image_same_content(Image a, Image b)
{
    size_t start = offsetof(ImageHeader, array_count);

    return a.size == b.size && memcmp(a.bytes + start, b.bytes + start, a.size - start) == 0;
}

size_t
image_tail_size(Image image, uint32_t count)
{
    const ImageHeader *header = (const ImageHeader *) image.bytes;
    size_t size = 0;

    for (uint32_t i = header->array_count - count; i < header->array_count; i++)
        size += padded(header->array_sizes[i]);
    return size;
}

static const ImageHeader *
header_of(const ImageReader *reader)
{
    return (const ImageHeader *) reader->image.bytes;
}

ImageReader
image_open(Image image)
{
    ImageReader reader = {.image = image, .offset = padded(sizeof(ImageHeader))};
    const ImageHeader *header = header_of(&reader);

    reader.failed = image.size < reader.offset || image.size != padded(image.size) ||
                    memcmp(header->magic, IMAGE_MAGIC, sizeof(header->magic)) != 0 ||
                    header->byte_order != IMAGE_BYTE_ORDER ||
                    header->format_version != IMAGE_FORMAT_VERSION ||
                    header->array_count > IMAGE_MAX_ARRAYS;
    return reader;
}

static bool
has_next(const ImageReader *reader)
{
    return !reader->failed && reader->next_array < header_of(reader)->array_count;
}

const void *
image_read(ImageReader *reader, size_t count, size_t item_size)
{
    const char *array;

    if (!has_next(reader) || count > (reader->image.size - reader->offset) / item_size ||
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
    if (has_next(reader))
        *count = (uint32_t) (header_of(reader)->array_sizes[reader->next_array] / item_size);
    return image_read(reader, *count, item_size);
}

bool
image_exhausted(const ImageReader *reader)
{
    return !reader->failed && !has_next(reader) && reader->offset == reader->image.size;
}
