-- build_network() case by case, and what inspect() finds in lines.
\i sql/include/postgis.sql

-- The edges that some lines give.  A line may have a level before a colon.
CREATE FUNCTION network(split text, tolerance float8, VARIADIC given text[])
RETURNS TABLE (line bigint, source bigint, target bigint, length numeric, geom text)
LANGUAGE plpgsql AS $$
BEGIN
    CREATE TABLE sketch AS
    SELECT n, substring(g FROM '^(.*):') AS layer, substring(g FROM '[^:]*$')::geometry AS way
    FROM unnest(given) WITH ORDINALITY AS lines (g, n);
    PERFORM byway.build_network('sketch', 'net', tolerance, split, level => 'layer');
    RETURN QUERY SELECT n, e.source, e.target, round(length_m::numeric, 2), wkt(e.geom)
                 FROM net AS e ORDER BY id;
    DROP TABLE sketch, net;
END
$$;

--
-- The table
--

CREATE TABLE "City Streets" ("ID" text, line_id int, cost numeric(5, 1), gone int, x1 real,
                             name varchar(20) COLLATE "C", oneway text, kmh smallint,
                             centre geometry(Point), "The Line" geometry(MultiLineString, 27700));
ALTER TABLE "City Streets" DROP gone;
INSERT INTO "City Streets" ("ID", name, oneway, kmh, "The Line") VALUES
    ('a', 'High Street', NULL, 36, 'MULTILINESTRING((0 0, 200 0))'),
    ('b', 'Mill Lane', 'Yes', 18, 'MULTILINESTRING((100 0, 100 100), (100 100, 200 100))'),
    ('c', 'Back Lane', 'TF', 18, 'MULTILINESTRING((200 0, 200 100))'),
    ('d', 'Ford', 'B', 0, 'MULTILINESTRING((0 0, 100 100))');
CREATE TABLE plain AS SELECT name, "The Line" FROM "City Streets";
SELECT byway.create_graph('bad', 'plain'); \echo :SQLSTATE
SELECT byway.build_network('"City Streets"', 'bad'); \echo :SQLSTATE

SET client_min_messages = notice;
SELECT byway.build_network('"City Streets"', '"City Edges"', oneway => 'ONEWAY', speed => 'kmh',
                           geom => 'the line');
SELECT byway.create_graph('city', '"City Edges"');
SET client_min_messages = warning;
SELECT attname, format_type(atttypid, atttypmod), nullif(attcollation, 0)::regcollation
FROM pg_attribute WHERE attrelid = '"City Edges"'::regclass AND attnum > 0 ORDER BY attnum;
SELECT indexname, substring(indexdef FROM 'USING .*')
FROM pg_indexes WHERE tablename = 'City Edges' ORDER BY indexname;
SELECT id, source, target, short(length_m), cost, reverse_cost, wkt(geom), "line_ID", name
FROM "City Edges" ORDER BY id;
SELECT byway.point_cost('city', 'POINT(100 50)', 'POINT(50 0)');

--
-- Where lines meet
--

-- A shared point, an end on a line, and a crossing
SELECT split, count(*) AS edges, max(greatest(source, target)) AS vertices
FROM unnest('{ends, vertices, crossings}'::text[]) AS split,
     network(split, 0, 'LINESTRING(0 0, 10 0, 40 0)', 'LINESTRING(10 -5, 10 0, 10 5)',
             'LINESTRING(20 0, 20 5)', 'LINESTRING(30 -5, 30 5)', 'LINESTRING(40 0, 50 0)')
GROUP BY split ORDER BY edges;

-- An end that falls short or overshoots moves onto the line, which stays straight.
SELECT * FROM network('crossings', 1, 'LINESTRING(0 0, 40 0)', 'LINESTRING(10 9, 10 0.5)',
                      'LINESTRING(20 9, 20 -0.5)', 'LINESTRING(30 9, 30 1.5)');

-- It prefers a bend.
SELECT * FROM network('crossings', 1, 'LINESTRING(0 0, 10 0, 10 9)', 'LINESTRING(19 0, 9.5 0.1)');

-- A stray end moves to a junction, also to one that no line ends at.
SELECT * FROM network('vertices', 1, 'LINESTRING(9 9, 0.5 0.5)', 'LINESTRING(-9 0, 0 0)',
                      'LINESTRING(0 0, 20 0, 30 0)', 'LINESTRING(20 -9, 20 0, 20 9)',
                      'LINESTRING(29 9, 20.5 0.5)');

-- A line within the tolerance goes, but a road of such lines keeps its length.
SELECT * FROM network('vertices', 1, 'LINESTRING(0 0, 9 0)', 'LINESTRING(9 0, 9.3 0.2, 9.5 0)',
                      'LINESTRING(9.5 0, 20 0)');
