-- The demo's tour of byway_postgis, over the table "roads" of byway-import. The variables "from",
-- "to" and "minutes" are as the user gave them. If there is a route, it writes two GeoJSON files
-- into the current directory.

\pset footer off

-- The point given, or else a sample to choose from
CREATE FUNCTION pg_temp.places(given text) RETURNS SETOF text LANGUAGE sql AS $$
    SELECT format('POINT(%s)', replace(given, ',', ' ')) WHERE given <> ''
    UNION ALL
    (SELECT ST_AsText(ST_LineInterpolatePoint(geom, 0.5), 5) FROM roads
     WHERE given = '' AND car_snappable ORDER BY hashint8(id) LIMIT 20)
$$;

-- The start that reaches most places soonest, and the farthest of those
WITH trips AS (
    SELECT start, goal, sum(cost) AS cost
    FROM pg_temp.places(:'from') AS start, pg_temp.places(:'to') AS goal,
         byway.directions('car', start::geometry, goal::geometry)
    GROUP BY start, goal
)
SELECT start, goal, cost IS NOT NULL AS has_route
FROM (SELECT) AS always LEFT JOIN trips ON true
ORDER BY count(*) OVER (PARTITION BY start) DESC, avg(cost) OVER (PARTITION BY start), cost DESC, 1, 2
LIMIT 1 \gset

\if :has_route
\echo
SELECT place, r.name AS nearest_road, round(s.distance) AS metres_away
FROM unnest(ARRAY[:'start', :'goal']) WITH ORDINALITY AS place,
     byway.snap('car', place::geometry) AS s JOIN roads AS r ON r.id = s.edge
ORDER BY ordinality;

SELECT ARRAY(SELECT 60 * unnest(string_to_array(:'minutes', ',')::float8[])) AS seconds \gset
\set ECHO queries
\timing on
SELECT byway.route_line('car', :'start', :'goal') AS line \gset
CREATE TEMP TABLE isochrones AS SELECT * FROM byway.isochrone('car', :'start', :'seconds');
\timing off
\set ECHO none

CREATE TEMP TABLE route AS
SELECT round(sum(cost)::numeric / 60, 1) AS minutes,
       round(ST_Length(:'line'::geography)::numeric / 1000, 1) AS km, :'line'::geometry AS geom
FROM byway.directions('car', :'start', :'goal');

\echo
SELECT minutes, km, ST_NPoints(geom) AS points FROM route;
SELECT max_cost / 60 AS minutes, round(ST_Area(geom::geography)::numeric / 1e6, 1) AS square_km
FROM isochrones;

\pset format unaligned
\pset tuples_only on
SELECT json_build_object('type', 'FeatureCollection', 'features', json_agg(ST_AsGeoJSON(r.*)::json))
FROM route AS r \g route.geojson

-- The largest comes first, so that a viewer draws it underneath.
SELECT json_build_object('type', 'FeatureCollection',
                         'features', json_agg(ST_AsGeoJSON(i.*)::json ORDER BY minutes DESC))
FROM (SELECT max_cost / 60 AS minutes, ST_ForcePolygonCCW(geom) AS geom FROM isochrones) AS i
\g isochrones.geojson
\endif
