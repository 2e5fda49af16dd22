--
-- Turns on a graph with lines, which tell a twin from another street
--
\i sql/include/setup.sql
CREATE EXTENSION postgis SCHEMA regress;
CREATE EXTENSION byway_postgis;

-- From 1 by way of 2 to 4 is banned.  Two one-way rows join 2 and 3, at first along one line, and the
-- street goes on to a dead end at 5.
CREATE TABLE roads (id bigint, source bigint, target bigint, cost float8, reverse_cost float8, geom geometry);
INSERT INTO roads VALUES
    (1, 1, 2, 10, 10, 'LINESTRING(0 0, 10 0)'), (2, 2, 4, 10, 10, 'LINESTRING(10 0, 10 10)'),
    (3, 2, 3, 10, -1, 'LINESTRING(10 0, 15 0, 20 0)'), (4, 3, 2, 10, -1, 'MULTILINESTRING((20 0, 15 0, 10 0))'),
    (5, 3, 5, 50, 50, 'LINESTRING(20 0, 70 0)');
CREATE TABLE turns AS SELECT '{1,2}'::bigint[] AS path;
SELECT byway.create_graph('g', 'roads', auto_refresh => false);
SELECT byway.set_turns('g', 'turns');
SELECT byway.create_index('g', 'cch', background => false) > 0 AS built;
SELECT byway.cost('g', 1, 4) AS by_the_dead_end;

-- With a line of its own, the way back is another street.
BEGIN;
UPDATE roads SET geom = 'LINESTRING(20 0, 15 -3, 10 0)' WHERE id = 4;
SELECT cost, reads_table FROM ask('g', 1, 4);
CALL rebuild('g');
SELECT byway.cost('g', 1, 4);
ROLLBACK;

SELECT edge, cost, agg_cost FROM byway.directions('g', 'POINT(5 0)', 'POINT(10 5)');
SELECT ST_Length(byway.route_line('g', 'POINT(5 0)', 'POINT(10 5)'));
SELECT edge, ST_AsText(geom) FROM byway.service_area('g', 'POINT(5 0)', 10) ORDER BY 1, 2;

-- Routes take no right to the lines, even when the table has to be read.
CREATE ROLE regress_driver;
GRANT SELECT (id, source, target, cost, reverse_cost) ON roads TO regress_driver;
GRANT SELECT ON turns TO regress_driver;
TRUNCATE turns;
SET ROLE regress_driver;
SELECT byway.cost('g', 1, 4);
RESET ROLE;
DROP OWNED BY regress_driver;
DROP ROLE regress_driver;

DROP TABLE roads, turns;
DROP EXTENSION byway_postgis, postgis;
\i sql/include/teardown.sql
