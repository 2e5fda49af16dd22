/*
 * Lines on their way to becoming a network, and what the steps of noding.h do to them.
 *
 * The *corners* of all lines are in one array, and a segment is known by its first corner.  A
 * corner at which its line is to be split has a *node*.  Nodes are merged by union-find, and each
 * set of them is a vertex, whose root says where it is.  A *cut* is a corner that is yet to be
 * inserted.
 */
#ifndef BYWAY_MESH_H
#define BYWAY_MESH_H

#include "engine/base/vector.h"
#include "engine/geo/rtree.h"
#include "engine/geo/segment.h"

#define NO_NODE UINT32_MAX

typedef struct MeshLine
{
    int64_t level;
    uint32_t row; /* the caller's */
    bool has_z;
    bool has_m;
} MeshLine;

typedef struct Corner
{
    Position at;
    uint32_t line;
    uint32_t node;
} Corner;

/* But for `parent`, only a root's fields count. */
typedef struct MeshNode
{
    Position at;
    int64_t level;
    uint32_t parent;
    uint32_t ends;  /* how many lines end here */
    uint32_t id;    /* of the vertex, from 1; 0 until it is in an edge */
    bool is_passed; /* some line goes on through it */
    bool is_mixed;  /* its lines are on more levels than `level` */
} MeshNode;

typedef struct Cut
{
    uint32_t segment;
    uint32_t node;
    double t;
} Cut;

/* Start with zeros but for the task.  The frame and the tolerance are needed after the last line.
 */
typedef struct Mesh
{
    Task *task;
    Frame frame;
    double tolerance;
    uint32_t line_count;
    uint32_t corner_count;
    uint32_t node_count;
    uint32_t cut_count;
    MeshLine *lines;
    Corner *corners;
    MeshNode *nodes;
    Cut *cuts;
    uint64_t steps;
} Mesh;

/* Leaves out repeated points, and a line that has no others.  False if the task has failed. */
extern bool mesh_add_line(Mesh *mesh, Polyline line, uint32_t row, int64_t level);

/* Counts a small piece of work.  False once the task has failed or is to stop. */
static inline bool
mesh_step(Mesh *mesh)
{
    return task_ok(mesh->task) && task_step(mesh->task, "joining lines", mesh->steps++, UINT64_MAX);
}

static inline bool
mesh_is_first(const Mesh *mesh, uint32_t corner)
{
    return corner == 0 || mesh->corners[corner - 1].line != mesh->corners[corner].line;
}

static inline bool
mesh_is_last(const Mesh *mesh, uint32_t corner)
{
    return corner + 1 == mesh->corner_count || mesh_is_first(mesh, corner + 1);
}

static inline bool
mesh_is_end(const Mesh *mesh, uint32_t corner)
{
    return mesh_is_first(mesh, corner) || mesh_is_last(mesh, corner);
}

static inline int64_t
mesh_level(const Mesh *mesh, uint32_t corner)
{
    return mesh->lines[mesh->corners[corner].line].level;
}

/* How far rounding may have moved a position, in its coordinates */
static inline double
mesh_slack(Position at)
{
    return 1e-13 * (fabs(at.x) + fabs(at.y) + 1000);
}

/* A node that no corner has yet.  NO_NODE if the task has failed. */
extern uint32_t mesh_add_node(Mesh *mesh, Position at, int64_t level);

/* The root of a node, and NO_NODE for NO_NODE */
extern uint32_t mesh_root(Mesh *mesh, uint32_t node);

/* Makes two vertices one, which is where the first is. */
extern void mesh_merge(Mesh *mesh, uint32_t node, uint32_t other);

/* Makes a corner part of a vertex, and with it any vertex that it is in already. */
extern void mesh_attach(Mesh *mesh, uint32_t corner, uint32_t node);

extern void mesh_add_cut(Mesh *mesh, Cut cut);

/* Inserts the cuts, and moves each corner to its vertex.  That renumbers the corners. */
extern bool mesh_settle(Mesh *mesh);

/* A spatial index of segments, or of nodes.  It belongs to the task. */
typedef struct MeshIndex
{
    RTree tree;
    uint32_t *items; /* by leaf, so neighbours are mostly near each other */
} MeshIndex;

extern bool mesh_index_segments(Mesh *mesh, MeshIndex *index);
extern bool mesh_index_ends(Mesh *mesh, MeshIndex *index); /* the nodes at which lines end */
extern void mesh_index_free(Mesh *mesh, MeshIndex *index);

/* Sets `found` to the items whose boxes come within so much of a position in x and y. */
extern bool mesh_search(Mesh *mesh, const MeshIndex *index, Position centre, Scale reach,
                        Vector *found);

#endif
