#include "engine/methods/cch/dissection.h"

#include <string.h>

#include "engine/methods/cch/peel.h"
#include "engine/methods/partition/metis.h"

#define PHASE "ordering"

/* METIS cannot be stopped, so it gets only pieces that take it a fraction of a second. */
#define SMALL_PIECE 10000

/* A stretch of the order, whose vertices are known but not yet arranged */
typedef struct Piece
{
    Vertex *members;
    uint32_t count;
} Piece;

typedef struct Dissection
{
    Task *task;
    const UndirectedGraph *undirected;
    uint32_t *scratch; /* for undirected_extract() */
    uint32_t *answer;  /* from METIS, by member */
    Vertex *arranged;
    Piece *stack;
    uint32_t depth;
    uint32_t done;
} Dissection;

static bool
push_piece(Dissection *d, Piece piece)
{
    d->stack = task_reserve(d->task, d->stack, d->depth + 1, sizeof(Piece));
    if (task_ok(d->task))
        d->stack[d->depth++] = piece;
    return task_ok(d->task);
}

static bool
order_whole(Dissection *d, Piece piece, const UndirectedGraph *part)
{
    if (!metis_dissect(d->task, part, d->answer))
        return false;
    for (uint32_t i = 0; i < piece.count; i++)
        d->arranged[i] = piece.members[d->answer[i]];
    memcpy(piece.members, d->arranged, piece.count * sizeof(Vertex));
    d->done += piece.count;
    return true;
}

static bool
split(Dissection *d, Piece piece, const UndirectedGraph *part)
{
    uint32_t first[4] = {0};

    if (!metis_separate(d->task, part, d->answer))
        return false;
    for (uint32_t i = 0; i < piece.count; i++)
        first[d->answer[i] + 1]++;
    if (first[1] == 0 || first[2] == 0)
        return order_whole(d, piece, part);

    sizes_to_starts(first, 3);
    for (uint32_t i = 0; i < piece.count; i++)
        d->arranged[first[d->answer[i] + 1]++] = piece.members[i];
    memcpy(piece.members, d->arranged, piece.count * sizeof(Vertex));
    d->done += piece.count - first[2];
    return push_piece(d, (Piece){piece.members, first[1]}) &&
           push_piece(d, (Piece){piece.members + first[1], first[2] - first[1]});
}

static bool
dissect(Task *task, const UndirectedGraph *undirected, Vertex *order)
{
    uint32_t vertex_count = undirected->vertex_count;
    Task scratch;
    Dissection d = {.task = &scratch, .undirected = undirected};

    for (Vertex v = 0; v < vertex_count; v++)
        order[v] = v;

    task_begin_within(&scratch, task);
    d.scratch = task_alloc_zero(&scratch, vertex_count, sizeof(uint32_t));
    d.answer = task_alloc(&scratch, vertex_count, sizeof(uint32_t));
    d.arranged = task_alloc(&scratch, vertex_count, sizeof(Vertex));
    push_piece(&d, (Piece){order, vertex_count});
    while (d.depth > 0 && task_proceed(&scratch, PHASE, d.done / (vertex_count + 1.0)))
    {
        Piece piece = d.stack[--d.depth];
        UndirectedGraph part;

        if (undirected_extract(&scratch, undirected, piece.members, piece.count, d.scratch,
                               &part) &&
            (piece.count <= SMALL_PIECE ? order_whole : split)(&d, piece, &part))
            undirected_free(&scratch, &part);
    }
    return task_end_within(&scratch, task);
}

bool
dissection_order(Task *task, const UndirectedGraph *undirected, Vertex *order)
{
    UndirectedGraph kernel;
    Vertex *members;
    Vertex *arranged;

    if (!peel(task, undirected, order, &kernel))
        return false;
    members = order + (undirected->vertex_count - kernel.vertex_count);
    arranged = task_alloc(task, kernel.vertex_count, sizeof(Vertex));
    if (arranged == NULL || !dissect(task, &kernel, arranged))
        return false;

    for (uint32_t i = 0; i < kernel.vertex_count; i++)
        arranged[i] = members[arranged[i]];
    memcpy(members, arranged, kernel.vertex_count * sizeof(Vertex));
    task_free(task, arranged);
    undirected_free(task, &kernel);
    return true;
}
