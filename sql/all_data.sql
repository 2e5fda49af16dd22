-- The roles that may read or write all data learn no more through byway than by a SELECT.
\i sql/include/setup.sql
\set SHOW_CONTEXT never

CREATE ROLE regress_reader IN ROLE pg_read_all_data;
CREATE ROLE regress_writer IN ROLE pg_write_all_data;
GRANT CREATE ON SCHEMA regress TO regress_writer;

CREATE TABLE roads AS SELECT * FROM ring();
ALTER TABLE roads ENABLE ROW LEVEL SECURITY;
CALL create_graph_with('g', 'roads', '{ch, cch}');
INSERT INTO roads VALUES (77, 88, 99, 1, 1);
ANALYZE byway._change, byway._chunk, byway._job;

CREATE FUNCTION rows_in(name regclass, OUT count bigint) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('SELECT count(*) FROM %s', name) INTO count;
END
$$;
CREATE VIEW own_tables AS
SELECT oid::regclass AS name FROM pg_class
WHERE relnamespace = 'byway'::regnamespace AND relkind = 'r' ORDER BY relname;

SELECT bool_and(rows_in(name) > 0) AS all_have_rows FROM own_tables;

-- Only the definitions are open, which a dump needs.
SET ROLE regress_reader;
SELECT count(*) FROM roads;
SELECT name FROM own_tables WHERE rows_in(name) > 0;
SELECT graph, edge_count, pending_changes FROM byway.graphs;
SELECT byway.cost('g', 1, 4, missing_ok => true);
SELECT attname FROM pg_statistic JOIN pg_attribute ON (attrelid, attnum) = (starelid, staattnum)
WHERE starelid IN (TABLE own_tables) AND atttypid = 'bytea'::regtype;

-- A writer can neither forge changes, nor move a graph to a table that it may read.
SET ROLE regress_writer;
CREATE TABLE mine (LIKE edge);
INSERT INTO byway._change VALUES (1, 1, 1, 1, NULL); \echo :SQLSTATE
DELETE FROM byway._change;
UPDATE byway._graph SET edges = 'regress.mine', when_stale = 'allow'; \echo :SQLSTATE
DELETE FROM byway._index; \echo :SQLSTATE
INSERT INTO byway._graph (id) VALUES (9); \echo :SQLSTATE
INSERT INTO byway._index VALUES (1, 'labels', '{}'); \echo :SQLSTATE
RESET ROLE;
SELECT pending_changes, probe.* FROM byway.graphs, probe('g');

\i sql/include/teardown.sql
DROP ROLE regress_reader, regress_writer;