SELECT split, sum(length) BETWEEN 96 AND 100 AS keeps_length, max(target) = count(*) + 1 AS is_a_path
FROM unnest('{ends, crossings}'::text[]) AS split, network(split, 1, VARIADIC ARRAY(
    SELECT format('LINESTRING(%s 0, %s 0)', x, x + 0.25) FROM generate_series(0, 99.75, 0.25) AS x))
GROUP BY split ORDER BY split DESC;

-- A ring, a line that ends on itself, and one that crosses itself
SELECT * FROM network('crossings', 1, 'LINESTRING(0 0, 9 0, 9 9, 0 0)',
                      'LINESTRING(20 0, 29 0, 29 9, 25 9, 25 0.5)',
                      'LINESTRING(40 0, 49 0, 49 9, 45 9, 45 -9)');

-- A bridge passes over a road and a junction, though it shares a point with the one and is near the
-- other.  Its ends join any level.  NULL, blank and 0 are one level.
SELECT * FROM network('crossings', 1, '1:LINESTRING(0 0, 10 0, 30 0)', 'LINESTRING(10 -9, 10 0, 10 9)',
                      'LINESTRING(20 -9, 20 0.5)', '0:LINESTRING(20 0.5, 20 9)',
                      'LINESTRING(30.5 -9, 30.5 9)', ' :LINESTRING(5 5, 15 5)');

-- Any spelling of no is the ground, so that two lines cross to give four edges.  Case is ignored.
SELECT a, b, (SELECT count(*) FROM network('crossings', 0, a || ':LINESTRING(0 5, 9 5)',
                                           b || ':LINESTRING(5 0, 5 9)')) AS edges
FROM (VALUES ('', 'no'), ('', 'False'), ('', 'F'), ('0', ' N '), ('OFF', 'None'), ('Yes', 'T'),
             ('TRUE', '1'), ('Viaduct', 'viaduct'), ('no', 'yes'), ('yes', '2')) AS levels (a, b);

-- Floors stay apart, and a lift is as long as it is high.  A small step is no floor.
SELECT * FROM network('crossings', 0, 'LINESTRING(0 0 0, 50 0 0)', 'LINESTRING(50 0 4, 0 0 4)',
                      'LINESTRING(50 0 0, 50 0 4)', 'LINESTRING(20 -9 0.5, 20 9 0.5)');

-- Measures are kept, curves become segments, and kinds may be mixed.
SELECT * FROM network('vertices', 0, 'LINESTRINGM(0 0 0, 10 0 100)', 'LINESTRING(4 0 7, 4 9 7)',
                      'GEOMETRYCOLLECTION(POINT(1 1), LINESTRING(10 0, 10 0, 20 0))');
SELECT line, length FROM network('vertices', 0, 'CIRCULARSTRING(0 0, 10 10, 20 0)');

-- Rows without lines are counted.
SELECT * FROM network('vertices', 0, NULL, 'LINESTRING EMPTY', 'POINT(0 0)', 'LINESTRING(1 1, 1 1)',
                      'POLYGON((0 0, 1 0, 0 1, 0 0))', 'LINESTRING(0 0, 3 4)');
SELECT * FROM network('crossings', 1, VARIADIC '{}');

--
-- Lengths are metres, and a tolerance is in metres or else in the table's units.
--

SELECT tolerance, count(*) FROM unnest('{0.55, 0.57}'::float8[]) AS tolerance,
    network('vertices', tolerance, 'SRID=4326;LINESTRING(10 59.9, 10 60.1)',
            'SRID=4326;LINESTRING(10.00001 60, 10.1 60)')
GROUP BY 1 ORDER BY 1;
SELECT * FROM network('crossings', 0, 'SRID=4326;LINESTRING(179.9 0, 180 0)',
                      'SRID=4326;LINESTRING(-180 0, -179.9 0)',
                      'SRID=4326;LINESTRING(179.9 1, -179.9 1)',
                      'SRID=4326;LINESTRING(-179.95 0.9, -179.95 1.1)');

-- Web Mercator doubles lengths in Oslo, SRID 2249 is in feet, and a local grid is nowhere.
INSERT INTO spatial_ref_sys (srid, srtext) VALUES (990001, 'LOCAL_CS["Site",UNIT["metre",1]]');
SELECT srid, round(length)
FROM (VALUES (3857, 1200000, 8400000), (2249, 760000, 2960000), (990001, 0, 0)) AS starts (srid, x, y),
     network('ends', 0, format('SRID=%s;LINESTRING(%s %s, %2$s %4$s)', srid, x, y, y + 1000));

