-- The types of ids and costs, and values that are odd or wrong.
\i sql/include/setup.sql

CREATE DOMAIN label AS numeric(10, 2);
CREATE TABLE typed (a smallint, b integer, c bigint, d real, e float8, f numeric, g label);
INSERT INTO typed SELECT n, n, n, n, n, n, n FROM generate_series(1, 2) AS n;
ALTER TABLE typed ADD hub integer DEFAULT 0;

-- Every number type serves in every role.
SELECT count(byway.create_graph(name, 'typed', id => name, source => name, target => 'hub',
                                cost => name, reverse_cost => name))
FROM unnest('{a, b, c, d, e, f, g}'::text[]) AS name;
SELECT DISTINCT seq, node, edge, cost, agg_cost FROM byway.graphs, byway.route(graph, 1, 2)
ORDER BY seq;
DROP TABLE typed;

-- The ends of the range of ids survive, also in a numeric.
CREATE TABLE roads (id numeric, source numeric, target float8, cost numeric, reverse_cost real);
INSERT INTO roads VALUES
    (9223372036854775807, 9223372036854775807, -9223372036854775808, 0.5, NULL),
    (-9223372036854775808, -9223372036854775808, '-0', 0.25, NULL);
CALL create_indexed_graph('g', 'roads');
SELECT * FROM route_by_all('g', 9223372036854775807, 0);

-- Closed directions keep their vertices.  Rows without an id or an end are counted and left out.
TRUNCATE roads;
INSERT INTO roads VALUES
    (1, 1, 2, NULL, 1), (2, 2, 3, 'Infinity', '-0'), (3, 3, 4, '-Infinity', 'Infinity'),
    (4, 4, 5, -0.001, '-Infinity'),
    (NULL, 1, 6, 1, 1), (6, NULL, 7, 1, 1), (7, 8, NULL, 1, 1);
CALL rebuild('g');
SELECT vertex_count, edge_count, skipped_rows FROM byway.graphs;
SELECT check_routes('g');
SELECT node, edge, cost, agg_cost FROM byway.route('g', 3, 1);
SELECT byway.cost('g', 1, 6); \echo :SQLSTATE

-- Once there is a graph, a write that it could not hold is refused.
INSERT INTO roads VALUES (8, 1, 2, 1, 1), (9, 1, 2, 'NaN', 1); \echo :SQLSTATE
INSERT INTO roads VALUES (9, 1, 2, 1, 'NaN'); \echo :SQLSTATE
INSERT INTO roads VALUES (9.5, 1, 2, 1, 1); \echo :SQLSTATE
INSERT INTO roads VALUES (9, 'NaN', 2, 1, 1); \echo :SQLSTATE
INSERT INTO roads VALUES (9, 9223372036854775808, 2, 1, 1); \echo :SQLSTATE
INSERT INTO roads VALUES (9, 1, 2.5, 1, 1); \echo :SQLSTATE
INSERT INTO roads VALUES (9, 1, 9223372036854775808, 1, 1); \echo :SQLSTATE
INSERT INTO roads VALUES (9, 1, 'Infinity', 1, 1); \echo :SQLSTATE
INSERT INTO roads VALUES (NULL, 1, 2, 'NaN', 1); \echo :SQLSTATE
UPDATE roads SET cost = 'NaN' WHERE id = 2; \echo :SQLSTATE
COPY roads FROM STDIN;
9	1	2	NaN	1
\.
\echo :SQLSTATE

-- That includes the last row of a large statement.
INSERT INTO roads
SELECT n, n, n + 1, CASE n WHEN 3000 THEN 'NaN' ELSE 1.0 END, 1 FROM generate_series(10, 3000) AS n;

-- None of it has left a trace.
SELECT count(*) AS rows, index_states('g'), check_routes('g') FROM roads;
SELECT byway.drop_graph('g');

-- Otherwise it is found when the table is first read, and no graph is made.
INSERT INTO roads VALUES (9, 1, 2, 'NaN', 1);
SELECT byway.create_graph('g', 'roads'); \echo :SQLSTATE
UPDATE roads SET cost = 1, source = 1.5 WHERE id = 9;
SELECT byway.create_graph('g', 'roads'); \echo :SQLSTATE
SELECT count(*) AS graphs FROM byway.graphs;

-- A column that the graph does not use may hold anything.
UPDATE roads SET source = 1, reverse_cost = 'NaN' WHERE id = 9;
SELECT byway.create_graph('g', 'roads', reverse_cost => '', auto_refresh => false);
INSERT INTO roads VALUES (10, 2, 3, 1, 'NaN');
SELECT byway.cost('g', 1, 3);

\i sql/include/teardown.sql
