-- What byway_postgis refuses or remarks on, and whom it answers.
\i sql/include/postgis.sql

-- A null or empty point is nowhere.
SELECT byway.snap('block', p), byway.route_line('block', p, 'POINT(0 0)'),
       (SELECT count(*) FROM byway.directions('block', 'POINT(0 0)', p)) AS directions,
       (SELECT count(*) FROM byway.service_area('block', p, 10)) AS service_area,
       (SELECT count(*) FROM byway.isochrone('block', p, '{10}')) AS isochrone
FROM unnest('{NULL: POINT EMPTY: POLYGON EMPTY}'::geometry[]) AS p;
SELECT count(*) FROM byway.isochrone('block', 'POINT(0 0)', NULL);

SELECT byway.snap('block', 'POLYGON((0 0, 1 0, 1 1, 0 0))'); \echo :SQLSTATE
SELECT byway.route_line('block', 'POINT(0 0)', 'MULTIPOINT(0 0, 1 1)'); \echo :SQLSTATE
SELECT byway.directions('block', ST_Point('NaN', 0), 'POINT(0 0)'); \echo :SQLSTATE
SELECT byway.snap('block', ST_Point(0, 'Infinity')); \echo :SQLSTATE
SELECT byway.snap('block', 'POINT(0 0)', -1); \echo :SQLSTATE
SELECT byway.route_line('block', NULL, NULL, 'NaN'); \echo :SQLSTATE
SELECT byway.service_area('block', 'POINT(0 0)', -1); \echo :SQLSTATE
SELECT byway.service_area('block', 'POINT(0 0)', NULL); \echo :SQLSTATE
SELECT byway.isochrone('block', 'POINT(0 0)', '{1, -1}'); \echo :SQLSTATE
SELECT byway.isochrone('block', 'POINT(0 0)', '{NaN}'); \echo :SQLSTATE
SELECT byway.snap(NULL, 'POINT(0 0)'); \echo :SQLSTATE
SELECT byway.snap('missing', NULL); \echo :SQLSTATE

SELECT byway.create_graph('bare', 'block', geom => '');
SELECT byway.route_line('bare', 'POINT(0 0)', 'POINT(1 1)'); \echo :SQLSTATE

CREATE TABLE "Town" (id integer, source integer, target integer, cost float8,
                     "Way" geometry(LineString, 4326));
INSERT INTO "Town" VALUES (1, 1, 2, 10, 'LINESTRING(139 35, 140 35)');
SELECT byway.create_graph('town', '"Town"');

SELECT edge FROM byway.snap('town', 'POINT(139 35)');
SELECT byway.snap('town', 'POINT(35 139)'); \echo :SQLSTATE
ALTER TABLE "Town" DROP "Way";
SELECT byway.snap('town', 'POINT(139 35)'); \echo :SQLSTATE

--
-- The caller's search path changes nothing.
--
CREATE SCHEMA decoy;
CREATE FUNCTION decoy.ST_MakeLine(geometry[]) RETURNS geometry RETURN NULL::geometry;
CREATE FUNCTION decoy.abs(float8) RETURNS float8 RETURN 1e99;
CREATE FUNCTION decoy.never(integer, bigint) RETURNS boolean RETURN false;
CREATE OPERATOR decoy.= (LEFTARG = integer, RIGHTARG = bigint, FUNCTION = decoy.never);
CREATE TEMP TABLE block (n integer);
CREATE TEMP TABLE geometry (n integer);
CREATE TEMP TABLE float8 (n integer);
SET search_path = pg_temp, decoy, pg_catalog;
SELECT regress.wkt(byway.route_line('block', 'POINT(30 4)', 'POINT(203 -50)'));
SELECT pg_catalog.count(*) FROM byway.isochrone('block', 'POINT(30 4)', '{50}');
SET search_path = regress, "Our GIS";
DISCARD TEMP;
DROP SCHEMA decoy CASCADE;

--
-- Rights are the caller's.
--
CREATE ROLE regress_byway_mapper;
SET ROLE regress_byway_mapper;
SELECT line('block', 'POINT(30 4)', 'POINT(0 50)'); \echo :SQLSTATE
RESET ROLE;
GRANT SELECT (id, source, target, cost, reverse_cost) ON block TO regress_byway_mapper;
SET ROLE regress_byway_mapper;
SELECT line('block', 'POINT(30 4)', 'POINT(0 50)'); \echo :SQLSTATE
RESET ROLE;
GRANT SELECT (geom) ON block TO regress_byway_mapper;
ALTER TABLE block ENABLE ROW LEVEL SECURITY;
CREATE POLICY hide ON block USING (id <> 1);
SELECT line('block', 'POINT(30 4)', 'POINT(0 50)');
SET ROLE regress_byway_mapper;
SELECT line('block', 'POINT(30 4)', 'POINT(0 50)');
SELECT edge FROM area('block', 'POINT(30 4)', 1000);
RESET ROLE;
DROP OWNED BY regress_byway_mapper;
DROP ROLE regress_byway_mapper;

DROP SCHEMA "Our GIS" CASCADE;
\i sql/include/teardown.sql