CREATE VIEW globe AS SELECT 1 AS xmin, 'LINESTRING(10 60, 10.02 60)'::geography AS path;
SELECT byway.build_network('globe', 'pg_temp.globe_edges');
SELECT line_xmin, round(length_m), wkt(geom) FROM globe_edges;
DROP TABLE globe_edges;

SELECT length FROM network('ends', 0, 'LINESTRING(14.5 35.9, 14.501 35.9)');
SELECT * FROM network('ends', 0, 'SRID=4326;LINESTRING(530000 180000, 530100 180000)');
SELECT * FROM network('ends', 0, 'SRID=4326;LINESTRING(0 0, 1 1)', 'LINESTRING(0 0, 1 1)');

--
-- Directions and speeds
--

CREATE FUNCTION ways(given anyarray, forward text[] = NULL, backward text[] = NULL) RETURNS text
LANGUAGE plpgsql AS $$
DECLARE
    result text;
BEGIN
    CREATE TABLE sketch AS
    SELECT value, ST_MakeLine(ST_Point(n, 0), ST_Point(n, 1)) FROM unnest(given) WITH ORDINALITY AS g (value, n);
    PERFORM byway.build_network('sketch', 'net', oneway => 'value', forward => forward, backward => backward);
    SELECT string_agg(CASE WHEN cost < 0 THEN '<' WHEN reverse_cost < 0 THEN '>' ELSE '-' END, '' ORDER BY id)
    INTO result FROM net;
    DROP TABLE sketch, net;
    RETURN result;
END
$$;

SELECT ways('{yes, TRUE, 1, ft, " Yes ", -1, TF, Reverse, no, False, 0, b, NULL, ""}'::text[]);
SELECT ways('{t, f, NULL}'::boolean[]), ways('{1, -1, 0}'::numeric(3, 1)[]), ways('{1, -1, -0}'::real[]);
SELECT ways('{F, t, B, N, NULL}'::text[], '{F}', '{T}'), ways('{1, 2, NULL}'::int[], backward => '{2, NULL}'),
       ways('{t, f}'::boolean[], '{f}');
SELECT ways('{yes, reversible, T, alternating, Reversible}'::text[]); \echo :SQLSTATE
SELECT ways(ARRAY(SELECT generate_series(2, 99)));
SELECT ways('{1}'::int[], '{1}', '{1.0}'); \echo :SQLSTATE

-- A list that matches no line brings a warning, unless no line is left to run both ways.
SELECT ways('{yes, no, NULL}'::text[], '{Y}'), ways('{yes, R}'::text[], '{yes}', '{-1}');
SELECT ways('{yes, yes}'::text[], '{yes}', '{-1}'), ways('{yes, no}'::text[], '{yes, 1}', '{}');

CREATE TABLE signs AS SELECT ' 36' AS kmh, 'LINESTRING(0 0, 100 0)'::geometry AS geom;
SELECT byway.build_network('signs', 'timed', speed => 'kmh');
SELECT cost, reverse_cost FROM timed;
UPDATE signs SET kmh = '30 mph';
SELECT byway.build_network('signs', 'bad', speed => 'kmh'); \echo :SQLSTATE
\set VERBOSITY terse
UPDATE signs SET kmh = NULL;
SELECT byway.build_network('signs', 'bad', speed => 'kmh');
UPDATE signs SET kmh = '-5';
SELECT byway.build_network('signs', 'bad', speed => 'kmh');

--
-- Bad arguments leave nothing behind.
--

SELECT format('SELECT byway.build_network(%s)', arguments) FROM unnest(ARRAY[
    $$'signs', 'timed'$$, $$'signs', 'signs'$$, $$'signs', 'x (); DROP TABLE signs'$$, $$'signs', ''$$,
    $$'signs', 'nowhere.bad'$$, $$NULL, 'bad'$$, $$0, 'bad'$$, $$'spatial_ref_sys', 'bad'$$,
    $$'signs', 'bad', -1$$, $$'signs', 'bad', 'NaN'$$, $$'signs', 'bad', 'Infinity'$$,
    $$'signs', 'bad', split => 'all'$$, $$'signs', 'bad', level => 'kmh + 1'$$,
    $$'signs', 'bad', speed => 'geom'$$, $$'signs', 'bad', geom => 'kmh'$$,
    $$'signs', 'bad', forward => '{yes}'$$]) AS arguments \gexec
BEGIN READ ONLY;
SELECT byway.build_network('signs', 'bad');
ROLLBACK;
CREATE VIEW endless AS
SELECT ST_MakeLine(ST_Point(n, 0), ST_Point(n, 1)) FROM (SELECT generate_series(1, 1e9)::float8) AS g (n);
SET statement_timeout = 50;
SELECT byway.build_network('endless', 'bad');
RESET statement_timeout;
SET byway.build_memory = '1MB';
SELECT byway.build_network('endless', 'bad');
RESET byway.build_memory;
SELECT to_regclass('bad');
\set VERBOSITY default

