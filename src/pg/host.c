#include "pg/compat.h"

#include <sys/mman.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "miscadmin.h"
#include "storage/ipc.h"
#include "utils/builtins.h"
#include "utils/memutils.h"

#include "pg/host.h"
#include "pg/memory.h"

#define HUGE_PAGE_SIZE ((uintptr_t) 2 << 20)

/* A task may leave one part in so many of its limit with the allocator. */
#define FREED_SHARE 8

/* Builds jump about in large arrays, and spend much of their time on page faults without this. */
static void
ask_for_huge_pages(char *memory, size_t size)
{
#ifdef MADV_HUGEPAGE
    uintptr_t start = TYPEALIGN(HUGE_PAGE_SIZE, memory);
    uintptr_t end = TYPEALIGN_DOWN(HUGE_PAGE_SIZE, memory + size);

    if (start < end)
        (void) madvise((void *) start, end - start, MADV_HUGEPAGE);
#endif
}

/* Copying an error takes memory.  If there is none, the task is left without one. */
static void
keep_error(ServerTask *self)
{
    MemoryContextSwitchTo(self->context);
    PG_TRY();
    {
        self->error = CopyErrorData();
    }
    PG_CATCH();
    {
        self->error = NULL;
    }
    PG_END_TRY();
    FlushErrorState();
}

/* Runs code that may raise an error.  If it does, keeps that and returns false. */
static bool
try_call(ServerTask *self, void (*call)(ServerTask *, const void *), const void *argument)
{
    MemoryContext caller_context = CurrentMemoryContext;
    volatile bool is_done = false;

    PG_TRY();
    {
        call(self, argument);
        is_done = true;
    }
    PG_CATCH();
    {
        keep_error(self);
    }
    PG_END_TRY();

    MemoryContextSwitchTo(caller_context);
    return is_done;
}

static void
check_memory(ServerTask *self, const void *size)
{
    (void) self;
    memory_check(*(const size_t *) size);
}

/* Not palloc(), which writes to zeroed memory, and so makes all its pages this process's own. */
static void *
host_allocate(Host *host, size_t size, bool zeroed)
{
    ServerTask *self = (ServerTask *) host;
    void *memory;

    if (!self->is_sparse && !try_call(self, check_memory, &size))
        return NULL;
    memory = zeroed ? calloc(1, size) : malloc(size);
    if (memory != NULL && !self->is_sparse)
    {
        memory_note_allocated(size);
        ask_for_huge_pages(memory, size);
    }
    return memory;
}

static void
host_release(Host *host, void *memory, size_t size)
{
    ServerTask *self = (ServerTask *) host;

    free(memory);
    if (!self->is_sparse)
        memory_note_released(size);

#ifdef __GLIBC__
    /*
     * glibc holds on to what is freed, and an array that keeps growing never fits into that again.
     */
    self->freed += size;
    if (self->freed > self->task.memory_limit / FREED_SHARE)
    {
        malloc_trim(0);
        self->freed = 0;
    }
#endif
}

/* A fatal error does not return through the engine, so its threads may still be at work. */
static void
end_with_context(void *task)
{
    if (!proc_exit_inprogress)
        task_end(task);
}

typedef struct Progress
{
    const char *phase;
    double done;
} Progress;

static void
report_progress(ServerTask *self, const void *argument)
{
    const Progress *progress = argument;

    CHECK_FOR_INTERRUPTS();
    if (self->progress != NULL)
        self->progress(progress->phase, progress->done);
}

static bool
host_proceed(Host *host, const char *phase, double done)
{
    ServerTask *self = (ServerTask *) host;

    return (!InterruptPending && self->progress == NULL) ||
           try_call(self, report_progress, &(Progress){phase, done});
}

ServerTask *
server_task_create(MemoryContext parent, size_t memory_limit, ProgressHook progress)
{
    MemoryContext context = AllocSetContextCreate(parent, "byway task", ALLOCSET_SMALL_SIZES);
    ServerTask *self = MemoryContextAlloc(context, sizeof(ServerTask));

    *self = (ServerTask){.host = {host_allocate, host_release, host_proceed},
                         .context = context,
                         .cleanup = {.func = end_with_context, .arg = &self->task},
                         .progress = progress};
    MemoryContextRegisterResetCallback(context, &self->cleanup);
    task_begin(&self->task, &self->host, memory_limit);
    return self;
}

void
server_task_destroy(ServerTask *server_task)
{
    MemoryContextDelete(server_task->context);
}

void
report_damage(const char *graph_name, const char *detail)
{
    ereport(ERROR, errcode(ERRCODE_DATA_CORRUPTED),
            errmsg("what is stored for graph \"%s\" is damaged", graph_name),
            errdetail_internal("%s", detail),
            errhint("Rebuild it with byway.reindex(%s).", quote_literal_cstr(graph_name)));
}

static void
raise_kept_error(ServerTask *server_task)
{
    ErrorData *error = server_task->error;

    server_task->error = NULL;
    PG_TRY();
    {
        ReThrowError(error);
    }
    PG_FINALLY();
    {
        FreeErrorData(error);
    }
    PG_END_TRY();
}

void
server_task_check(ServerTask *server_task, const char *graph_name)
{
    TaskStatus status = server_task->task.status;

    server_task->task.status = TASK_OK;
    if (server_task->error != NULL)
        raise_kept_error(server_task);
    switch (status)
    {
        case TASK_OK:
            break;
        case TASK_STOPPED: /* by an error that could not be kept */
        case TASK_NO_MEMORY:
            ereport(ERROR, errcode(ERRCODE_OUT_OF_MEMORY), errmsg("out of memory"),
                    errdetail("Failed while working on graph \"%s\".", graph_name));
        case TASK_MEMORY_LIMIT:
            ereport(
                ERROR, errcode(ERRCODE_CONFIGURATION_LIMIT_EXCEEDED),
                errmsg("graph \"%s\" needs more memory than byway.build_memory allows", graph_name),
                errdetail("The limit is %zu kB.", server_task->task.memory_limit / 1024),
                errhint("Raise byway.build_memory."));
        case TASK_TOO_LARGE:
            ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
                    errmsg("graph \"%s\" is too large", graph_name),
                    errdetail("The limits are %u vertices and %u arcs, shortcuts included.",
                              MAX_VERTICES, MAX_ARCS));
        case TASK_NEGATIVE_CYCLE: /* the reader has named an edge by now */
        case TASK_DAMAGED:
            report_damage(graph_name, "A route could not be read off.");
    }
}
