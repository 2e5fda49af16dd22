-- Random cases on the table "ways" with pgRouting's answers, and for each kind a view of the cases
-- in which the graph 'car' differs. pgRouting reads the table in each call, so it gets few calls.

CREATE EXTENSION pgrouting;
\set edges 'SELECT gid AS id, source, target, cost_s AS cost, reverse_cost_s AS reverse_cost FROM ways'
SELECT setseed(0.25);

CREATE FUNCTION differ(a float8, b float8) RETURNS boolean
RETURN coalesce(abs(a - b) > 1e-9 * greatest(b, 1), a IS DISTINCT FROM b);

CREATE TABLE drawn AS
SELECT row_number() OVER () AS n, id
FROM (SELECT id FROM ways_vertices_pgr ORDER BY random() LIMIT 2000) AS sample;

CREATE TABLE pairs AS
SELECT a.id AS source, b.id AS target FROM drawn AS a JOIN drawn AS b ON b.n = a.n + 1000
WHERE a.n <= 1000;

CREATE TABLE route_cases AS
SELECT source, target, agg_cost
FROM pairs LEFT JOIN pgr_dijkstra(:'edges', 'SELECT * FROM pairs')
    ON (start_vid, end_vid, edge) = (source, target, -1);

CREATE VIEW wrong_routes AS
SELECT * FROM route_cases AS c
WHERE differ((SELECT agg_cost FROM byway.route('car', source, target) WHERE edge = -1), c.agg_cost);

-- Each matrix is a part of one for 100 vertices. The first is all of it.
CREATE TABLE matrix AS
SELECT * FROM pgr_dijkstraCostMatrix(:'edges', ARRAY(SELECT id FROM drawn WHERE n <= 100))
UNION ALL
SELECT id, id, 0 FROM drawn WHERE n <= 100;
CREATE INDEX ON matrix (start_vid, end_vid);

CREATE TABLE matrix_cases AS
SELECT ARRAY(SELECT id FROM drawn WHERE n <= 100 ORDER BY random()
             LIMIT CASE WHEN i = 1 THEN 100 WHEN i % 200 = 0 THEN 30 ELSE 2 + i % 3 END) AS vids
FROM generate_series(1, 1000) AS i;

CREATE VIEW wrong_matrices AS
SELECT * FROM matrix_cases WHERE EXISTS (
    SELECT FROM byway.cost_matrix('car', vids) AS found
    FULL JOIN (SELECT * FROM matrix WHERE start_vid = ANY (vids) AND end_vid = ANY (vids)) AS expected
        USING (start_vid, end_vid)
    WHERE differ(found.agg_cost, expected.agg_cost));

-- Each trip is two legs of a long one.
CREATE TABLE legs AS
SELECT path_id, agg_cost
FROM pgr_dijkstraVia(:'edges', ARRAY(SELECT id FROM drawn WHERE n <= 1002 ORDER BY n))
WHERE edge < 0;

CREATE TABLE via_cases AS
SELECT ARRAY(SELECT id FROM drawn WHERE n BETWEEN i AND i + 2 ORDER BY n) AS vids,
       (SELECT sum(agg_cost) FROM legs WHERE path_id IN (i, i + 1) HAVING count(*) = 2) AS total
FROM generate_series(1, 1000) AS i;

CREATE VIEW wrong_vias AS
SELECT * FROM via_cases
WHERE differ((SELECT max(route_agg_cost) FROM byway.route_via('car', vids)), total);

-- Most areas are small, and ten cover much of the island.
CREATE TABLE area_cases AS
SELECT id AS start, CASE WHEN n <= 10 THEN 600 ELSE 10 + n % 8 * 10 END AS max_cost
FROM drawn WHERE n <= 1000;

CREATE TABLE areas AS
SELECT from_v, node, agg_cost
FROM (SELECT max_cost, array_agg(start) AS starts FROM area_cases GROUP BY max_cost) AS batch,
     pgr_drivingDistance(:'edges', starts, max_cost);

CREATE VIEW wrong_areas AS
SELECT *
FROM (SELECT start AS from_v, node, agg_cost AS found
      FROM area_cases, byway.reachable('car', ARRAY[start], max_cost)) AS reached
FULL JOIN areas USING (from_v, node)
WHERE differ(found, agg_cost);

ANALYZE;
