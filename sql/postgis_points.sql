-- Queries with many points, the options of routes and areas, and where points snap.
\i sql/include/postgis.sql

--
-- point_cost, point_matrix and point_nearest.  Null and empty points keep their positions.
--
\set points '''{POINT(30 4): NULL: POINT(100 75): POINT EMPTY: POINT(100 25): POINT(200 -50)}''::geometry[]'
SELECT byway.point_cost('block', 'POINT(30 4)', 'POINT(203 -50)'), byway.point_cost('block', NULL, 'POINT(0 0)');
SELECT * FROM byway.point_matrix('block', :points);
SELECT * FROM byway.point_matrix('block', :points, '{POINT(0 50)}', max_distance => 3);
SELECT * FROM byway.point_nearest('block', '{POINT(100 50): NULL: POINT(0 0)}', :points, 2);
SELECT count(*) FROM byway.point_nearest('block', :points, :points, 0);
SELECT count(*) FROM byway.point_nearest('block', :points, NULL);
SELECT count(*) FROM byway.point_matrix('block', '{}');
SELECT * FROM byway.point_nearest('block', :points, :points, -1);
SELECT * FROM byway.point_matrix('block', '{LINESTRING(0 0, 1 1)}');
SELECT * FROM byway.point_matrix('block', array_fill(NULL::geometry, '{1000001}'), :points);
SELECT * FROM byway.point_matrix('block', array_fill(NULL::geometry, '{10001}'));

-- In blocks, by matrix and by catchment, they are as for each pair.
SET work_mem = '64kB';
CREATE TABLE sites AS
SELECT n, ST_Point(draw('x' || n, 2200) / 8.0 - 10, draw('y' || n, 1800) / 8.0 - 110) AS point FROM generate_series(1, 200) AS n;
CREATE TABLE costs AS
SELECT a.n AS start_no, b.n AS end_no, short(byway.point_cost('block', a.point, b.point)) AS cost FROM sites AS a, sites AS b;
SELECT count(*), count(*) FILTER (WHERE short(agg_cost) IS DISTINCT FROM cost) AS wrong
FROM byway.point_matrix('block', ARRAY(SELECT point FROM sites)) FULL JOIN costs USING (start_no, end_no);
SELECT ends, k, ARRAY(SELECT short(agg_cost) FROM byway.point_nearest('block', ARRAY(SELECT point FROM sites),
                                                                      ARRAY(SELECT point FROM sites LIMIT ends), k))
             = ARRAY(SELECT c FROM sites, LATERAL (SELECT cost FROM costs WHERE start_no = n AND end_no <= ends
                                                   ORDER BY 1 LIMIT k) AS nearest (c)) AS is_right
FROM (VALUES (20, 1), (20, 3), (200, 2), (200, 150)) AS sizes (ends, k);
RESET work_mem;

--
-- directions_via
--
CREATE FUNCTION via(graph text, points geometry[], through boolean = false)
RETURNS TABLE (seq integer, leg integer, edge bigint, cost numeric, agg_cost numeric, geom text) LANGUAGE sql AS $$
    SELECT seq, leg, edge, short(cost), short(agg_cost), wkt(geom) FROM byway.directions_via($1, $2, through => $3)
$$;
\set stops '''{POINT(30 4): POINT(150 0): POINT(100 25)}'''
SELECT * FROM via('block', :stops);
SELECT count(*) FROM via('block', '{POINT(30 4): NULL: POINT(100 25)}');
SELECT count(*) FROM via('block', '{POINT(30 4)}');
SELECT max(leg), sum(cost) FROM via('block', ARRAY(SELECT ST_Point(10 + i % 2, 0) FROM generate_series(0, 2500) AS i));
-- It drives through a stop where it may not turn round.
BEGIN;
SELECT byway.set_turns('block');
SELECT * FROM via('block', :stops, true);
SELECT byway.set_turns('block', u_turns => 'anywhere', u_turn_cost => 7);
SELECT * FROM via('block', :stops, true);
ROLLBACK;

--
-- avoid, avoid_area, heading and curb
--
SELECT wkt(byway.route_line('block', 'POINT(30 4)', 'POINT(50 100)', avoid => '{4}'));
SELECT wkt(byway.route_line('block', 'POINT(30 4)', 'POINT(50 100)', avoid_area => ST_Buffer('POINT(0 70)'::geometry, 5)));
SELECT byway.point_cost('block', 'POINT(30 4)', 'POINT(50 100)', avoid => '{2}', avoid_area => 'LINESTRING(-5 70, 5 70)'),
       byway.point_cost('block', 'POINT(30 4)', 'POINT(50 100)', avoid => '{}', avoid_area => 'POLYGON EMPTY');
SELECT heading, wkt(byway.route_line('block', 'POINT(30 4)', 'POINT(10 0)', heading => heading))
FROM unnest('{90, 270, -90, 0}'::float8[]) AS heading;
-- From a junction, by the edge that fits best; and not against a one-way street
SELECT heading, byway.point_cost('block', 'POINT(100 0)', 'POINT(90 0)', heading => heading) AS from_junction,
       byway.point_cost('block', 'POINT(100 50)', 'POINT(100 60)', heading => heading) AS on_one_way
FROM unnest('{10, 80, 260}'::float8[]) AS heading;
-- The other half of a dual carriageway goes that way.
BEGIN;
INSERT INTO block VALUES (7, 3, 2, 100, -1, 'LINESTRING(100 100, 110 90, 110 10, 100 0)');
SELECT edge FROM byway.directions('block', 'POINT(103 50)', 'POINT(50 0)', heading => 180);
ROLLBACK;
SELECT curb, wkt(byway.route_line('block', 'POINT(30 4)', 'POINT(60 4)', curb => curb)) AS same_side,
       byway.point_cost('block', 'POINT(30 4)', 'POINT(30 -4)', curb => curb) AS opposite,
       byway.point_cost('block', 'POINT(30 0)', 'POINT(104 50)', curb => curb) AS to_one_way
FROM unnest('{left, right}'::text[]) AS curb;
SELECT byway.point_cost('block', 'POINT(0 0)', 'POINT(0 0)', curb => 'near');
SELECT byway.point_cost('block', 'POINT(0 0)', 'POINT(0 0)', heading => 'NaN');

--
-- inbound, max_distance and margin
--
SELECT edge, agg_cost, wkt(geom) FROM byway.service_area('block', 'POINT(100 25)', 60, inbound => true);
SELECT inbound, ST_Covers(geom, 'POINT(100 80)') AS ahead, ST_Covers(geom, 'POINT(70 0)') AS behind
FROM unnest('{f, t}'::boolean[]) AS inbound, byway.isochrone('block', 'POINT(100 25)', '{60}', inbound => inbound);
SELECT (SELECT count(*) FROM byway.service_area('block', 'POINT(30 4)', 60, 3)),
       (SELECT count(*) FROM byway.isochrone('block', 'POINT(30 4)', '{60}', 3));
SELECT * FROM byway.isochrone('block', 'POINT(30 4)', '{60}', margin => -1);
SELECT * FROM byway.isochrone('block', 'POINT(30 4)', '{60}', margin => 'Infinity');

--
-- Islands
--
CREATE TABLE coast (id, source, target, cost, reverse_cost, geom) AS VALUES
    (1, 1, 2, 1000, 1000, 'LINESTRING(0 0, 1000 0)'::geometry), (2, 8, 9, 10, 10, 'LINESTRING(100 12, 110 12)'),
    (3, 2, 3, 50, -1, 'LINESTRING(1000 0, 1050 0)');
CALL create_graph_with('coast', 'coast', '{ch}');
SELECT * FROM byway.components('coast');
SELECT * FROM byway.components('coast', strong => false);
SET client_min_messages = notice;
SELECT byway.point_cost('coast', 'POINT(105 8)', ST_Point(x, 0)) FROM generate_series(899, 900) AS x;
SELECT byway.mark_islands('coast');
SELECT id, snappable FROM coast ORDER BY 1;
SELECT byway.point_cost('coast', 'POINT(105 8)', 'POINT(900 0)'), index_states('coast');
SET client_min_messages = warning;
-- What is false stays so.
SELECT byway.mark_islands('coast', min_edges => 1);
SELECT id FROM coast WHERE NOT snappable ORDER BY 1;
-- A write counts at once, without a look at the table, and leaves the indexes as they are.
CREATE FUNCTION look(point geometry, OUT edge bigint, OUT reads_table boolean, OUT indexes text) LANGUAGE plpgsql AS $$
DECLARE
    scans bigint := pg_stat_get_xact_numscans('coast'::regclass);
BEGIN
    edge := (byway.snap('coast', point)).edge;
    reads_table := pg_stat_get_xact_numscans('coast'::regclass) > scans;
    indexes := index_states('coast');
END
$$;
BEGIN;
UPDATE coast SET snappable = true WHERE id = 2;
SELECT * FROM look('POINT(105 8)');
SAVEPOINT moved;
UPDATE coast SET geom = ST_Translate(geom, 0, 7) WHERE id = 1;
SELECT * FROM look('POINT(105 8)');
ROLLBACK TO moved;
SELECT * FROM look('POINT(105 8)');
SET LOCAL byway.bulk_rows = 1;
UPDATE coast SET geom = ST_Translate(geom, 0, 100);
SELECT * FROM look('POINT(105 8)');
SELECT * FROM look('POINT(105 111)');
ROLLBACK;
-- Nor does a change of cost outdate the lines.
UPDATE coast SET cost = -1, reverse_cost = -1 WHERE id = 1;
SELECT * FROM look('POINT(105 8)');
SELECT byway.set_snapping('coast');
SELECT * FROM look('POINT(105 8)');
SELECT byway.set_snapping('coast', 'cost');
SELECT byway.set_snapping('coast', 'nothing');
SELECT byway.set_snapping('coast', 'Snappable');
SELECT * FROM byway.verify('coast');

-- It takes the right to that column too.
CREATE ROLE regress_byway_walker;
GRANT SELECT (id, source, target, cost, reverse_cost, geom) ON coast TO regress_byway_walker;
SET ROLE regress_byway_walker;
SELECT byway.snap('coast', 'POINT(0 0)');
SELECT byway.mark_islands('coast');
RESET ROLE;
DROP OWNED BY regress_byway_walker;
DROP ROLE regress_byway_walker;

--
-- The columns can still be altered, and the lines go with the graph.
--
ALTER TABLE coast DROP snappable;
SELECT byway.snap('coast', 'POINT(0 0)');
INSERT INTO coast VALUES (4, 3, 4, 5, 5, 'LINESTRING(1050 0, 1055 0)');
SELECT byway.set_snapping('coast');
ALTER TABLE coast ALTER geom TYPE geometry(LineString, 3857) USING ST_SetSRID(ST_Translate(geom, 0, 1), 3857);
SELECT * FROM snap('coast', 'POINT(1052 0)');
CALL rebuild('coast');
UPDATE coast SET geom = ST_Translate(geom, 0, 1) WHERE id = 4;
SELECT distance, l.* FROM snap('coast', 'POINT(1054 0)'), look('POINT(1054 0)') AS l;
SELECT count(byway.drop_graph(graph)) FROM byway.graphs;
SELECT (SELECT count(*) FROM byway._image) AS images, (SELECT count(*) FROM byway._chunk) AS chunks,
       (SELECT count(*) FROM byway._change) AS changes, (SELECT count(*) FROM pg_trigger WHERE tgname ~ '^byway') AS triggers;

DROP SCHEMA "Our GIS" CASCADE;
\i sql/include/teardown.sql
