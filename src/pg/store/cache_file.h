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

#include "pg/store/parts.h"

typedef struct MappedFile
{
    Image image;
    ino_t inode;
} MappedFile;

/* How to make a file that is missing */
typedef struct FileRecipe
{
    bool (*produce)(void *argument, ImageConsumer consume, void *sink); /* false if incomplete */
    void (*inspect)(void *argument, Image image); /* raises an error unless it is fit for use */
    void *argument;
} FileRecipe;

/* Maps the part's file.  If there is none, makes it while other backends wait. */
extern MappedFile cache_file_map(StoredPart part, FileRecipe recipe);
extern void cache_file_unmap(MappedFile file);

/* Is this still the image's file, and whole? */
extern bool cache_file_is_current(const pg_uuid_t *id, MappedFile file);

/* Makes the file of an image that has just been built, to spare its first query the wait. */
extern void cache_file_prime(const pg_uuid_t *id, Image image);

/* Removes the files of deleted images, and of the server's earlier runs. */
extern void cache_file_sweep(void);

/* Removes all of them.  That is always safe: mappings outlive a file, and it is made again. */
extern void cache_file_remove_all(void);

#endif
