-- Generated columns, which from PostgreSQL 18 on are virtual unless they say STORED.
\i sql/include/setup.sql

CREATE TABLE roads (
    id bigint, source bigint, target bigint, metres numeric, speed integer DEFAULT 10, name text,
    cost float8 GENERATED ALWAYS AS (metres / speed),
    reverse_cost float8 GENERATED ALWAYS AS (-1));
INSERT INTO roads SELECT id, source, target, 10 * cost FROM ring();
CALL create_graph_with('g', 'roads', '{ch, cch}');

-- Rows are followed one by one.
BEGIN;
INSERT INTO roads VALUES (6, 1, 4, 10);
SELECT * FROM ask('g', 1, 4);
UPDATE roads SET metres = 70 WHERE id = 6;
SELECT * FROM ask('g', 1, 4);
DELETE FROM roads WHERE id IN (1, 6);
SELECT * FROM ask('g', 1, 4);
SELECT * FROM probe('g');
ROLLBACK;

-- What the formulas do not read changes nothing, and what they cannot compute is refused.
UPDATE roads SET name = 'High Street';
SELECT pending_changes, index_states('g') FROM byway.graphs;
INSERT INTO roads VALUES (6, 1, 4, 'NaN'); \echo :SQLSTATE
UPDATE roads SET speed = 0; \echo :SQLSTATE

-- A new formula, for a graph on the table and for one on a view of it
CREATE VIEW shown AS SELECT id, source, target, cost, reverse_cost FROM roads;
CALL create_graph_with('v', 'shown', '{ch}');
UPDATE roads SET speed = 5 WHERE id = 1;
SELECT graph, probe.* FROM byway.graphs, probe(graph) ORDER BY graph;
CALL rebuild('g');
CALL rebuild('v');
ALTER TABLE roads ALTER cost SET EXPRESSION AS (metres + length(name));
SELECT graph, probe.* FROM byway.graphs, probe(graph) ORDER BY graph;

-- Workers follow by themselves, and then watch the columns that it reads.
SELECT byway.alter_graph(graph, auto_refresh => true) FROM byway.graphs;
SELECT byway.wait(graph) FROM byway.graphs;
SELECT byway.alter_graph(graph, auto_refresh => false) FROM byway.graphs;
SELECT graph, tracked, byway.cost(graph, 1, 4, 'ch') FROM byway.graphs ORDER BY graph;
UPDATE roads SET name = '';
SELECT graph, probe.* FROM byway.graphs, probe(graph) ORDER BY graph;
DROP VIEW shown;

-- The old formula comes back after a write under another.
CALL rebuild('g');
ALTER TABLE roads ALTER cost SET EXPRESSION AS (1);
INSERT INTO roads VALUES (6, 1, 4, 250, 10, '');
ALTER TABLE roads ALTER cost SET EXPRESSION AS (metres + length(name));
SELECT * FROM probe('g');

-- Rows for which a new formula fails can still be mended or removed.
ALTER TABLE roads ALTER cost SET EXPRESSION AS (metres / (speed - 10));
UPDATE roads SET speed = 20, name = 'mended' WHERE id <> 6;
DELETE FROM roads WHERE id = 6;
SELECT * FROM probe('g');
DROP TABLE roads;

-- A partition has another formula and another order of columns.  The parent's formula counts.
CREATE TABLE roads (
    key bigint, id bigint GENERATED ALWAYS AS (key + 100), source bigint, target bigint,
    metres float8, cost float8 GENERATED ALWAYS AS (metres / 10), reverse_cost float8)
PARTITION BY RANGE (key);
CREATE TABLE part (
    reverse_cost float8, cost float8 GENERATED ALWAYS AS (7), metres float8, target bigint,
    source bigint, id bigint GENERATED ALWAYS AS (key), key bigint);
ALTER TABLE roads ATTACH PARTITION part DEFAULT;
INSERT INTO roads (key, source, target, metres) SELECT id, source, target, 10 * cost FROM ring();
CALL create_graph_with('g', 'roads', '{cch}');
UPDATE part SET metres = 20 WHERE key = 5;
SELECT * FROM ask('g', 1, 4);
SELECT edge, cost FROM byway.route('g', 1, 4);
SELECT * FROM probe('g');
DROP TABLE roads;

-- For a stored column, SET EXPRESSION rewrites the table.
CREATE TABLE roads (
    id bigint, source bigint, target bigint, metres float8,
    cost float8 GENERATED ALWAYS AS (metres / 10) STORED, reverse_cost float8);
INSERT INTO roads SELECT id, source, target, 10 * cost FROM ring();
CREATE VIEW shown AS SELECT id, source, target, cost, reverse_cost FROM roads;
CALL create_graph_with('g', 'roads', '{ch}');
CALL create_graph_with('v', 'shown', '{ch}');
ALTER TABLE roads ALTER cost SET EXPRESSION AS (metres);
SELECT graph, probe.* FROM byway.graphs, probe(graph) ORDER BY graph;

\i sql/include/teardown.sql
