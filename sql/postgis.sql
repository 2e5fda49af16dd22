-- The functions of byway_postgis, on the graph that the included file draws.
\i sql/include/postgis.sql

SELECT proname, provolatile, proparallel, prosecdef, pg_get_function_arguments(p.oid),
       pg_get_function_result(p.oid)
FROM pg_proc AS p JOIN pg_depend ON objid = p.oid JOIN pg_extension AS e ON e.oid = refobjid
WHERE extname = 'byway_postgis' AND deptype = 'e' AND proname !~ '^_' ORDER BY 1;

--
-- snap
--
SELECT * FROM snap('block', 'POINT(30 4)');
SELECT * FROM snap('block', 'POINT(203 -50)');
SELECT * FROM snap('block', 'MULTIPOINT ZM (30 4 9 9)');
-- The closed edge is passed over, and of equally near edges the lowest id wins.
SELECT * FROM snap('block', 'POINT(0 -90)');
SELECT * FROM snap('block', 'POINT(50 50)');
-- max_distance is inclusive.
SELECT * FROM snap('block', 'POINT(30 4)', 4);
SELECT * FROM snap('block', 'POINT(30 4)', 3.9);
SELECT * FROM snap('block', 'POINT(30 0)', 0);
-- What only rounding keeps from a vertex is at the vertex.
SELECT fraction FROM byway.snap('block', 'POINT(100 99.999999999999)');

--
-- directions and route_line
--
SELECT * FROM directions('block', 'POINT(30 4)', 'POINT(203 -50)');
SELECT * FROM directions('block', 'POINT(203 -50)', 'POINT(-1 75)');
SELECT line('block', 'POINT(203 -50)', 'POINT(-1 75)');
-- Along one edge, either way, and round the block where it is one-way
SELECT line('block', 'POINT(150 0)', 'POINT(200 -50)'), line('block', 'POINT(200 -50)', 'POINT(150 0)');
SELECT * FROM directions('block', 'POINT(100 75)', 'POINT(100 25)');
SELECT line('block', 'POINT(100 75)', 'POINT(100 25)');
-- From a vertex, any of its edges can be taken.
SELECT * FROM directions('block', 'POINT(100 100)', 'POINT(0 100)');
-- From a point to itself
SELECT * FROM directions('block', 'POINT(30 4)', 'POINT(30 -4)');
SELECT line('block', 'POINT(30 4)', 'POINT(30 -4)'), line('block', 'POINT(0 0)', 'POINT(0 0)');
-- Too far from any edge
SELECT * FROM directions('block', 'POINT(30 4)', 'POINT(30 -40)', 10);
SELECT line('block', 'POINT(30 -40)', 'POINT(30 4)', 10);

--
-- service_area
--
SELECT * FROM area('block', 'POINT(30 4)', 0);
SELECT * FROM area('block', 'POINT(30 4)', 20);
SELECT * FROM area('block', 'POINT(30 4)', 30);
SELECT * FROM area('block', 'POINT(0 0)', 60);
-- Edge 3 is entered from both ends: with a gap, then without.
SELECT * FROM area('block', 'POINT(30 4)', 190);
SELECT * FROM area('block', 'POINT(30 4)', 200);
-- The start's own edge is entered again from behind.
SELECT * FROM area('block', 'POINT(100 75)', 350);
SELECT * FROM area('block', 'POINT(100 75)', 'Infinity');

--
-- isochrone
--
SELECT * FROM isochrones('block', 'POINT(30 4)', '{190, 0, 1e-9, 20, 20, NULL, 20.000001, 500, Infinity}');
SELECT max_cost, ST_Covers(geom, 'POINT(100 20)') AS near, ST_Covers(geom, 'POINT(100 40)') AS far,
       ST_Covers(geom, 'POINT(50 50)') AS inside_the_block
FROM byway.isochrone('block', 'POINT(30 4)', '{100, 500}');
SELECT count(*) FROM byway.isochrone('block', 'POINT(30 4)', '{}');

--
-- Answers are for the table as it is.
--
BEGIN;
UPDATE block SET cost = -1, reverse_cost = -1 WHERE id = 1;
INSERT INTO block VALUES (7, 6, 7, 10, -1, 'LINESTRING(200 -100, 300 -100)'),
                         (8, 8, 9, 10, 10, 'LINESTRING(500 0, 600 0)');
SELECT * FROM snap('block', 'POINT(30 4)');
SELECT line('block', 'POINT(150 0)', 'POINT(250 -100)');
-- No route
SELECT line('block', 'POINT(0 50)', 'POINT(150 0)'), line('block', 'POINT(0 50)', 'POINT(550 0)');
ALTER TABLE block RENAME geom TO shape;
ALTER TABLE block RENAME TO quarter;
UPDATE quarter SET shape = 'LINESTRING(100 0, 200 -100)' WHERE id = 6;
SELECT line('block', 'POINT(100 0)', 'POINT(250 -100)');
ROLLBACK;

-- A view that is not parallel safe keeps the query from its workers.
BEGIN;
SET LOCAL client_min_messages = error;
SELECT format('CREATE VIEW mine AS SELECT * FROM block WHERE id <> 1 OR pg_backend_pid() <> %s',
              pg_backend_pid()) AS command \gset
:command;
SELECT byway.create_graph('mine', 'mine', auto_refresh => false);
CREATE TABLE points WITH (parallel_workers = 2) AS SELECT 'POINT(30 4)'::geometry AS point;
SET LOCAL parallel_setup_cost = 0;
SET LOCAL parallel_tuple_cost = 0;
SET LOCAL parallel_leader_participation = off;
SELECT min(edge) FROM points, byway.snap('mine', point);
SELECT min(ST_Length(byway.route_line('mine', point, 'POINT(0 100)'))) FROM points;
SELECT proname FROM pg_proc
WHERE pronamespace = 'byway'::regnamespace AND proname !~ '^_' AND proparallel = 's' AND prosupport = 0;
ROLLBACK;

-- In a read-only transaction, and in a parallel worker
BEGIN READ ONLY;
SELECT count(set_config(name, 'on', true)) FROM pg_settings
WHERE name IN ('force_parallel_mode', 'debug_parallel_query');
SELECT edge, ST_Length(byway.route_line('block', geom, 'POINT(0 100)'))
FROM byway.snap('block', 'POINT(30 4)');
SELECT count(*) FROM byway.isochrone('block', 'POINT(30 4)', '{50}');
COMMIT;

-- More graphs than a session keeps deltas or copies for
SELECT count(*) FROM generate_series(1, 40) AS i, LATERAL (SELECT 'copy' || i) AS copy (name),
     byway.create_graph(name, 'block', id => (ARRAY['id', 'source', 'target'])[i % 3 + 1],
                        cost => (ARRAY['cost', 'id', 'source', 'target'])[i % 4 + 1],
                        reverse_cost => (ARRAY['', 'cost', 'id', 'source', 'target'])[i % 5 + 1]);
SELECT count(byway.route_line('copy' || i % 40 + 1, 'POINT(10 0)', 'POINT(20 0)'))
FROM generate_series(1, 80) AS i;

DROP SCHEMA "Our GIS" CASCADE;
\i sql/include/teardown.sql
