-- Changes that no index has yet are answered from the log, without reading the table.
\i sql/include/setup.sql

CREATE TABLE roads AS SELECT * FROM ring();
CALL create_graph_with('cch', 'roads', '{cch}');
CALL create_graph_with('ch', 'roads', '{ch}');
CALL create_graph_with('flags', 'roads', '{arcflags}');
CALL create_graph_with('none', 'roads', '{}');
CALL create_graph_with('undirected', 'roads', '{ch, cch}', directed => false);

CREATE FUNCTION check_graph(graph text) RETURNS text LANGUAGE sql STABLE AS $$
    SELECT check_routes(graph, methods_without_index() ||
                               CASE WHEN graph IN ('cch', 'undirected') THEN '{cch}'::text[] END)
$$;
CREATE VIEW answers AS
SELECT graph, answer.*, check_graph(graph) AS routes
FROM unnest('{cch, ch, flags, none, undirected}'::text[]) AS graph, ask(graph, 1, 4) AS answer;

TABLE answers;

-- A what-if study: close a bridge, route, and roll back.
BEGIN;
UPDATE roads SET cost = -1 WHERE id = 2;
TABLE answers;
SELECT node, edge, cost, agg_cost FROM byway.route('cch', 1, 4);
ROLLBACK;
TABLE answers;

-- A fall, a deletion, and a direction that opens
BEGIN;
UPDATE roads SET cost = 5 WHERE id = 5;
TABLE answers;
DELETE FROM roads WHERE id = 5;
TABLE answers;
UPDATE roads SET reverse_cost = 3 WHERE id = 4;
TABLE answers;

-- No method that may answer reads the table.
SELECT asked, answer.*
FROM unnest('{cch, bidirectional, dijkstra}'::text[]) AS asked, ask('cch', 1, 4, asked) AS answer;
SELECT byway.cost('ch', 1, 4, 'ch'); \echo :SQLSTATE
ROLLBACK;

-- Savepoints
BEGIN;
UPDATE roads SET cost = 11 WHERE id = 1;
SAVEPOINT one_write;
UPDATE roads SET cost = 1 WHERE id = 5;
SELECT * FROM ask('cch', 1, 4);
ROLLBACK TO one_write;
TABLE answers;
UPDATE roads SET cost = 2 WHERE id = 5;
RELEASE one_write;
TABLE answers;
ROLLBACK;

-- Changes that cancel out
BEGIN;
UPDATE roads SET cost = 1 WHERE id = 1;
UPDATE roads SET cost = 10 WHERE id = 1;
INSERT INTO roads VALUES (6, 1, 9, 1, 1);
DELETE FROM roads WHERE id = 6;
TABLE answers;
SELECT byway.cost('cch', 1, 9); \echo :SQLSTATE
ROLLBACK;

--
-- Vertices that come, go and return
--

CREATE FUNCTION graphs_with_vertex(id bigint) RETURNS bigint LANGUAGE sql STABLE AS $$
    SELECT count(byway.cost(graph, id, id, missing_ok => true)) FROM byway.graphs
$$;

BEGIN;
INSERT INTO roads VALUES (6, 1, 0, 1, -1), (7, 0, 9, 1, -1), (8, 9, 4, 1, -1);
TABLE answers;
SELECT node, edge, agg_cost FROM byway.route('cch', 1, 4, 'cch');
DELETE FROM roads WHERE id >= 7;
SELECT graphs_with_vertex(0) AS stays, graphs_with_vertex(9) AS gone;
ROLLBACK;

BEGIN;
UPDATE roads SET cost = NULL WHERE id IN (1, 2);
SELECT graphs_with_vertex(2) AS closed_off;
DELETE FROM roads WHERE id IN (1, 2);
SELECT graphs_with_vertex(2) AS gone;
TABLE answers;
INSERT INTO roads VALUES (1, 1, 2, 1, -1), (9, 2, 3, 1, -1);
SELECT graphs_with_vertex(2) AS back;
TABLE answers;
ROLLBACK;

