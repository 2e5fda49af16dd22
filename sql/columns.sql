-- Which columns a graph takes.
\i sql/include/setup.sql

SET client_min_messages = notice;

-- The layout that osm2pgrouting makes: the id is the primary key, and each cost has its reverse.
CREATE TABLE ways (gid bigint PRIMARY KEY, name text, source bigint, target bigint,
                   cost float8, reverse_cost float8, cost_s float8, reverse_cost_s float8,
                   length_m float8, x1 float8, y1 float8, x2 float8, y2 float8);
INSERT INTO ways VALUES (7, 'High Street', 1, 2, 1, 2, 10, 20, 100, 0, 0, 1, 1);
SELECT byway.create_graph('usual', 'ways');
SELECT byway.create_graph('seconds', 'ways', cost => 'cost_s');
SELECT byway.create_graph('no reverse found', 'ways', cost => 'length_m');
SELECT byway.create_graph('no reverse wanted', 'ways', reverse_cost => '', coordinates => '{}');
SELECT byway.create_graph('one for both', 'ways', cost => 'length_m', reverse_cost => 'length_m',
                          coordinates => '{y1, x1, y2, x2}');
SELECT graph, byway.cost(graph, 1, 2) AS there, byway.cost(graph, 2, 1) AS back
FROM byway.graphs ORDER BY graph COLLATE "C";
SELECT node, edge FROM byway.route('usual', 1, 2);

-- A column "id" comes before the primary key.
CREATE TABLE both_ids (gid int PRIMARY KEY, id int, source int, target int, cost int);
SELECT byway.create_graph('id first', 'both_ids');
SELECT byway.create_graph('id named', 'both_ids', id => 'gid');

-- A key of two columns, or of text, is no id.
CREATE TABLE pair_key (source int, target int, cost int, PRIMARY KEY (source, target));
SELECT byway.create_graph('bad', 'pair_key'); \echo :SQLSTATE
CREATE TABLE text_key (code text PRIMARY KEY, source int, target int, cost int);
SELECT byway.create_graph('bad', 'text_key'); \echo :SQLSTATE

-- Case is ignored if that leaves one column.
CREATE TABLE "Shape File" ("ID" int, "SOURCE" int, "Target" int, "Cost" int, "COST" int,
                           "Reverse_Cost" int, "it's ""odd""" int);
INSERT INTO "Shape File" VALUES (1, 1, 2, 3, 4, 5, 6);
SELECT byway.create_graph('bad', '"Shape File"'); \echo :SQLSTATE
SELECT byway.create_graph('exact', '"Shape File"', cost => 'COST');
SELECT byway.create_graph('quoted', '"Shape File"', cost => 'it''s "odd"');
SELECT byway.cost('exact', 1, 2), byway.cost('exact', 2, 1), byway.cost('quoted', 1, 2);

-- Missing columns
CREATE TABLE roads (gid int PRIMARY KEY, source int, target int, gone int, length_m real,
                    cost_s real, name bytea);
ALTER TABLE roads DROP gone;
SELECT byway.create_graph('bad', 'roads'); \echo :SQLSTATE
SELECT byway.create_graph('bad', 'roads', cost => 'gone'); \echo :SQLSTATE
SELECT byway.create_graph('bad', 'roads', cost => ''); \echo :SQLSTATE
SELECT byway.create_graph('bad', 'roads', cost => 'cost_s * 2'); \echo :SQLSTATE
SELECT byway.create_graph('bad', 'roads', id => 'tableoid'); \echo :SQLSTATE
SELECT byway.create_graph('bad', 'roads', source => 'from_node'); \echo :SQLSTATE
SELECT byway.create_graph('bad', 'roads', cost => 'cost_s', reverse_cost => 'back'); \echo :SQLSTATE
SELECT byway.create_graph('bad', 'roads', cost => 'cost_s', geom => 'geom'); \echo :SQLSTATE
CREATE TABLE nothing ();
SELECT byway.create_graph('bad', 'nothing'); \echo :SQLSTATE

-- Wrong types
SELECT byway.create_graph('bad', 'roads', cost => 'name'); \echo :SQLSTATE
SELECT byway.create_graph('bad', 'roads', target => 'name'); \echo :SQLSTATE
SELECT byway.create_graph('bad', 'roads', cost => 'cost_s', geom => 'name'); \echo :SQLSTATE
ALTER TABLE roads ADD reverse_cost_s boolean;
SELECT byway.create_graph('bad', 'roads', cost => 'cost_s'); \echo :SQLSTATE

-- Coordinates
SELECT byway.create_graph('bad', 'ways', coordinates => '{x1, y1}'); \echo :SQLSTATE
SELECT byway.create_graph('bad', 'ways', coordinates => '{x1, y1, x2, NULL}'); \echo :SQLSTATE
SELECT byway.create_graph('bad', 'ways', coordinates => '{x1, y1, x2, ""}'); \echo :SQLSTATE
SELECT byway.create_graph('bad', 'ways', coordinates => '{x1, y1, x2, name}'); \echo :SQLSTATE

-- Geometry is known by the name of its type, so a stand-in does for PostGIS.
CREATE TYPE geometry AS (wkt text);
CREATE TABLE lines (LIKE edge, the_geom geometry);
SELECT byway.create_graph('only geometry', 'lines');
SELECT byway.create_graph('no geometry wanted', 'lines', geom => '');
ALTER TABLE lines ADD outline geometry;
SELECT byway.create_graph('two geometries', 'lines');
SELECT byway.create_graph('geometry named', 'lines', geom => 'outline');
ALTER TABLE lines ADD geom geometry;
SELECT byway.create_graph('one is named geom', 'lines');

\i sql/include/teardown.sql
