-- Creating, altering and dropping graphs.
\i sql/include/setup.sql

SET client_min_messages = notice;
CREATE TABLE roads AS SELECT * FROM ring();

-- A graph can be queried at once.
SELECT byway.create_graph('car', 'roads');
SELECT graph, edges, vertex_count, edge_count, skipped_rows, pending_changes, tracked, directed,
       when_stale, auto_refresh, bytes > 0 AS stored
FROM byway.graphs;
SELECT * FROM probe('car');

-- One table carries several graphs, whose names are case-sensitive text.
SELECT byway.create_graph('Car', 'roads', directed => false, when_stale => 'error',
                          auto_refresh => false);
SELECT byway.create_graph('it''s "back"', 'roads', source => 'target', target => 'source');
SELECT graph, directed, when_stale, auto_refresh, byway.cost(graph, 2, 1), byway.cost(graph, 1, 2)
FROM byway.graphs ORDER BY graph COLLATE "C";
SELECT byway.drop_graph('it''s "back"');

-- Bad arguments
SELECT byway.create_graph('car', 'roads'); \echo :SQLSTATE
SELECT byway.create_graph('', 'roads'); \echo :SQLSTATE
SELECT byway.create_graph(repeat('x', 256), 'roads'); \echo :SQLSTATE
SELECT byway.create_graph(NULL, 'roads'); \echo :SQLSTATE
SELECT byway.create_graph('bad', NULL); \echo :SQLSTATE
SELECT byway.create_graph('bad', 0); \echo :SQLSTATE
SELECT byway.create_graph('bad', 'roads', directed => NULL); \echo :SQLSTATE
SELECT byway.create_graph('bad', 'roads', when_stale => 'never'); \echo :SQLSTATE
SELECT byway.create_graph('bad', 'roads', when_stale => NULL); \echo :SQLSTATE
SELECT byway.create_graph('bad', 'roads', auto_refresh => NULL); \echo :SQLSTATE

-- Relations whose changes could not be followed
CREATE SEQUENCE a_sequence;
CREATE TEMPORARY TABLE a_temporary_table AS TABLE roads;
CREATE UNLOGGED TABLE an_unlogged_table AS TABLE roads;
SELECT byway.create_graph('bad', 'a_sequence'); \echo :SQLSTATE
SELECT byway.create_graph('bad', 'a_temporary_table'); \echo :SQLSTATE
SELECT byway.create_graph('bad', 'an_unlogged_table'); \echo :SQLSTATE
DROP SEQUENCE a_sequence;

-- alter_graph changes only what it is given.
SELECT byway.alter_graph('Car', when_stale => 'allow');
SELECT when_stale, auto_refresh FROM byway.graphs WHERE graph = 'Car';
SELECT byway.alter_graph('Car', auto_refresh => true);
SELECT byway.alter_graph('Car');
SELECT when_stale, auto_refresh FROM byway.graphs WHERE graph = 'Car';
SELECT byway.alter_graph('Car', when_stale => 'never'); \echo :SQLSTATE
SELECT byway.alter_graph('bus', auto_refresh => false); \echo :SQLSTATE

-- All of it is transactional.
BEGIN;
SELECT byway.create_graph('bike', 'roads');
SELECT byway.drop_graph('car');
SELECT byway.alter_graph('Car', when_stale => 'exact');
SELECT graph, when_stale, byway.cost(graph, 1, 4) FROM byway.graphs ORDER BY graph COLLATE "C";
ROLLBACK;
SELECT graph, when_stale, byway.cost(graph, 1, 4) FROM byway.graphs ORDER BY graph COLLATE "C";

-- A read-only transaction can query, and no more.
SET default_transaction_read_only = on;
SELECT byway.cost('car', 1, 4), byway.wait('car');
SELECT * FROM byway.verify('car');
SELECT byway.create_graph('bike', 'roads'); \echo :SQLSTATE
SELECT byway.alter_graph('car', auto_refresh => false); \echo :SQLSTATE
SELECT byway.drop_graph('car'); \echo :SQLSTATE
SELECT byway.create_index('car'); \echo :SQLSTATE
SELECT byway.reindex('car'); \echo :SQLSTATE
SELECT byway.drop_index('car', 'ch'); \echo :SQLSTATE
SELECT byway.cancel(0); \echo :SQLSTATE
RESET default_transaction_read_only;

-- Dropping a graph leaves the table as it was, and its other graphs too.
CALL create_indexes('Car');
SELECT byway.drop_graph('Car');
SELECT graph, tracked FROM byway.graphs;
SELECT byway.drop_graph('car');
SELECT count(*) AS rows FROM roads;
SELECT count(*) AS triggers FROM pg_trigger WHERE tgrelid = 'roads'::regclass;
SELECT byway.cost('car', 1, 4); \echo :SQLSTATE
SELECT byway.drop_graph('car'); \echo :SQLSTATE
SELECT byway.drop_graph('car', missing_ok => true);
SELECT byway.drop_graph(NULL); \echo :SQLSTATE

-- A name that is used again has nothing of its former graph.
UPDATE roads SET cost = 1 WHERE id = 5;
CALL create_indexed_graph('car', 'roads');
SELECT * FROM probe('car');

-- A graph goes with its table.
BEGIN;
DROP TABLE roads;
SELECT count(*) AS graphs FROM byway.graphs;
ROLLBACK;
SELECT * FROM probe('car');
DROP TABLE roads;

-- Nothing is left behind.
SELECT (SELECT count(*) FROM byway._graph) AS graphs,
       (SELECT count(*) FROM byway._index) AS indexes,
       (SELECT count(*) FROM byway._image) AS images,
       (SELECT count(*) FROM byway._chunk) AS chunks,
       (SELECT count(*) FROM byway._change) AS changes,
       (SELECT count(*) FROM byway._job) AS jobs;

\i sql/include/teardown.sql
