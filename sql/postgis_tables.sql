-- byway_postgis takes the tables that people have.
\i sql/include/postgis.sql

-- Quoted names, another schema, ids as numeric and float, a one-part MultiLineString with Z and M
CREATE SCHEMA "Road Data";
CREATE TABLE "Road Data"."Main Roads" AS
SELECT id::numeric(12, 2) AS "ID", source::float8 AS "From", target::float4 AS "to", cost AS "Cost $1",
       ST_SetSRID(ST_Multi(ST_Force4D(geom, 5, 7)), 3857)::geometry(MultiLineStringZM, 3857) AS "Shape"
FROM block;
SELECT byway.create_graph('odd', '"Road Data"."Main Roads"', source => 'From', target => 'to',
                          cost => 'Cost $1', directed => false);
SELECT * FROM snap('odd', 'POINT(30 4)');
SELECT line('odd', 'POINT(100 75)', 'POINT(-1 25)');
SELECT * FROM area('odd', 'POINT(100 75)', 30);
SELECT * FROM isochrones('odd', 'POINT(100 75)', '{0, 30, 300}');
-- A point in another SRID is transformed, and a table without one takes coordinates as they are.
SELECT * FROM snap('odd', ST_Transform('SRID=3857;POINT(30 4)'::geometry, 4326));
SELECT * FROM snap('block', 'SRID=4326;POINT(130 104)');
DROP SCHEMA "Road Data" CASCADE;

-- Rows of all sorts, in a column that declares neither type nor SRID
CREATE DOMAIN shape AS geometry;
CREATE TABLE rough (id integer, source integer, target integer, cost float8, geom shape);
INSERT INTO rough VALUES
    (1, 2, 3, 10, NULL),
    (2, 3, 4, 10, 'SRID=3857;LINESTRING EMPTY'),
    (3, 1, 2, 10, 'SRID=3857;LINESTRING(0 0, 10 0)'),
    (4, 4, 5, 10, 'SRID=3857;MULTILINESTRING((30 0, 34 0), (36 0, 40 0))'),
    (5, 5, 6, 10, 'SRID=3857;LINESTRING(40 0, 40 0)'),
    (6, 6, 7, 0, 'SRID=3857;LINESTRING Z (40 0 1, 50 0 2)'),
    (7, 7, 7, 40, 'SRID=3857;LINESTRING(50 0, 60 0, 60 10, 50 10, 50 0)'),
    (8, 8, 9, 10, 'SRID=3857;LINESTRING(99 99, 99 99)'),
    (9, 1, 9, 99, 'SRID=3857;POINT(5 6)'),
    (NULL, 1, 2, 1, 'SRID=3857;LINESTRING(0 5, 10 5)'),
    (10, NULL, 2, 1, 'SRID=3857;LINESTRING(0 6, 10 6)');
SELECT byway.create_graph('rough', 'rough', directed => false);
SELECT * FROM snap('rough', 'POINT(5 6)');
CREATE INDEX ON rough USING gist (geom);
SET enable_seqscan = off;
SELECT * FROM snap('rough', 'POINT(5 6)');
SELECT * FROM directions('rough', 'POINT(5 6)', 'POINT(49 5)');
SELECT line('rough', 'POINT(5 6)', 'POINT(49 5)');
SELECT line('rough', 'POINT(10 0)', 'POINT(30 0)') AS without_any_line;
SELECT line('rough', 'POINT(55 -1)', 'POINT(49 5)') AS round_the_loop;
SELECT * FROM area('rough', 'POINT(45 0)', 25);
SELECT * FROM isochrones('rough', 'POINT(5 0)', '{0, 12, 100}');
SELECT * FROM snap('rough', 'POINT(99 98)');
SELECT line('rough', 'POINT(99 98)', 'POINT(99 98)');
SELECT * FROM area('rough', 'POINT(99 98)', 5);
SELECT * FROM isochrones('rough', 'POINT(99 98)', '{0, 5}');
RESET enable_seqscan;

-- One id for all rows, two of which also share their ends
CREATE TABLE same (id integer DEFAULT 1, source integer, target integer, cost float8, geom geometry);
INSERT INTO same (source, target, cost, geom) VALUES
    (1, 2, 10, 'LINESTRING(0 0, 10 0)'), (2, 3, 30, 'LINESTRING(10 0, 15 9, 20 0)'),
    (2, 3, 10, 'LINESTRING(10 0, 20 0)'), (3, 4, 10, 'LINESTRING(20 0, 30 0)');
SELECT byway.create_graph('same', 'same');
SELECT * FROM directions('same', 'POINT(5 0)', 'POINT(25 0)');
SELECT line('same', 'POINT(15 9)', 'POINT(25 0)');

