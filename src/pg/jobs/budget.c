#include "pg/compat.h"

#include "port/pg_bitutils.h"

#include "pg/catalog/locks.h"
#include "pg/jobs/budget.h"
#include "pg/memory.h"
#include "pg/settings.h"

#define SHARES 64

/* One more lock, without which nobody gathers: two gatherers could each keep the other short. */
#define GATHERER SHARES

/* A job starts again with so many times what it last asked for, so at most three times. */
#define GROWTH 4

#define ERRCODE_NO_SHARE MAKE_SQLSTATE('5', '3', 'B', 'Y', '1')

static uint64 own_shares; /* a bit for each */
static int wanted;        /* 0 unless a job has given up */
static bool is_gatherer;

static bool
claim_shares(int count)
{
    for (int share = 0; share < SHARES && pg_popcount64(own_shares) < count; share++)
    {
        uint64 bit = UINT64CONST(1) << share;

        if ((own_shares & bit) == 0 && lock_claim_share(share))
            own_shares |= bit;
    }
    return pg_popcount64(own_shares) >= count;
}

/* If byway.build_memory allows more than the total, a job that has all shares may take that. */
static void
admit(size_t bytes)
{
    int count = (int) Min(bytes / (settings_total_build_memory() / SHARES), SHARES);

    if (claim_shares(count))
        return;
    wanted = Min(GROWTH * count, SHARES);
    ereport(ERROR, errcode(ERRCODE_NO_SHARE),
            errmsg("other workers are using byway.total_build_memory"));
}

void
budget_init(void)
{
    memory_gate = admit;
}

bool
budget_caused(const ErrorData *error)
{
    return error->sqlerrcode == ERRCODE_NO_SHARE;
}

bool
budget_is_short(void)
{
    return wanted > 0;
}

static void
stop_gathering(void)
{
    if (is_gatherer)
        lock_resign_share(GATHERER);
    is_gatherer = false;
    wanted = 0;
}

bool
budget_gather(void)
{
    if (wanted > 0 && !is_gatherer)
        is_gatherer = lock_claim_share(GATHERER);
    if (is_gatherer && claim_shares(wanted))
        stop_gathering();
    return wanted == 0;
}

void
budget_release(void)
{
    for (; own_shares != 0; own_shares &= own_shares - 1)
        lock_resign_share(pg_rightmost_one_pos64(own_shares));
}

void
budget_forget(void)
{
    stop_gathering();
    budget_release();
}
