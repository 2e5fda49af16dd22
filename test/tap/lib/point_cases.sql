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

-- A place's share is that of the edge's true length.
CREATE TABLE spots AS
SELECT n, point, s.*,
       CASE WHEN fraction IN (0, 1) THEN fraction
            ELSE ST_Length(ST_LineSubstring(the_geom, 0, fraction)::geography) / ST_Length(the_geom::geography)
       END AS share,
       CASE fraction WHEN 0 THEN source WHEN 1 THEN target ELSE -n END AS vid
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
    UNION ALL SELECT edge, share, vid FROM spots WHERE vid < 0
), shares AS (
    SELECT gid, vid AS source, lead(vid) OVER along AS target, lead(fraction) OVER along - fraction AS share
    FROM cuts WINDOW along AS (PARTITION BY gid ORDER BY fraction)
)
SELECT row_number() OVER () AS id, s.source, s.target, share * ST_Length(the_geom::geography) AS length,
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

-- A segment is straight in degrees, and PostGIS measures it as a geodesic.
CREATE FUNCTION is_off(found float8, expected float8) RETURNS boolean LANGUAGE sql
RETURN (found IS NULL) <> (expected IS NULL) OR abs(found - expected) > 1e-6 * (1 + expected);

CREATE VIEW wrong_trips AS
SELECT n FROM trip_cases
WHERE is_off((SELECT sum(cost) FROM byway.directions('car', (start).point, (goal).point)), total)
   OR is_off(byway.point_cost('car', (start).point, (goal).point), total)
   OR is_off((SELECT sum(cost) FROM byway.directions_via('car', ARRAY[(start).point, (goal).point])), total)
   OR differ((SELECT max(agg_cost)
              FROM byway.route_on_edges('car', (start).edge, (start).share, (goal).edge, (goal).share)), total);

CREATE VIEW pair_costs AS
SELECT a.n AS start_no, b.n AS end_no, byway.point_cost('car', (a.start).point, (b.goal).point) AS cost
FROM trips AS a, trips AS b WHERE a.n <= 40 AND b.n <= 15;

CREATE VIEW point_arrays AS
SELECT array_agg((start).point ORDER BY n) AS starts, array_agg((goal).point ORDER BY n) AS goals FROM trips;

CREATE VIEW wrong_point_matrices AS
SELECT start_no, end_no
FROM (SELECT m.* FROM point_arrays, byway.point_matrix('car', starts[:40], goals[:15]) AS m) AS m
FULL JOIN pair_costs USING (start_no, end_no)
WHERE differ(agg_cost, cost);

-- So many starts take a catchment.
CREATE VIEW wrong_nearest_points AS
SELECT start_no
FROM (SELECT start_no, sum(agg_cost) AS total
      FROM point_arrays, byway.point_nearest('car', starts || starts || starts, goals[:15], 2)
      WHERE start_no <= 40 GROUP BY 1) AS found
FULL JOIN (SELECT start_no, sum(cost) AS expected
           FROM (SELECT *, row_number() OVER (PARTITION BY start_no ORDER BY cost) FROM pair_costs) AS ranked
           WHERE row_number <= 2 GROUP BY 1) AS wanted USING (start_no)
WHERE differ(total, expected);

-- The same roads with a row for each direction, as OSMnx has them.  Half of the second rows keep the
-- first one's line, and so are drawn backwards.
CREATE TABLE twin_ways AS
SELECT gid AS id, source, target, cost_s AS cost, the_geom FROM ways WHERE cost_s >= 0
UNION ALL
SELECT gid, target, source, reverse_cost_s,
       CASE WHEN gid % 2 = 0 AND source <> target AND EXISTS (
                SELECT FROM ways AS w WHERE w.source = ways.target AND w.target <> ways.source)
            THEN the_geom ELSE ST_Reverse(the_geom) END
FROM ways WHERE reverse_cost_s >= 0;

CREATE VIEW wrong_twins AS
SELECT n FROM trip_cases WHERE is_off(byway.point_cost('twins', (start).point, (goal).point), total);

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

CREATE VIEW choices AS
SELECT n, start, goal, total, a.*
FROM trip_cases, byway.point_alternatives('car', (start).point, (goal).point) AS a WHERE n <= 200;

-- No line runs along any stretch twice.
CREATE VIEW wrong_alternatives AS
SELECT n, path_id FROM choices
WHERE (ST_StartPoint(geom) = (start).geom AND ST_EndPoint(geom) = (goal).geom
       AND CASE WHEN path_id = 1 THEN NOT is_off(cost, total)
                ELSE cost BETWEEN 0.999 * total AND 1.251 * total
                     AND ST_Length(ST_UnaryUnion(geom)) > 0.999999 * ST_Length(geom) END) IS NOT TRUE;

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
WHERE is_off((SELECT sum(ST_Length(geom::geography)) FROM byway.service_area('car', point, 120)), length);

CREATE VIEW wrong_isochrones AS
SELECT n, max_cost
FROM (SELECT *, lag(geom) OVER (PARTITION BY n ORDER BY max_cost) AS inner_geom
      FROM service_cases, byway.isochrone('car', point, '{0, 5, 59, 60, 120}') WHERE n <= 8) AS i
WHERE NOT ST_IsValid(geom) OR NOT ST_Covers(geom, inner_geom)
   OR EXISTS (SELECT FROM byway.service_area('car', point, max_cost) AS a
              WHERE NOT ST_Covers(i.geom, a.geom));

CREATE TABLE road_samples AS
SELECT gid, ST_LineInterpolatePoint(the_geom, fraction) AS sample, ST_Length(the_geom) / 5 AS length
FROM ways, generate_series(0.1, 0.9, 0.2) AS fraction;
CREATE INDEX ON road_samples USING gist (sample);

-- Of the road length inside an isochrone, the share that is more than a tenth beyond its limit
CREATE FUNCTION share_beyond(point geometry, max_cost float8) RETURNS float8 LANGUAGE sql AS $$
    WITH near AS MATERIALIZED (
        SELECT edge, ST_Collect(geom) AS geom, sum(ST_Length(geom)) AS length
        FROM byway.service_area('car', point, max_cost * 1.1) GROUP BY 1
    ), tiles AS MATERIALIZED (
        SELECT ST_Subdivide(geom, 32) AS geom FROM byway.isochrone('car', point, ARRAY[max_cost])
    ), inside AS MATERIALIZED (
        SELECT DISTINCT gid, sample, way.length
        FROM tiles, LATERAL (SELECT gid, sample, length FROM road_samples
                             WHERE ST_Intersects(tiles.geom, sample) OFFSET 0) AS way
    ), beyond AS (
        SELECT coalesce(sum(inside.length), 0) AS length
        FROM inside LEFT JOIN near ON edge = gid
        WHERE CASE WHEN near.length > 4.999999 * inside.length THEN false
                   ELSE ST_DWithin(near.geom, sample, 1e-9) IS NOT TRUE END
    )
    SELECT length / (length + (SELECT sum(ST_Length(geom)) FROM byway.service_area('car', point, max_cost))) FROM beyond
$$;

ANALYZE;
