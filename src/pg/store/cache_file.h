/*
 * Cache files: copies of stored images that all backends map.
 *
 * They lie among the server's temporary files, so backups skip them and a restart removes them.
 * A file is complete and checked before it gets its name, and is never written to afterwards.
 */
#ifndef BYWAY_CACHE_FILE_H
#define BYWAY_CACHE_FILE_H

#include <sys/types.h>

#include "pg/store/images.h"

typedef struct MappedFile
{
    Image image;
    ino_t inode;
} MappedFile;

/* Raises an error unless the bytes are fit to be searched. */
typedef void (*ImageInspector)(Image image, void *argument);

/* Maps the image's file.  If there is none, makes it from the table and has it inspected. */
extern MappedFile cache_file_map(const StoredImage *stored, ImageInspector inspect, void *argument);
extern void cache_file_unmap(MappedFile file);

/* Is this still the image's file, and whole? */
extern bool cache_file_is_current(const pg_uuid_t *id, MappedFile file);

/* Makes the file of an image that has just been built, to spare its first query the wait. */
extern void cache_file_prime(const StoredImage *stored, Image image);

/* Removes the files of this database's deleted images, and those of deleted databases. */
extern void cache_file_sweep(void);

#endif
