# Workers that race with writers and with commands that drop their work.
#
# The only route takes every edge, so "cost" must always equal "in_table".
#
# The gates hold a worker at a known point: before it reads, by queuing for the table's lock before
# the job commits, and before it publishes, by locking the row of its job.  It has come that far
# when it has read a pending change and waits again.

setup
{
    SET client_min_messages = warning;
    CREATE TABLE roads (id integer PRIMARY KEY, source integer, target integer, cost float8);
    INSERT INTO roads VALUES (1, 1, 2, 10), (2, 2, 3, 20);
    SELECT FROM byway.create_graph('g', 'roads', auto_refresh => false);

    CREATE VIEW answer AS
    SELECT (SELECT sum(cost) FROM roads) AS in_table, cost, method = 'ch' AS by_index
    FROM byway.explain('g', 1, 3);

    CREATE PROCEDURE await(condition text) LANGUAGE plpgsql AS $$
    DECLARE
        met boolean;
    BEGIN
        LOOP
            PERFORM pg_stat_clear_snapshot();
            EXECUTE 'SELECT EXISTS (' || condition || ')' INTO met;
            EXIT WHEN met;
            PERFORM pg_sleep(0.01);
        END LOOP;
    END
    $$;
}

teardown
{
    DROP TABLE IF EXISTS roads CASCADE;
    DROP PROCEDURE await;
}

session owner
setup { SET client_min_messages = warning; }
step create_index { SELECT FROM byway.create_index('g'); }
step auto_refresh { SELECT FROM byway.alter_graph('g', auto_refresh => true); }
step wait { SELECT byway.wait('g'); }
step wait_briefly { SELECT byway.wait('g', '20 ms'); }
step ask { TABLE answer; }
step jobs { SELECT method, state FROM byway.jobs ORDER BY job; }
step cancel { SELECT byway.cancel(job) FROM byway.jobs; }
step drop_index { SET LOCAL deadlock_timeout = 1; SELECT FROM byway.drop_index('g', 'ch'); }
step no_worker
{
    CALL await($$ SELECT WHERE NOT EXISTS (SELECT FROM pg_stat_activity
                  WHERE backend_type = 'byway worker' AND datname = current_database()) $$);
}
step begin { BEGIN; }
step commit { COMMIT; }
step images { SELECT count(*) AS indexes FROM byway._image WHERE method <> ''; }

session writer
setup { SET client_min_messages = warning; }
step w_begin { BEGIN ISOLATION LEVEL READ COMMITTED; }
step w_begin_rr { BEGIN ISOLATION LEVEL REPEATABLE READ; }
step w_write { UPDATE roads SET cost = cost + 1 WHERE id = 1; }
step w_ask { TABLE answer; }
step w_wait { SELECT byway.wait('g'); }
step w_commit { COMMIT; }

session gate
setup { SET client_min_messages = warning; }
step hold_reading { BEGIN; LOCK roads; }
step started { CALL await($$ SELECT FROM byway.jobs WHERE state = 'running' $$); }
step g_write { UPDATE roads SET cost = cost + 100 WHERE id = 2; }
step g_drop_index { SELECT FROM byway.drop_index('g', 'ch'); }
step g_drop_graph { SELECT FROM byway.drop_graph('g'); }
step g_drop_table { DROP TABLE roads CASCADE; }
step release { COMMIT; }

session second_gate
step hold_publishing { BEGIN; SELECT state FROM byway._job FOR UPDATE; }
step built
{
    CALL await($$ SELECT FROM byway.graphs, byway.jobs JOIN pg_stat_activity USING (pid)
                  WHERE pending_changes = 0 AND wait_event_type IN ('Extension', 'Lock') $$);
}
step publish { COMMIT; }

# A write that is open across the build does not hold it up.
permutation w_begin w_write create_index wait ask w_ask w_commit ask

# With auto_refresh, its commit brings another build.
permutation auto_refresh w_begin w_write create_index wait w_commit wait ask

# A write that commits before the worker reads is included.
permutation begin create_index hold_reading commit started
    wait_briefly g_write release wait ask

# One that commits between reading and publishing is not held up, and not lost.
permutation begin create_index hold_reading commit started
    g_write hold_publishing release built w_write w_ask publish wait ask

# A snapshot that is older than the index can wait for it, but does not use it.
permutation w_begin_rr w_ask g_write create_index w_wait w_ask w_write w_ask ask w_commit ask

# A transaction that keeps the worker from publishing can still take the locks that it needs.
# With its short deadlock_timeout, it would be the one to lose a deadlock.
permutation begin create_index hold_reading commit started
    g_write begin cancel release built drop_index commit no_worker jobs images ask

# A cancelled job is tried again after a write, even one that was logged before those it knew of.
permutation w_begin w_write g_write begin auto_refresh create_index cancel commit wait ask
    w_commit wait ask

# A running job is cancelled, or loses its index, its graph or its table.
permutation begin create_index hold_reading commit started
    cancel release wait no_worker jobs images ask
permutation begin create_index hold_reading commit started
    g_drop_index release no_worker jobs images ask
permutation begin create_index hold_reading commit started
    g_drop_graph release no_worker jobs images
permutation begin create_index hold_reading commit started
    g_drop_table release no_worker jobs images