-- A view that filters and turns lines round, and a copy of it.
CREATE VIEW upstream AS
SELECT target AS id, target AS source, source AS target, cost, ST_Reverse(geom) AS geom FROM same
WHERE cost < 30;
CREATE VIEW plain AS SELECT geom AS way, id, source, target, cost FROM same;
CREATE MATERIALIZED VIEW frozen AS TABLE upstream;
SELECT count(byway.create_graph(name, name::regclass)) FROM unnest('{upstream, plain, frozen}'::text[]) AS name;
SET client_min_messages = notice;
SELECT line('upstream', 'POINT(25 0)', 'POINT(5 0)'), line('plain', 'POINT(5 0)', 'POINT(25 0)'),
       line('frozen', 'POINT(25 0)', 'POINT(5 0)');
SET client_min_messages = warning;

-- Nothing to snap to
DELETE FROM same;
SELECT * FROM snap('same', 'POINT(0 0)');
INSERT INTO same VALUES (1, 1, 2, -1, 'LINESTRING(0 0, 1 0)');
SELECT line('same', 'POINT(0 0)', 'POINT(1 0)');
SELECT count(*) FROM byway.isochrone('same', 'POINT(0 0)', '{1}');

--
-- Longitude and latitude
--
CREATE TABLE globe (id integer, source integer, target integer, cost float8,
                    geom geometry(LineString, 4326));
INSERT INTO globe VALUES
    (1, 1, 2, 10, 'LINESTRING(15.003 79.99, 15.003 80.01)'),
    (2, 3, 4, 10, 'LINESTRING(14.99 80.001, 15.002 80.001)'),
    (3, 5, 6, 10, 'LINESTRING(20 60, 20.02 60.01)'),
    (4, 7, 8, 10, 'LINESTRING(-179.999 -17, -179.999 -16)'),
    (5, 9, 10, 10, 'LINESTRING(179.99 -17, 179.99 -16)'),
    (6, 11, 12, 10, 'LINESTRING(100 -89.999, 100 -89)');
CREATE INDEX ON globe USING gist (geom);
SELECT byway.create_graph('globe', 'globe');

-- Edge 2 is the nearer in degrees, and edge 1 in metres.
SELECT * FROM snap('globe', 'POINT(15 80)');
SELECT * FROM snap('globe', 'POINT(15 80)', 58);
-- A slanting edge, the 180th meridian, a pole, and a long way off: as PostGIS's geography has it
SELECT edge, round(distance), abs(distance / ST_Distance(g.geom::geography, p) - 1) < 1e-3 AS is_least,
       s.geom = ST_LineInterpolatePoint(g.geom, fraction) AS is_at_fraction
FROM unnest('{POINT(20.005 60.008): POINT(179.999 -16.5): POINT(0 -90): POINT(-70 40)}'::geometry[]) AS p,
     byway.snap('globe', p) AS s JOIN globe AS g ON g.id = s.edge
ORDER BY edge;
SELECT * FROM isochrones('globe', 'POINT(15 80)', '{0, 1, 10}');
SELECT * FROM isochrones('globe', 'POINT(0 -90)', '{0, 1, 10}');

-- Any other such SRID
CREATE TABLE europe AS SELECT id, source, target, cost, ST_SetSRID(geom, 4258) AS geom FROM globe;
SELECT byway.create_graph('europe', 'europe');
SELECT * FROM snap('europe', 'SRID=4326;POINT(15 80)');

-- With negative_costs, an edge that has one is open.
CREATE TABLE downhill AS
SELECT 1 AS id, 1 AS source, 2 AS target, -4 AS cost, 'LINESTRING(0 0, 1 0)'::geometry AS geom;
CREATE INDEX ON downhill USING gist (geom);
SELECT byway.create_graph('downhill', 'downhill', negative_costs => true);
SELECT edge, cost FROM byway.directions('downhill', 'POINT(0.5 1)', 'POINT(1 1)');

-- With negative_costs, an edge that is all downhill is open.  Method astar goes by the lines.
CREATE TABLE hill AS
SELECT id, source, target, CASE id WHEN 2 THEN -20 ELSE cost END AS cost, geom FROM block;
SELECT byway.create_graph('hill', 'hill', negative_costs => true);
SELECT * FROM snap('hill', 'POINT(104 30)');
SELECT * FROM directions('hill', 'POINT(50 0)', 'POINT(104 50)');
SELECT byway.cost('hill', 1, 3, 'astar');

DROP SCHEMA "Our GIS" CASCADE;
\i sql/include/teardown.sql
