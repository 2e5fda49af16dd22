/*
 * Runs the engine inside the server.
 *
 * Nothing may longjmp through the engine.  So an error that arises while it works, such as a
 * cancel, is kept; the engine is told to stop, and server_task_check() raises the error afterwards.
 */
#ifndef BYWAY_HOST_H
#define BYWAY_HOST_H

#include "engine/graph/graph.h"

/* Hears of progress, and may raise an error to stop the work. */
typedef void (*ProgressHook)(const char *phase, double done);

typedef struct ServerTask
{
    Host host;
    Task task;
    MemoryContext context; /* holds this struct, and takes the task's memory with it */
    MemoryContextCallback cleanup;
    bool is_sparse;        /* may be set at first: most of its memory will never be touched */
    ProgressHook progress; /* or NULL */
    ErrorData *error;
    size_t freed; /* bytes, since free memory was last handed back to the system */
} ServerTask;

/* The task lasts until it is destroyed, or as long as `parent`. */
extern ServerTask *server_task_create(MemoryContext parent, size_t memory_limit,
                                      ProgressHook progress);
extern void server_task_destroy(ServerTask *server_task);

/* If the task has failed, makes it usable again and raises the reason. */
extern void server_task_check(ServerTask *server_task, const char *graph_name);

/* Raises the error for stored data that contradict themselves. */
extern void report_damage(const char *graph_name, const char *detail) __attribute__((noreturn));

#endif
