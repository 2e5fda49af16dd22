#include "pg/compat.h"

#include <signal.h>

#include "access/xact.h"
#include "catalog/pg_database.h"
#include "miscadmin.h"
#include "pgstat.h"
#include "postmaster/bgworker.h"
#include "postmaster/interrupt.h"
#include "storage/ipc.h"
#include "storage/latch.h"
#include "storage/lock.h"
#include "storage/pmsignal.h"
#include "tcop/tcopprot.h"
#include "utils/guc.h"
#include "utils/snapmgr.h"

#include "pg/jobs/process.h"

static volatile sig_atomic_t exit_reason = EXIT_NOT_ASKED;

static void
handle_sigterm(int number, siginfo_t *info, void *context)
{
    (void) context;
    exit_reason = info->si_pid == PostmasterPid ? EXIT_MAKING_WAY : EXIT_TERMINATED;
    StatementCancelHandler(number);
}

static void
release_session_locks(int code, Datum argument)
{
    (void) code;
    (void) argument;
    LockReleaseAll(USER_LOCKMETHOD, true);
}

void
process_take_signals(void)
{
    struct sigaction action = {.sa_sigaction = handle_sigterm, .sa_flags = SA_SIGINFO | SA_RESTART};

    sigemptyset(&action.sa_mask);
    sigaction(SIGTERM, &action, NULL);
    pqsignal(SIGHUP, SignalHandlerForConfigReload);
    BackgroundWorkerUnblockSignals();

    /* The server does this too, but only for a process that gets as far as a connection. */
    before_shmem_exit(release_session_locks, 0);
}

void
process_connect(Oid database)
{
    static const char *const settings[][2] = {
        {"default_transaction_isolation", "read committed"},
        {"default_transaction_read_only", "off"},
        {"exit_on_error", "off"},
        {"lock_timeout", "0"},
        {"row_security", "on"},
        {"search_path", "pg_catalog, pg_temp"},
        /* What a crash loses is built again, so there is no need to wait for disks or standbys. */
        {"synchronous_commit", "off"},
#if PG_VERSION_NUM >= 170000
        /* The other timeouts are armed only by a client's commands. */
        {"transaction_timeout", "0"},
#endif
    };

    /* These come first, since connecting takes a transaction too.  Nothing overrides them later. */
    for (size_t i = 0; i < lengthof(settings); i++)
        SetConfigOption(settings[i][0], settings[i][1], PGC_SUSET, PGC_S_OVERRIDE);
    BackgroundWorkerInitializeConnectionByOid(database, InvalidOid, 0);
}

/* DROP DATABASE and CREATE DATABASE ... TEMPLATE lock it, then wait a little for others to go. */
static bool
database_is_wanted(void)
{
    LOCKTAG tag;

    SET_LOCKTAG_OBJECT(tag, InvalidOid, DatabaseRelationId, MyDatabaseId, 0);
    if (LockAcquire(&tag, RowExclusiveLock, true, true) == LOCKACQUIRE_NOT_AVAIL)
        return true;
    LockRelease(&tag, RowExclusiveLock, true);
    return false;
}

ExitReason
process_exit_reason(void)
{
    if (exit_reason == EXIT_NOT_ASKED && (database_is_wanted() || !PostmasterIsAlive()))
        exit_reason = EXIT_MAKING_WAY;
    return (ExitReason) exit_reason;
}

void
process_begin(void)
{
    MemoryContext caller_context = CurrentMemoryContext;

    SetCurrentStatementStartTimestamp();
    StartTransactionCommand();
    PushActiveSnapshot(GetTransactionSnapshot());
    MemoryContextSwitchTo(caller_context);
}

void
process_commit(void)
{
    MemoryContext caller_context = CurrentMemoryContext;

    PopActiveSnapshot();
    CommitTransactionCommand();
    pgstat_report_stat(false);
    MemoryContextSwitchTo(caller_context);
}

ErrorData *
process_recover(MemoryContext context)
{
    ErrorData *error;

    HOLD_INTERRUPTS();
    MemoryContextSwitchTo(context);
    error = CopyErrorData();
    FlushErrorState();
    AbortOutOfAnyTransaction();
    MemoryContextSwitchTo(context);
    QueryCancelPending = false;
    RESUME_INTERRUPTS();
    return error;
}

void
process_nap(long milliseconds)
{
    (void) WaitLatch(MyLatch, WL_LATCH_SET | WL_TIMEOUT | WL_EXIT_ON_PM_DEATH, milliseconds,
                     PG_WAIT_EXTENSION);
    ResetLatch(MyLatch);
    CHECK_FOR_INTERRUPTS();
    if (ConfigReloadPending)
    {
        ConfigReloadPending = false;
        ProcessConfigFile(PGC_SIGHUP);
    }
}
