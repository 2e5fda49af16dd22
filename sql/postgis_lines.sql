-- Lines as people have them.  Units are metres, and a cost is a length unless it is given.
\i sql/include/postgis.sql

-- Each row is "source-target" for both ways or "source>target" for one, and a line.
CREATE PROCEDURE lay(name text, srid integer, VARIADIC rows text[]) LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format($query$
        CREATE TABLE %I AS
        SELECT id, m[1]::integer AS source, m[3]::integer AS target, cost,
               CASE m[2] WHEN '-' THEN cost END AS reverse_cost, geom
        FROM unnest($1) WITH ORDINALITY AS given (row, id), regexp_match(row, '(\d+)([->])(\d+) (.*)') AS m,
             ST_GeomFromText(CASE WHEN m[4] LIKE '(%%' THEN 'LINESTRING' ELSE '' END || m[4], $2) AS geom,
             LATERAL (SELECT CASE $2 WHEN 4326 THEN ST_Length(geom::geography) ELSE ST_Length(geom) END) AS l (cost)
    $query$, name) USING rows, srid;
    CALL create_graph_with(name, name::regclass, '{ch}');
END
$$;

CREATE FUNCTION cost(graph text, a geometry, b geometry) RETURNS numeric LANGUAGE sql
RETURN trim_scale(round(byway.point_cost(graph, a, b)::numeric, 1));

-- A street as two one-way rows
CALL lay('twins', 0, '1>2 (0 0, 1000 0)', '2>1 (1000 0, 0 0)');
SELECT * FROM directions('twins', 'POINT(510 5)', 'POINT(490 5)');
SELECT * FROM area('twins', 'POINT(500 5)', 100);
CALL lay('slant', 0, '1>2 (0 0, 700 300)', '2>1 (700 300, 0 0)');
SELECT edge, count(*) FROM generate_series(200, 260) AS x, byway.snap('slant', ST_Point(x, 100)) GROUP BY 1;

-- A bridge is not on the street below.
CALL lay('bridge', 0, '1-2 (0 0, 100 0)', '3-4 (50 -50, 50 50)', '2-4 (100 0, 100 50, 50 50)');
SELECT cost('bridge', 'POINT(50 0)', 'POINT(50 10)');

-- A cost is shared out by true length, and a fraction goes by the coordinates.
CALL lay('north', 4326, '1-2 (10 60, 10.02 60, 10.02 60.01)');
SELECT cost('north', 'POINT(10 60)', 'POINT(10.02 60)'), fraction FROM snap('north', 'POINT(10.02 60)');
SELECT round(ST_Length(geom::geography)) FROM byway.service_area('north', 'POINT(10 60)', 1500);

-- A line that is drawn backwards
CALL lay('back', 0, '1-2 (0 0, 100 0)', '2-3 (200 0, 100 0)', '3-4 (200 0, 300 0)');
SELECT cost('back', 'POINT(0 0)', 'POINT(110 0)'), line('back', 'POINT(0 0)', 'POINT(300 0)'), fraction
FROM snap('back', 'POINT(110 0)');

-- A junction that has been through a transformation
CALL lay('corner', 27700, '1>2 (530000 180000, 530100 180000)', '2>3 (530100 180000, 530100 180100)',
         '3>4 (530100 180100, 530000 180100)', '4>1 (530000 180100, 530000 180000)',
         '1-5 (530000 180000, 529900 180000)');
SELECT cost('corner', ST_Transform('SRID=27700;POINT(530000 180000)'::geometry, 4326), 'POINT(529900 180000)'),
       cost('corner', 'POINT(530000.009 180000)', 'POINT(529900 180000)') AS within_a_centimetre,
       cost('corner', 'POINT(530000.02 180000)', 'POINT(529900 180000)') AS beyond;

-- Without an SRID the unit may be a degree, in which 0.01 is no junction.
CALL lay('degrees', 0, '1-2 (14 35, 14.02 35)');
SELECT fraction FROM snap('degrees', 'POINT(14.005 35)');

-- Parts in any order, and a curve
CALL lay('parts', 0, '1-2 MULTILINESTRING((100 0, 100 100), (0 0, 100 0))', '3-4 CIRCULARSTRING(0 500, 50 550, 100 500)');
SELECT cost('parts', 'POINT(90 0)', 'POINT(100 10)'), cost('parts', 'POINT(0 500)', 'POINT(50 550)');

-- One id twice between the same vertices.  The two swap their costs, and then one is avoided.
CALL lay('seven', 0, '1-2 (0 0, 100 0)', '1-2 (0 0, 0 200, 100 200, 100 0)', '0-1 (-10 0, 0 0)', '2-3 (100 0, 110 0)');
UPDATE seven SET id = 7 WHERE id <= 2;
SELECT cost('seven', 'POINT(50 200)', 'POINT(50 0)');
CALL rebuild('seven');
SELECT cost('seven', 'POINT(50 200)', 'POINT(50 0)'), line('seven', 'POINT(-10 0)', 'POINT(110 0)');
SELECT wkt(byway.route_line('seven', 'POINT(-10 0)', 'POINT(110 0)', avoid_area => 'POINT(50 0)'));
UPDATE seven SET cost = 600 - cost, reverse_cost = 600 - cost WHERE id = 7;
SELECT line('seven', 'POINT(-10 0)', 'POINT(110 0)');
SELECT * FROM area('seven', 'POINT(0 0)', 10);

