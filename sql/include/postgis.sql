\set ECHO none
-- The tests of byway_postgis start with this file in place of setup.sql, and drop PostGIS at the end.
\i sql/include/setup.sql
\set ECHO none
\set SHOW_CONTEXT never

CREATE SCHEMA "Our GIS";
GRANT USAGE ON SCHEMA "Our GIS" TO PUBLIC;
CREATE EXTENSION postgis SCHEMA "Our GIS";
CREATE EXTENSION byway_postgis;
SET search_path = regress, "Our GIS";

CREATE FUNCTION wkt(geom geometry) RETURNS text LANGUAGE sql RETURN ST_AsEWKT(geom, 5);
CREATE FUNCTION short(value float8) RETURNS numeric LANGUAGE sql
RETURN trim_scale(round(value::numeric, 4));

CREATE FUNCTION snap(graph text, point geometry, max_distance float8 = NULL)
RETURNS TABLE (edge bigint, fraction numeric, distance numeric, geom text) LANGUAGE sql AS $$
    SELECT edge, short(fraction), short(distance), wkt(geom) FROM byway.snap($1, $2, $3)
$$;

CREATE FUNCTION directions(graph text, start geometry, goal geometry, max_distance float8 = NULL)
RETURNS TABLE (seq integer, edge bigint, cost numeric, agg_cost numeric, geom text) LANGUAGE sql AS $$
    SELECT seq, edge, short(cost), short(agg_cost), wkt(geom) FROM byway.directions($1, $2, $3, $4)
$$;

CREATE FUNCTION line(graph text, start geometry, goal geometry, max_distance float8 = NULL)
RETURNS text LANGUAGE sql RETURN wkt(byway.route_line(graph, start, goal, max_distance));

CREATE FUNCTION area(graph text, point geometry, max_cost float8)
RETURNS TABLE (edge bigint, agg_cost numeric, geom text) LANGUAGE sql AS $$
    SELECT edge, short(agg_cost), wkt(geom) FROM byway.service_area($1, $2, $3)
$$;

-- Is each a valid polygon that holds the start, its service area and the polygon before it?
CREATE FUNCTION isochrones(graph text, point geometry, max_costs float8[])
RETURNS TABLE (max_cost float8, is_valid boolean, holds_lines boolean, is_nested boolean)
LANGUAGE sql AS $$
    SELECT max_cost, ST_IsValid(i.geom) AND GeometryType(i.geom) = 'MULTIPOLYGON',
           ST_Covers(i.geom, (byway.snap($1, $2)).geom) AND NOT EXISTS (
               SELECT FROM byway.service_area($1, $2, max_cost) AS a
               WHERE NOT ST_Covers(i.geom, ST_Points(ST_Segmentize(a.geom, ST_Perimeter(i.geom) / 999)))),
           ST_Covers(i.geom, lag(i.geom) OVER ())
    FROM byway.isochrone($1, $2, $3) AS i
$$;

-- A block with a spur, in which a cost is a length.  Edge 2 is one-way and edge 5 is closed.
--
--    4 --3-- 3
--    |       ^
--    4       2
--    |       |
--    1 --1-- 2 --6--+
--    5              |
--    5              6
CREATE TABLE block (id integer, source integer, target integer, cost float8, reverse_cost float8,
                    geom geometry(LineString));
INSERT INTO block VALUES
    (1, 1, 2, 100, 100, 'LINESTRING(0 0, 100 0)'),
    (2, 2, 3, 100, -1, 'LINESTRING(100 0, 100 100)'),
    (3, 4, 3, 100, 100, 'LINESTRING(0 100, 100 100)'),
    (4, 1, 4, 100, 100, 'LINESTRING(0 0, 0 50, 0 100)'),
    (5, 1, 5, NULL, 'Infinity', 'LINESTRING(0 0, 0 -100)'),
    (6, 2, 6, 200, 200, 'LINESTRING(100 0, 200 0, 200 -100)');
CREATE INDEX ON block USING gist (geom);
CALL create_graph_with('block', 'block', '{ch}');

\set ECHO all
