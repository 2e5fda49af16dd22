/*
 * Reads an OpenStreetMap file.  This is all that the importer sees of libosmium and of C++.
 */
#ifndef BYWAY_OSM_READER_H
#define BYWAY_OSM_READER_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C"
{
#endif

/* Coordinates are whole numbers, with this many to a degree. */
#define OSM_UNITS_PER_DEGREE 1e7

/* Both coordinates of a node that has no valid position */
#define OSM_NOWHERE INT32_MAX

    typedef struct Tag
    {
        const char *key;
        const char *value;
    } Tag;

    typedef struct Tags
    {
        const Tag *items;
        size_t count;
    } Tags;

    typedef struct OsmMember
    {
        char type; /* 'n', 'w' or 'r' */
        int64_t id;
        const char *role;
    } OsmMember;

    /*
     * What to call for each object, in the order of the file.  Objects whose function is NULL are
     * not decoded.  Those that an editor has marked for deletion are passed over.  No pointer
     * outlasts its call.
     */
    typedef struct OsmHandler
    {
        void (*node)(void *state, int64_t id, int32_t x, int32_t y, Tags tags);
        void (*way)(void *state, int64_t id, const int64_t *nodes, size_t count, Tags tags);
        void (*relation)(void *state, int64_t id, const OsmMember *members, size_t count,
                         Tags tags);
        void (*progress)(double done);
    } OsmHandler;

    typedef struct OsmFile OsmFile;

    /* This does not touch the file yet. */
    extern OsmFile *osm_file(const char *path);

    /*
     * Reads PBF, or XML that may be compressed by gzip or bzip2.  Returns NULL, or a message that
     * says what is wrong with the file and lasts until the next call.  With no functions for
     * objects it reads only the header.
     */
    extern const char *osm_read(OsmFile *file, const OsmHandler *handler, void *state);

#ifdef __cplusplus
}
#endif

#endif
