-- Builds in the background: jobs, wait and cancel.
\i sql/include/setup.sql

CREATE TABLE roads AS SELECT * FROM ring();
SELECT byway.create_graph('g', 'roads', auto_refresh => false);
CREATE VIEW last_job AS
SELECT graph, method, state, phase, percent, pid, error FROM byway.jobs ORDER BY job DESC LIMIT 1;

-- There is nothing to wait for.
SELECT byway.wait('g'), byway.wait('g', '0');
SELECT byway.wait('nowhere'); \echo :SQLSTATE
SELECT byway.wait(NULL); \echo :SQLSTATE

-- A job does not start before its transaction commits, and goes if that is rolled back.
BEGIN;
SELECT byway.create_index('g') AS job \gset
TABLE last_job;
SELECT state, bytes, built_at, build_time FROM byway.indexes;
SELECT * FROM probe('g');
SAVEPOINT queued;
SELECT byway.cost('g', 1, 4, 'ch'); \echo :SQLSTATE
ROLLBACK TO queued;
SELECT byway.wait('g'); \echo :SQLSTATE
ROLLBACK;
SELECT count(*) AS jobs, byway.cancel(:job) FROM byway.jobs;

-- Nor does a job that was rolled back to a savepoint keep anybody waiting.
BEGIN;
SAVEPOINT nothing_queued;
SELECT byway.create_index('g') AS job \gset
ROLLBACK TO nothing_queued;
SELECT byway.wait('g');
COMMIT;

-- The usual way
SELECT byway.create_index('g') AS job \gset
SELECT byway.wait('g');
TABLE last_job;
SELECT queued_at <= started_at AND started_at <= ended_at AS in_order
FROM byway.jobs WHERE job = :job;
SELECT method, cost FROM byway.explain('g', 1, 4);
SELECT byway.cancel(:job) AS ended, byway.cancel(-1) AS unknown, byway.cancel(NULL) AS "null";

-- Without auto_refresh, a stale index stays so until it is rebuilt.
UPDATE roads SET cost = 25 WHERE id = 5;
SELECT byway.wait('g');
SELECT * FROM probe('g');
SELECT count(*) AS jobs FROM byway.reindex('g');
SELECT byway.wait('g');
SELECT method, cost FROM byway.explain('g', 1, 4);

-- Turning it on catches up, and then each write is followed by a refresh.
UPDATE roads SET cost = 24 WHERE id = 5;
SELECT byway.alter_graph('g', auto_refresh => true);
SELECT byway.wait('g');
SELECT method, cost FROM byway.explain('g', 1, 4);
UPDATE roads SET cost = 23 WHERE id = 5;
SELECT byway.wait('g');
SELECT method, cost FROM byway.explain('g', 1, 4);

-- The refresh for a write cannot be awaited before that commits.
BEGIN;
UPDATE roads SET cost = 22 WHERE id = 5;
SELECT byway.wait('g'); \echo :SQLSTATE
ROLLBACK;

-- A graph without an index is refreshed too.
SELECT byway.drop_index('g', 'ch');
INSERT INTO roads VALUES (6, 4, 5, 1, 1);
SELECT byway.wait('g');
TABLE last_job;
SELECT vertex_count, edge_count, pending_changes FROM byway.graphs;
SELECT byway.alter_graph('g', auto_refresh => false);

-- A cancelled job builds nothing, and the index can be created anew.
SELECT byway.cancel(byway.create_index('g'));
TABLE last_job;
SET client_min_messages = notice;
SELECT byway.wait('g');
SET client_min_messages = warning;
SELECT * FROM probe('g');
SELECT byway.cost('g', 1, 4, 'ch'); \echo :SQLSTATE
SELECT byway.create_index('g', options => '{"order": "edge_difference"}') AS job \gset
SELECT byway.wait('g');
SELECT options, state FROM byway.indexes;

-- Cancelling a rebuild leaves the index as it was.
SELECT byway.cancel(job) FROM byway.reindex('g') AS job;
SELECT byway.wait('g');
SELECT index_states('g');

-- Dropping an index cancels its job.
BEGIN;
SELECT count(*) AS jobs FROM byway.reindex('g');
SELECT byway.drop_index('g', 'ch');
COMMIT;
TABLE last_job;

-- A job keeps its error, and wait raises it.
ALTER TABLE roads DISABLE TRIGGER USER;
UPDATE roads SET cost = 'NaN' WHERE id = 5;
SELECT byway.create_index('g') AS job \gset
SELECT byway.wait('g'); \echo :SQLSTATE
TABLE last_job;
SELECT index_states('g');
SELECT byway.cost('g', 1, 4, 'ch'); \echo :SQLSTATE

-- Once the cause is gone, reindex succeeds and the error is history.
UPDATE roads SET cost = 21 WHERE id = 5;
ALTER TABLE roads ENABLE TRIGGER USER;
SELECT count(*) AS jobs FROM byway.reindex('g');
SELECT byway.wait('g');
SELECT index_states('g');
SELECT method, cost FROM byway.explain('g', 1, 4);

-- The history of jobs does not grow without end.
SELECT count(*) AS jobs
FROM generate_series(1, 150) AS n, byway.reindex('g', background => n < 0);
SELECT count(*) < 110 AS bounded FROM byway.jobs;

\i sql/include/teardown.sql
