-- Indexes that are built in place, and their options.
\i sql/include/setup.sql

CREATE TABLE roads AS SELECT * FROM ring();
SELECT byway.create_graph('g', 'roads', auto_refresh => false);
CREATE VIEW indexes AS
SELECT graph, method, options, state, bytes > 0 AS stored, built_at <= clock_timestamp() AS dated,
       build_time >= '0' AS timed
FROM byway.indexes;

-- Without an index
SELECT * FROM probe('g');
SELECT byway.cost('g', 1, 4, 'ch'); \echo :SQLSTATE
SELECT byway.reindex('g', 'ch'); \echo :SQLSTATE
SELECT byway.drop_index('g', 'ch'); \echo :SQLSTATE
SET client_min_messages = notice;
SELECT byway.drop_index('g', 'ch', missing_ok => true);
SET client_min_messages = warning;

-- An index built in place serves its own transaction, and is rolled back with it.
BEGIN;
SELECT byway.create_index('g', background => false) AS job \gset
TABLE indexes;
SELECT method, state, percent, pid, error FROM byway.jobs WHERE job = :job;
SELECT method, cost, stale FROM byway.explain('g', 1, 4);
SELECT byway.wait('g');
ROLLBACK;
TABLE indexes;
SELECT * FROM probe('g');

-- A graph has one index of each method.
SELECT byway.create_index('g', background => false) AS job \gset
SELECT byway.create_index('g'); \echo :SQLSTATE
SELECT byway.create_index('g', 'ch', '{"core_degree": 5}', background => false); \echo :SQLSTATE

-- reindex builds even an index that is current.
SELECT built_at FROM byway.indexes \gset
SELECT count(*) AS jobs FROM byway.reindex('g', 'ch', background => false);
SELECT state, built_at > :'built_at' AS newer FROM byway.indexes;

-- Dropping is transactional too.
BEGIN;
SELECT byway.drop_index('g', 'ch');
SELECT * FROM probe('g');
ROLLBACK;
SELECT method, cost FROM byway.explain('g', 1, 4);
SELECT byway.drop_index('g', 'ch');
SELECT * FROM probe('g');

-- An index that is created after a write includes it.
UPDATE roads SET cost = 5 WHERE id = 5;
CALL create_indexes('g');
SELECT * FROM probe('g');
SELECT pending_changes FROM byway.graphs;

-- A build that runs out of memory leaves the old index in use.
SET byway.build_memory = '1kB';
SELECT byway.reindex('g', background => false); \echo :SQLSTATE
RESET byway.build_memory;
SELECT * FROM probe('g');
SELECT byway.drop_graph('g');

-- No choice of options changes a cost.
CREATE TABLE tangled AS SELECT * FROM tangle(20, 60);
CREATE TABLE choices (options jsonb);
INSERT INTO choices VALUES
    ('{"order": "bottom_up"}'), ('{"order": "edge_difference"}'), ('{"witness_limit": 1}'),
    ('{"core_degree": 1}'), ('{"core_degree": 4.0, "witness_limit": 1000000}');
SELECT count(byway.create_graph(options::text, 'tangled')) FROM choices;
SELECT count(byway.create_index(options::text, 'ch', options, background => false)) FROM choices;
SELECT options, state, check_routes(graph, '{ch}') FROM byway.indexes ORDER BY graph COLLATE "C";
DROP TABLE tangled;

-- Bad options are refused at once, not by the worker.
SELECT byway.create_graph('g', 'roads');
SELECT byway.create_index('g', options => '{"speed": "high"}'); \echo :SQLSTATE
SELECT byway.create_index('g', options => '{"order": "random"}'); \echo :SQLSTATE
SELECT byway.create_index('g', options => '{"order": 1}'); \echo :SQLSTATE
SELECT byway.create_index('g', options => '{"order": null}'); \echo :SQLSTATE
SELECT byway.create_index('g', options => '{"witness_limit": 0}'); \echo :SQLSTATE
SELECT byway.create_index('g', options => '{"witness_limit": 1e30}'); \echo :SQLSTATE
SELECT byway.create_index('g', options => '{"witness_limit": 2.5}'); \echo :SQLSTATE
SELECT byway.create_index('g', options => '{"witness_limit": "5"}'); \echo :SQLSTATE
SELECT byway.create_index('g', options => '{"core_degree": {"at most": [5]}}'); \echo :SQLSTATE
SELECT byway.create_index('g', options => '[]'); \echo :SQLSTATE
SELECT byway.create_index('g', options => '5'); \echo :SQLSTATE

-- Other bad arguments
SELECT byway.create_index('nowhere'); \echo :SQLSTATE
SELECT byway.create_index('g', method => NULL); \echo :SQLSTATE
SELECT byway.create_index('g', options => NULL); \echo :SQLSTATE
SELECT byway.create_index('g', background => NULL); \echo :SQLSTATE
SELECT byway.reindex('nowhere'); \echo :SQLSTATE
SELECT byway.drop_index('nowhere', 'ch'); \echo :SQLSTATE
TABLE indexes;

\i sql/include/teardown.sql
