-- Writes the files that map-picture.gnuplot draws, into the current directory.

\pset format unaligned
\pset tuples_only on
\o /dev/null

\set valletta 'POINT(14.5086 35.8955)'
\set cirkewwa 'POINT(14.3290 35.9872)'

-- A point on each line, and a blank line at the end
CREATE FUNCTION points(geom geometry) RETURNS text LANGUAGE sql
RETURN (SELECT string_agg(format(E'%s %s\n', ST_X(p.geom), ST_Y(p.geom)), '' ORDER BY path)
        FROM ST_DumpPoints(geom) AS p);

SELECT points(geom) FROM roads WHERE highway IS NOT NULL ORDER BY id \g roads.txt
SELECT points(byway.route_line('car', :'valletta', :'cirkewwa')) \g route.txt
SELECT points(geom) || E'\n' FROM byway.point_alternatives('car', :'valletta', :'cirkewwa') \g alternatives.txt
SELECT points(:'valletta'), points(:'cirkewwa') \g (fieldsep='') ends.txt

-- gnuplot knows no holes, so an outline goes round each of them and back to where it began.
SELECT string_agg(points(ring.geom) || points(ST_StartPoint(ST_ExteriorRing(part.geom))), ''
                  ORDER BY part.path, ring.path) || E'\n'
FROM byway.isochrone('car', :'valletta', '{180, 360, 540}') AS i,
     ST_Dump(ST_ForcePolygonCW(i.geom)) AS part, ST_DumpRings(part.geom) AS ring
GROUP BY max_cost ORDER BY max_cost \g isochrones.txt
