-- Random trips between points on the table "ways", and views of those that the graph 'car' gets
-- wrong. The reference is pgRouting on a copy in which the edges are really split at the points.
-- It follows pgrouting_cases.sql.

SELECT setseed(0.75);

-- Every fifth trip starts and ends beside the same edge, and every seventh place is a vertex.
CREATE TABLE places AS
WITH roads AS (SELECT ARRAY(SELECT gid FROM ways ORDER BY random() LIMIT 2000) AS ids)
SELECT n, CASE WHEN n % 7 = 0 THEN ST_EndPoint(the_geom)
               ELSE ST_Translate(ST_LineInterpolatePoint(the_geom, random()),
                                 (random() - 0.5) * 1e-3 * (n % 5), (random() - 0.5) * 1e-3 * (n % 5))
          END AS point
FROM roads, generate_series(1, 2000) AS n, ways
WHERE gid = ids[CASE WHEN n > 1000 AND n % 5 = 0 THEN n - 1000 ELSE n END];

CREATE TABLE spots AS
SELECT n, point, s.*, CASE fraction WHEN 0 THEN source WHEN 1 THEN target ELSE -n END AS vid
FROM places, byway.snap('car', point) AS s LEFT JOIN ways ON gid = edge;

CREATE VIEW wrong_snaps AS
SELECT n FROM spots LEFT JOIN ways ON gid = edge
WHERE (geom = ST_LineInterpolatePoint(the_geom, fraction)
       AND abs(distance - ST_Distance(geom::geography, point)) < 1e-3
       AND distance < 0.01 + 1.0001 * (SELECT min(ST_Distance(w.the_geom::geography, point))
                                       FROM ways AS w
                                       WHERE w.the_geom && ST_Expand(point, (distance + 1) / 80000))
       AND (n % 7 > 0 OR distance = 0 AND fraction IN (0, 1))) IS NOT TRUE;

CREATE TABLE pieces AS
WITH cuts (gid, fraction, vid) AS (
    SELECT gid, 0, source FROM ways
    UNION ALL SELECT gid, 1, target FROM ways
    UNION ALL SELECT edge, fraction, vid FROM spots WHERE vid < 0
), shares AS (
    SELECT gid, vid AS source, lead(vid) OVER along AS target, lead(fraction) OVER along - fraction AS share
    FROM cuts WINDOW along AS (PARTITION BY gid ORDER BY fraction)
)
SELECT row_number() OVER () AS id, s.source, s.target, share * ST_Length(the_geom) AS length,
       CASE WHEN cost_s < 0 THEN -1 ELSE share * cost_s END AS cost,
       CASE WHEN reverse_cost_s < 0 THEN -1 ELSE share * reverse_cost_s END AS reverse_cost
FROM shares AS s JOIN ways USING (gid) WHERE share IS NOT NULL;

CREATE TABLE trips AS
SELECT a.n, a AS start, b AS goal, a.vid AS source, b.vid AS target
FROM spots AS a JOIN spots AS b ON b.n = a.n + 1000;

CREATE TABLE trip_cases AS
SELECT n, start, goal, CASE WHEN source = target THEN 0 ELSE agg_cost END AS total
FROM trips LEFT JOIN pgr_dijkstraCost('SELECT * FROM pieces', 'SELECT source, target FROM trips')
    ON (start_vid, end_vid) = (source, target);

CREATE VIEW wrong_trips AS
SELECT n FROM trip_cases
WHERE differ((SELECT sum(cost) FROM byway.directions('car', (start).point, (goal).point)), total)
   OR differ((SELECT max(agg_cost)
              FROM byway.route_on_edges('car', (start).edge, (start).fraction,
                                        (goal).edge, (goal).fraction)), total);

-- Is this a step of an edge's line, in a direction that is open?
CREATE FUNCTION follows_a_road(a geometry, b geometry) RETURNS boolean LANGUAGE plpgsql STABLE AS $$
BEGIN
    RETURN a = b OR EXISTS (
        SELECT FROM ways, ST_DumpSegments(the_geom) AS segment
        WHERE the_geom && a AND the_geom && b
          AND ST_Distance(segment.geom, a) + ST_Distance(segment.geom, b) < 1e-12
          AND CASE WHEN ST_Distance(ST_StartPoint(segment.geom), a)
                        < ST_Distance(ST_StartPoint(segment.geom), b)
                   THEN cost_s ELSE reverse_cost_s END >= 0);
END
$$;

CREATE VIEW wrong_lines AS
WITH lines AS MATERIALIZED (
    SELECT *, byway.route_line('car', (start).point, (goal).point) AS line FROM trip_cases
), steps AS MATERIALIZED (
    SELECT min(n) AS n, ST_StartPoint(geom) AS a, ST_EndPoint(geom) AS b
    FROM lines, ST_DumpSegments(line) GROUP BY geom
)
SELECT n FROM lines
WHERE CASE WHEN total IS NULL THEN line IS NULL
           ELSE GeometryType(line) = 'LINESTRING'
                AND ST_StartPoint(line) = (start).geom AND ST_EndPoint(line) = (goal).geom
                AND line = (SELECT ST_MakeLine(geom ORDER BY seq)
                            FROM byway.directions('car', (start).point, (goal).point))
      END IS NOT TRUE
UNION
SELECT n FROM steps WHERE NOT follows_a_road(a, b);

-- The length of road within two minutes: of each piece, the shares that are reached from its ends
CREATE TABLE service_cases AS
WITH reached AS (
    SELECT from_v, node, 120 - agg_cost AS spare
    FROM pgr_drivingDistance('SELECT * FROM pieces', ARRAY(SELECT vid FROM spots WHERE n <= 50), 120)
), entered AS (
    SELECT from_v, id, length, spare / greatest(cost, 1e-30) AS share
    FROM reached JOIN pieces ON source = node WHERE cost >= 0
    UNION ALL
    SELECT from_v, id, length, spare / greatest(reverse_cost, 1e-30)
    FROM reached JOIN pieces ON target = node WHERE reverse_cost >= 0
), covered AS (
    SELECT from_v, length * least(sum(share), 1) AS length FROM entered GROUP BY from_v, id, length
)
SELECT n, point, sum(length) AS length
FROM spots LEFT JOIN covered ON from_v = vid WHERE n <= 50 GROUP BY n, point;

CREATE VIEW wrong_service_areas AS
SELECT n FROM service_cases
WHERE differ((SELECT sum(ST_Length(geom)) FROM byway.service_area('car', point, 120)), length);

CREATE VIEW wrong_isochrones AS
SELECT n, max_cost
FROM (SELECT *, lag(geom) OVER (PARTITION BY n ORDER BY max_cost) AS inner_geom
      FROM service_cases, byway.isochrone('car', point, '{0, 5, 59, 60, 120}') WHERE n <= 8) AS i
WHERE NOT ST_IsValid(geom) OR NOT ST_Covers(geom, inner_geom)
   OR EXISTS (SELECT FROM byway.service_area('car', point, max_cost) AS a
              WHERE NOT ST_Covers(i.geom, a.geom));

ANALYZE;