-- Floors and a lift.  A height that is far from all of them changes nothing.
CALL lay('floors', 0, '1-2 (0 0 0, 50 0 0)', '3-4 (50 0 4, 0 0 4)', '2-3 (50 0 0, 50 0 4)', '5-6 (0 3 90, 50 3 90)');
UPDATE floors SET cost = 30, reverse_cost = 30 WHERE id = 3;
SELECT cost('floors', 'POINT(10 0 0)', 'POINT(10 0 4)'), line('floors', 'POINT(10 0 0)', 'POINT(10 0 4)'),
       cost('floors', 'POINT(10 0 0)', 'POINT(50 0 1)') AS into_the_lift;
SELECT * FROM snap('floors', 'POINT(10 1 500)', 2);

-- The 180th meridian, crossed and cut
CALL lay('across', 4326, '1-2 (179.99 -16.8, -179.99 -16.8)', '3-4 (179.99 -16.81, 179.999 -16.81)');
SELECT s.* FROM unnest('{POINT(179.995 -16.8): POINT(-179.995 -16.8)}'::geometry[]) AS p, snap('across', p) AS s;
SELECT cost('across', 'POINT(179.995 -16.8)', 'POINT(-179.995 -16.8)');
SELECT byway.point_cost('across', 'POINT(179.995 -16.8)', 'POINT(-179.995 -16.8)', 5,
                        avoid_area => ST_MakeEnvelope(-179.999, -17, -179.998, -16));
CALL lay('cut', 4326, '1-2 (179.99 -16.8, 180 -16.8)', '2-3 (-180 -16.8, -179.99 -16.8)');
SELECT ST_Area(geom::geography) < 1e6 AS is_small, ST_NumGeometries(geom), ST_IsValid(geom),
       ST_Covers(geom, 'SRID=4326;MULTIPOINT(179.995 -16.8, -179.995 -16.8)')
FROM byway.isochrone('cut', 'POINT(179.999 -16.8)', '{1000}');

-- Grads
CALL lay('grads', 4807, '1-2 (0 54, 1 54)');
SELECT round(distance) FROM byway.snap('grads', 'POINT(0.5 54.01)');

-- A cost beyond float8 on another edge, and geography
CREATE TABLE huge AS
SELECT 1 AS id, 1 AS source, 2 AS target, 10 AS cost, 'LINESTRING(14 35, 14.01 35)'::geography AS way
UNION ALL SELECT 2, 2, 3, 1e400, 'LINESTRING(14.01 35, 14.02 35)';
CALL create_graph_with('huge', 'huge', '{ch}');
SELECT * FROM snap('huge', 'POINT(14.004 35.0001)');
SELECT byway.create_graph('aimed', 'huge');
SELECT byway.cost('aimed', 1, 2, 'astar');

-- Lines in two SRIDs
UPDATE twins SET geom = ST_SetSRID(geom, 3857) WHERE id = 1;
SELECT byway.snap('twins', 'POINT(0 0)');

-- Points far away, once in a statement
SELECT count(edge) FROM generate_series(1, 3) AS i, byway.snap('corner', ST_Point(-0.125 * i, 51.5));
SELECT edge FROM byway.snap('north', 'POINT(60 10)', 100);

-- Isochrones fill the blocks of a grid at any size, and hold the start.
CREATE TABLE grid AS
SELECT row_number() OVER () AS id, 100 * x + y AS source, 100 * (x + d) + y + 1 - d AS target, 100 AS cost,
       ST_MakeLine(ST_Point(100 * x, 100 * y), ST_Point(100 * (x + d), 100 * (y + 1 - d))) AS geom
FROM generate_series(0, 39) AS x, generate_series(0, 39) AS y, generate_series(0, 1) AS d;
CALL create_graph_with('grid', 'grid', '{}', directed => false);
SELECT max_cost, ST_NRings(geom), ST_Covers(geom, 'POINT(2050 2020)') AS holds_start,
       ST_Area(geom) / (2 * max_cost ^ 2) BETWEEN 0.7 AND 1.1 AS fills_its_diamond
FROM byway.isochrone('grid', 'POINT(2050 2020)', '{400, 900, 1900}');

-- They keep off the far bank, whichever way the river runs, unless a margin is asked for.
CALL lay('river', 0, '1-2 (0 0, 5000 0)', '2-3 (5000 0, 5000 80)', '3-4 (5000 80, 0 80)');
SELECT margin, ST_Intersects(geom, 'LINESTRING(0 80, 5000 80)') AS covers_far_bank,
       ST_Covers(geom, ST_Buffer('LINESTRING(0 0, 4000 0)'::geometry, margin * 0.9)) AS reaches_margin,
       ST_Covers(ST_Buffer('LINESTRING(0 0, 4000 0)'::geometry, margin * 1.1), geom) AS keeps_to_it
FROM unnest('{NULL, 50, 200}'::float8[]) AS margin, byway.isochrone('river', 'POINT(0 0)', '{4000}', margin => margin);
UPDATE river SET geom = ST_Rotate(geom, 0.7);
SELECT max_cost, ST_Intersects(i.geom, r.geom) FROM byway.isochrone('river', 'POINT(0 0)', '{1000, 2000, 4000}') AS i, river AS r WHERE id = 3;

DROP SCHEMA "Our GIS" CASCADE;
\i sql/include/teardown.sql
