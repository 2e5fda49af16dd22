-- route, cost and explain.
\i sql/include/setup.sql

CREATE TABLE roads AS SELECT * FROM ring();
INSERT INTO roads VALUES (6, 8, 9, 1.5, 2.5);
CALL create_indexed_graph('g', 'roads');

SELECT * FROM byway.route('g', 1, 4);
SELECT * FROM byway.route('g', 1, 4) \gdesc
SELECT * FROM byway.explain('g', 1, 4) \gdesc
SELECT * FROM route_by_all('g', 1, 4);
SELECT * FROM route_by_all('g', 9, 8);

-- Start equals end.
SELECT DISTINCT r.* FROM unnest(all_methods()) AS method, byway.route('g', 2, 2, method) AS r;

-- No route, no start, no end
SELECT * FROM route_by_all('g', 1, 9);
SELECT * FROM route_by_all('g', NULL, 4);
SELECT * FROM route_by_all('g', 1, NULL);
SELECT cost, stale FROM byway.explain('g', 1, 9);
SELECT cost, settled, relaxed, stale FROM byway.explain('g', NULL, 4);

-- Vertices that are not in the graph
SELECT * FROM byway.route('g', 77, 4); \echo :SQLSTATE
SELECT byway.cost('g', 1, -77); \echo :SQLSTATE
SELECT * FROM byway.explain('g', 77, 77); \echo :SQLSTATE
SELECT * FROM byway.route('g', 77, 4, missing_ok => true);
SELECT byway.cost('g', 1, 77, missing_ok => true), byway.cost('g', 77, 77, missing_ok => true),
       byway.cost('g', 1, 4, missing_ok => true);

-- Graphs that do not exist
SELECT * FROM byway.route('G', 1, 4); \echo :SQLSTATE
SELECT byway.cost(NULL, 1, 4); \echo :SQLSTATE

-- A named method is the one that runs.
SELECT bool_and(method = asked) AS as_asked, bool_or(stale) AS stale
FROM unnest(array_remove(all_methods(), 'auto')) AS asked, byway.explain('g', 1, 4, asked);

-- Dijkstra's algorithm stops at the target.
SELECT goal, settled FROM generate_series(1, 4) AS goal, byway.explain('g', 1, goal, 'dijkstra');

-- Parameters need no types.
PREPARE untyped AS SELECT byway.cost($1, $2, $3, $4, $5);
EXECUTE untyped('g', '1', '4', 'auto', 'f');

-- Calls that overlap in one statement do not disturb one another.
SELECT node, byway.cost('g', node, 4) AS remaining FROM byway.route('g', 1, 4);
SELECT (byway.route('g', 1, 3)).node AS there, (byway.route('g', 3, 1)).node AS back;

-- Every pair of vertices, on a sparse graph with islands and on a dense one
CREATE TABLE sparse AS SELECT * FROM tangle(30, 40);
CREATE TABLE dense AS SELECT * FROM tangle(16, 90);
CALL create_indexed_graph('sparse', 'sparse');
CALL create_indexed_graph('sparse, undirected', 'sparse', directed => false);
CALL create_indexed_graph('dense', 'dense');
CALL create_indexed_graph('dense, undirected', 'dense', directed => false);
SELECT graph, check_routes(graph) FROM byway.graphs ORDER BY graph COLLATE "C";

-- That check does notice a wrong answer.
BEGIN;
SELECT byway.alter_graph('g', when_stale => 'allow');
UPDATE roads SET cost = 25 WHERE id = 5;
SELECT check_routes('g', '{ch}');
UPDATE roads SET cost = 50, id = 7 WHERE id = 5;
UPDATE roads SET id = 8 WHERE id = 6;
SELECT check_routes('g', '{ch}');
ROLLBACK;

-- Costs whose sums are rounded
CREATE TABLE rounded AS
SELECT id, source, target, cost / 0.7 AS cost, reverse_cost / 0.3 AS reverse_cost FROM sparse;
CALL create_indexed_graph('rounded', 'rounded');
SELECT bool_and(coalesce(abs(found - cost) <= 1e-9 * cost, found IS NULL AND cost IS NULL)) AS close
FROM (SELECT DISTINCT source FROM rounded) AS starts,
     bellman_ford(arcs_of('rounded'), source), unnest(all_methods()) AS method,
     byway.cost('rounded', source, vid, method) AS found;

-- Parallel workers find the same, from an index and from a table that has changed.
CREATE TABLE trips WITH (parallel_workers = 2) AS
SELECT a.source, b.target, byway.cost('dense', a.source, b.target) FROM dense AS a, dense AS b;
SET parallel_setup_cost = 0;
SET parallel_tuple_cost = 0;
SET parallel_leader_participation = off;
PREPARE differences (float8) AS
SELECT count(*) FILTER (WHERE byway.cost('dense', source, target) IS DISTINCT FROM $1 * cost)
FROM trips;
EXPLAIN (COSTS OFF) EXECUTE differences(1);
EXECUTE differences(1);
BEGIN;
UPDATE dense SET cost = 2 * cost, reverse_cost = 2 * reverse_cost;
EXECUTE differences(2);
ROLLBACK;

\i sql/include/teardown.sql