-- A role gets the lines that it may select, and needs PostGIS on no search path.
CREATE ROLE regress_mapper;
SET ROLE regress_mapper;
SELECT byway.build_network('plain', 'mine'); \echo :SQLSTATE
RESET ROLE;
GRANT CREATE ON SCHEMA regress TO regress_mapper;
SET ROLE regress_mapper;
SELECT byway.build_network('plain', 'mine'); \echo :SQLSTATE
RESET ROLE;
GRANT SELECT ON plain TO regress_mapper;
ALTER TABLE plain ENABLE ROW LEVEL SECURITY;
CREATE POLICY lanes ON plain USING (name LIKE '%Lane');
SET ROLE regress_mapper;
SET search_path = '';
SELECT byway.build_network('regress.plain', 'regress.mine');
SET search_path = regress, "Our GIS";
SELECT id, name FROM mine ORDER BY id;
RESET ROLE;

--
-- inspect()
--

-- Edge 5 of the block is closed.  Edge 7 is drawn backwards, 8 stops short of vertex 4, 9 ends beside
-- edge 1, and 10 has no line.  The short stub 11 is sound.
INSERT INTO block VALUES
    (7, 3, 7, 1, 1, 'LINESTRING(200 100, 100 100)'), (8, 4, 8, 1, 1, 'LINESTRING(-5 100, -99 100)'),
    (9, 3, 9, 1, 1, 'LINESTRING(100 100, 50 1.5)'), (10, 1, 3, 1, 1, NULL),
    (11, 2, 11, 1, 1, 'LINESTRING(100 0, 100 -1)');
SELECT * FROM byway.inspect('block');

-- Islands that points keep off are no finding.
SELECT byway.mark_islands('block');
SELECT finding FROM byway.inspect('block');

-- Nothing about lines reaches a role that may not select them.
GRANT SELECT (id, source, target, cost, reverse_cost) ON block TO regress_mapper;
SET ROLE regress_mapper;
SET client_min_messages = notice;
SELECT finding, examples FROM byway.inspect('block');
SET client_min_messages = warning;
RESET ROLE;
UPDATE block SET geom = ST_SetSRID(geom, 27700) WHERE id = 1;
SELECT finding FROM byway.inspect('block');

-- Ends nearly meet only if both lines are open.  Edge 2 stops short of 1, and 3 is a closed path
-- that does too.  Edge 4 stops short of that path, and 5 goes on as the closed edge 6.  Of the two
-- rows of edge 7, one is open.
CREATE TABLE lanes (id int, source int, target int, cost int, reverse_cost int, geom geometry);
INSERT INTO lanes VALUES
    (1, 1, 2, 1, 1, 'LINESTRING(0 0, 200 0)'), (2, 3, 4, -1, 1, 'LINESTRING(10 1, 10 50)'),
    (3, 5, 6, -1, -1, 'LINESTRING(40 1, 40 50)'), (4, 7, 8, 1, 1, 'LINESTRING(41 20, 70 20)'),
    (5, 9, 10, 1, 1, 'LINESTRING(90 50, 90 1)'), (6, 10, 11, -1, -1, 'LINESTRING(90 1, 99 9)'),
    (7, 12, 13, -1, -1, 'LINESTRING(150 1, 150 50)'), (7, 12, 13, 1, -1, 'LINESTRING(150 1, 150 50)');
SELECT byway.create_graph('lanes', 'lanes'), byway.create_graph('either way', 'lanes', directed => false);
SELECT graph, examples FROM unnest('{lanes, either way}'::text[]) AS graph, byway.inspect(graph)
WHERE finding = 'ends that nearly meet';
UPDATE lanes SET cost = 1 WHERE id = 3;
SELECT examples FROM byway.inspect('lanes') WHERE finding = 'ends that nearly meet';

--
-- Lines whose ids are text.  Id 7 is there twice, so its costs are looked up.
--

CREATE TABLE csv (id text, source text, target text, cost text, reverse_cost text, geom geometry);
INSERT INTO csv VALUES ('7', '1', '2', '100', '100', 'LINESTRING(0 0, 100 0)'),
                       ('7.0', '1', '2.0', '500', '500', 'LINESTRING(0 0, 0 200, 100 200, 100 0)'),
                       ('8', '8.0', '9', '1', '', 'LINESTRING(40 1, 60 1)'), ('', '', '', '', '', NULL);
SELECT byway.create_graph('csv', 'csv');
SELECT byway.mark_islands('csv');
SELECT byway.point_cost('csv', 'POINT(50 200)', 'POINT(50 1)');

DROP SCHEMA "Our GIS" CASCADE;
\i sql/include/teardown.sql
DROP ROLE regress_mapper;