-- Ends that move, and rows that are left out or taken in
BEGIN;
UPDATE roads SET target = 3 WHERE id = 1;
SELECT DISTINCT routes, reads_table FROM answers;
UPDATE roads SET source = NULL WHERE id = 2;
SELECT graphs_with_vertex(2) AS gone;
UPDATE roads SET source = 7 WHERE id = 2;
SELECT DISTINCT routes, reads_table FROM answers;
ROLLBACK;

-- An edge that changes nothing but its id
BEGIN;
UPDATE roads SET id = 22 WHERE id = 2;
SELECT DISTINCT ARRAY(SELECT edge FROM byway.route(graph, 1, 3)) FROM byway.graphs WHERE directed;
ROLLBACK;

--
-- Repeated ids, and rows that are alike in everything: one goes and the others stay.
--

BEGIN;
INSERT INTO roads VALUES (5, 1, 4, 7, -1), (5, 1, 4, 7, -1), (5, 2, 3, 8, -1);
DO $$ BEGIN PERFORM byway.reindex(graph, background => false) FROM byway.graphs; END $$;
DELETE FROM roads WHERE ctid = (SELECT min(ctid) FROM roads WHERE cost = 7);
TABLE answers;
DELETE FROM roads WHERE cost = 7;
TABLE answers;
ROLLBACK;

--
-- when_stale treats cch like any other index.
--

BEGIN;
UPDATE roads SET cost = 25 WHERE id = 5;
CREATE VIEW staleness AS
SELECT asked, method, cost, stale
FROM unnest('{auto, cch, bidirectional}'::text[]) AS asked, byway.explain('cch', 1, 4, asked);
SELECT state FROM byway.indexes WHERE graph = 'cch';
TABLE staleness;
SELECT byway.alter_graph('cch', when_stale => 'allow');
TABLE staleness;
SELECT byway.alter_graph('cch', when_stale => 'error');
SELECT * FROM ask('cch', 1, 4, 'bidirectional');
SAVEPOINT strict;
SELECT byway.cost('cch', 1, 4); \echo :SQLSTATE
ROLLBACK TO strict;
SELECT byway.cost('cch', 1, 4, 'cch'); \echo :SQLSTATE
ROLLBACK;

-- Without a complete log, cch cannot answer either.
BEGIN;
ALTER TABLE roads DISABLE TRIGGER USER;
UPDATE roads SET cost = 25 WHERE id = 5;
SELECT * FROM ask('cch', 1, 4);
SELECT byway.cost('cch', 1, 4, 'cch'); \echo :SQLSTATE
ROLLBACK;

--
-- Larger graphs, with changes of every kind piled up
--

TRUNCATE roads;
INSERT INTO roads SELECT * FROM tangle(16, 40);
DO $$ BEGIN PERFORM byway.reindex(graph, background => false) FROM byway.graphs; END $$;

UPDATE roads SET cost = cost + 1 WHERE id % 2 = 0;
SELECT DISTINCT routes, reads_table FROM answers;
UPDATE roads SET cost = reverse_cost, reverse_cost = cost WHERE id % 3 = 0;
DELETE FROM roads WHERE id % 7 = 0;
UPDATE roads SET target = target + 2 WHERE id % 5 = 0;
SELECT DISTINCT routes, reads_table FROM answers;

-- What a connection has made of the log lasts until that changes, so it needs no more memory.
CREATE VIEW kept AS SELECT count(byway.cost(graph, 1, 1)) AS answered FROM byway.graphs;
SET byway.build_memory = '1kB';
TABLE kept;
BEGIN;
TABLE kept;
UPDATE roads SET cost = cost + 1 WHERE id = 1;
SELECT byway.cost('cch', 1, 1); \echo :SQLSTATE
ROLLBACK;
RESET byway.build_memory;
SELECT DISTINCT routes, reads_table FROM answers;

-- Too many new edges for a hierarchy to be of use
INSERT INTO roads SELECT 100 + i, 100 + i, 101 + i, 1, 1 FROM generate_series(0, 299) AS i;
SELECT graph, answer.* FROM unnest('{cch, ch}'::text[]) AS graph, ask(graph, 100, 400) AS answer;
SELECT * FROM ask('cch', 100, 400, 'cch');

\i sql/include/teardown.sql
