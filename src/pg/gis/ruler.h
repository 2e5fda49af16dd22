/*
 * Measures lines in metres on the ground.
 *
 * Most projections are made to keep lengths, and their own are what users expect.  But a metre of
 * Web Mercator, into which many loaders put their lines, is half a metre in Oslo.
 */
#ifndef BYWAY_RULER_H
#define BYWAY_RULER_H

#include "engine/geo/mesh.h"
#include "pg/gis/postgis.h"

typedef struct Ruler
{
    PostGis *gis;
    Frame frame;
    bool unprojects;
    Trace unprojected;
} Ruler;

/* For lines like those of a mesh.  An error if they are no longitudes and latitudes, but claim so.
 */
extern Ruler ruler_for(PostGis *gis, const Mesh *mesh);

/* `geometry` is the same line.  A vertical one has its height.  The mesh's task may fail. */
extern double ruler_measure(Ruler *ruler, Polyline line, Datum geometry);

#endif
