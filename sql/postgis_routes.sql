--
-- point_alternatives and point_tour
--
\i sql/include/postgis.sql

CREATE FUNCTION alternatives(start geometry, goal geometry, max_shared float8 = 0.8)
RETURNS TABLE (path_id integer, cost numeric, geom text) LANGUAGE sql AS $$
    SELECT path_id, short(cost), wkt(geom) FROM byway.point_alternatives('block', $1, $2, max_shared => $3)
$$;

-- Both ways round the block, and in the other direction only the open one: to set out the wrong way
-- and come back is no alternative.
SELECT * FROM alternatives('POINT(10 -1)', 'POINT(80 101)');
SELECT * FROM alternatives('POINT(80 101)', 'POINT(10 -1)');

-- The parts of edges at the ends count as shared.
SELECT * FROM alternatives('POINT(180 1)', 'POINT(0 100)') ORDER BY geom;
SELECT count(*) FROM alternatives('POINT(180 1)', 'POINT(0 100)', 0.25);

-- Along one edge, nowhere, and from nowhere
SELECT * FROM alternatives('POINT(10 0)', 'POINT(30 0)');
SELECT * FROM alternatives('POINT(0 0)', 'POINT(0 0)');
SELECT * FROM alternatives('POINT EMPTY', 'POINT(30 0)');
SELECT * FROM byway.point_alternatives('block', 'POINT(50 50)', 'POINT(30 0)', max_distance => 5);

BEGIN;
CREATE TABLE turns AS SELECT '{1,2}'::bigint[] AS path, 5 AS cost;
SELECT byway.set_turns('block', 'turns');
CALL rebuild('block');
SELECT * FROM alternatives('POINT(10 -1)', 'POINT(80 101)');
UPDATE turns SET cost = NULL;
SELECT * FROM alternatives('POINT(10 -1)', 'POINT(80 101)');
ROLLBACK;

-- On a road where none may turn round, the far end of the last edge is no way to it.
CREATE TABLE road AS
SELECT i AS id, i AS source, i + 1 AS target, 1 AS cost, 1 AS reverse_cost,
       ST_MakeLine(ST_Point(100 * i, 0), ST_Point(100 * i + 100, 0)) AS geom
FROM generate_series(1, 20) AS i;
SELECT byway.create_graph('road', 'road'), byway.set_turns('road', u_turns => 'never');
SELECT byway.create_index('road', background => false) > 0 AS built;
SELECT count(*), bool_and(short(cost) = abs(a - b)) AS are_right
FROM generate_series(1, 20) AS a, generate_series(1, 20) AS b,
     byway.point_alternatives('road', ST_Point(100 * a + 50, 0), ST_Point(100 * b + 50, 0));

\set stops '{POINT(50 -1):POINT(-1 50):NULL:POINT(101 50):POINT EMPTY:POINT(50 101)}'
SELECT seq, stop_no, short(cost), short(agg_cost) FROM byway.point_tour('block', :'stops');
SELECT seq, stop_no, short(cost), short(agg_cost) FROM byway.point_tour('block', :'stops', false, true);
SELECT count(*) FROM byway.point_tour('block', '{}');
SELECT * FROM byway.point_tour('block', '{POINT(0 0):NULL:POINT(50 50)}', max_distance => 5);
BEGIN;
UPDATE block SET reverse_cost = -1 WHERE id = 6;
SELECT * FROM byway.point_tour('block', '{POINT(0 0):POINT(200 -50)}');
ROLLBACK;
SELECT * FROM byway.point_tour('block', array_fill('POINT(0 0)'::geometry, '{5001}'));

DROP SCHEMA "Our GIS" CASCADE;
\i sql/include/teardown.sql
