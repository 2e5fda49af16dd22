-- For malta.pl: seeded rules of two edges, and 1,000 costs under them by two references.

CREATE TABLE arcs AS
SELECT 2 * gid + back AS id, gid AS edge, tail, head, price
FROM ways, LATERAL (VALUES (0, source, target, cost_s), (1, target, source, reverse_cost_s))
           AS direction (back, tail, head, price)
WHERE price >= 0;

-- pgr_trsp() has only penalties.
CREATE TABLE turns AS
SELECT DISTINCT ARRAY[a.edge, b.edge] AS path, 1000::float8 AS cost
FROM arcs AS a JOIN arcs AS b ON b.tail = a.head AND b.edge <> a.edge
WHERE hashint8(a.edge * 100000 + b.edge) % 50 = 0;

CREATE TABLE turn_pairs AS
WITH vertices AS (SELECT ARRAY(SELECT DISTINCT source FROM ways ORDER BY 1) AS ids)
SELECT ids[1 + abs(hashint4(n / 10)) % cardinality(ids)] AS source,
       ids[1 + abs(hashint4(-1 - n)) % cardinality(ids)] AS target
FROM vertices, generate_series(0, 999) AS n;

-- The naive search: Dijkstra's over pairs of arcs.  Vertex v is -2v as a start, and -2v - 1 as an end.
CREATE TABLE steps AS
SELECT row_number() OVER () AS id, * FROM (
    SELECT a.id AS source, b.id AS target, b.price + coalesce(turns.cost, 0) AS cost
    FROM arcs AS a JOIN arcs AS b ON b.tail = a.head AND b.id <> a.id # 1
    LEFT JOIN turns ON path = ARRAY[a.edge, b.edge]
    UNION ALL SELECT -2 * tail, id, price FROM arcs
    UNION ALL SELECT id, -2 * head - 1, 0 FROM arcs) AS all_steps;

CREATE TABLE turn_cases AS
SELECT source, target, naive.agg_cost AS naive, trsp.agg_cost AS trsp
FROM turn_pairs
LEFT JOIN pgr_dijkstraCost('TABLE steps', 'SELECT -2 * source AS source, -2 * target - 1 AS target FROM turn_pairs')
          AS naive ON (naive.start_vid, naive.end_vid) = (-2 * source, -2 * target - 1)
LEFT JOIN (SELECT start_vid, end_vid, max(agg_cost) AS agg_cost
           FROM pgr_trsp('SELECT gid AS id, source, target, cost_s AS cost, reverse_cost_s AS reverse_cost FROM ways',
                         'TABLE turns', 'TABLE turn_pairs')
           GROUP BY 1, 2) AS trsp ON (trsp.start_vid, trsp.end_vid) = (source, target)
WHERE source <> target;

CREATE FUNCTION is_close(a float8, b float8) RETURNS boolean LANGUAGE sql
RETURN a IS NOT DISTINCT FROM b OR coalesce(abs(a - b) <= 1e-9 * a, false);

CREATE VIEW wrong_turns AS
SELECT * FROM turn_cases, byway.cost('turning', source, target) AS cost,
     LATERAL (SELECT max(agg_cost) FROM byway.route('turning', source, target)) AS route (route_cost)
WHERE NOT (is_close(cost, naive) AND is_close(route_cost, naive));
