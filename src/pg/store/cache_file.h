/*
 * Cache files: copies of stored images that all backends map.
 *
 * They lie in a folder within the database's own, so they go with the database.  Its name is that
 * of a temporary file, which backups and pg_checksums skip.  They are not synced, so a name also
 * has the server's start time, and those of an earlier run count for nothing. A file is complete
 * and checked before it gets its name, and is never written to afterwards.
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

/* Removes the files of deleted images, and of the server's earlier runs. */
extern void cache_file_sweep(void);

/* Removes all of them.  That is always safe: mappings outlive a file, and it is made again. */
extern void cache_file_remove_all(void);

#endif
