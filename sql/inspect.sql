-- What inspect() finds without lines.  postgis_network.sql has the rest.
\i sql/include/setup.sql

CREATE VIEW findings AS SELECT finding, count, examples FROM byway.inspect('g');

-- A sound graph has no findings once it has an index.
CREATE TABLE roads AS SELECT * FROM ring();
SELECT byway.create_graph('g', 'roads', when_stale => 'error', auto_refresh => false);
SELECT * FROM byway.inspect('g');
BEGIN;
SELECT byway.create_index('g') > 0 AS queued;
SELECT * FROM byway.inspect('g');
ROLLBACK;
SELECT byway.create_index('g', background => false) > 0 AS built;
TABLE findings;

-- It sees the table as it is, however stale the index.  Edge 20 is a trap, and 21 is cut off.
INSERT INTO roads VALUES
    (20, 1, 20, 1, -1), (21, 30, 31, 1, 1), (2, 1, 3, 1, 1), (2, 2, 4, 1, 1), (4, 1, 1, 1, 1),
    (22, NULL, 1, 1, 1), (NULL, 1, 2, 1, 1);
CREATE TABLE rules (path bigint[]);
INSERT INTO rules VALUES ('{1, 2}'), ('{1, 21}'), ('{1, 99}'), ('{1}');
TABLE findings;
SELECT byway.set_turns('g', 'rules');
SELECT * FROM byway.inspect('g');
SELECT skipped_rows, skipped_turns FROM byway.graphs;
SELECT byway.drop_turns('g');

-- The examples are the ten lowest ids.
BEGIN;
INSERT INTO roads SELECT 200 - n, 100 + 2 * n, 101 + 2 * n, 1, 1 FROM generate_series(1, 50) AS n;
SELECT * FROM findings WHERE finding = 'islands';
ROLLBACK;

-- A role learns of the rows that it may select, and no others.
CREATE ROLE regress_tenant;
SET ROLE regress_tenant;
SELECT * FROM byway.inspect('g'); \echo :SQLSTATE
RESET ROLE;
GRANT SELECT ON roads, findings TO regress_tenant;
ALTER TABLE roads ENABLE ROW LEVEL SECURITY;
CREATE POLICY some_rows ON roads USING (id IN (1, 3, 5, 21) OR id = 2 AND source = 2 AND target = 3);
SET ROLE regress_tenant;
TABLE findings;
RESET ROLE;

-- No way back, and no rows
TRUNCATE roads;
TABLE findings;
INSERT INTO roads VALUES (1, 1, 2, 1, -1), (2, 2, 3, 1, NULL), (3, 1, 3, -1, 1);
SELECT * FROM byway.inspect('g');

SELECT * FROM byway.inspect('none'); \echo :SQLSTATE
SELECT * FROM byway.inspect(NULL); \echo :SQLSTATE

\i sql/include/teardown.sql
DROP ROLE regress_tenant;
