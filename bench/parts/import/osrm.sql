-- Compares routes between points with those of OSRM's stock profiles, which come as CSV on standard
-- input. The targets are for the profiles as they are: their speeds are not fitted to these trips.

CREATE TEMP TABLE trips (start_lon float8, start_lat float8, end_lon float8, end_lat float8,
                         car_s float8, car_m float8, bike_s float8, bike_m float8,
                         foot_s float8, foot_m float8);
\copy trips FROM pstdin (FORMAT csv, HEADER)

\pset footer off
\echo
\echo 'Against OSRM, in' :city
WITH figures AS (
    SELECT graph, leeway, count(*) AS pairs, count(*) - count(ours.seconds) AS unrouted,
           percentile_cont(0.5) WITHIN GROUP (ORDER BY ours.seconds / osrm.seconds) AS time_ratio,
           count(*) FILTER (WHERE abs(ours.metres / osrm.metres - 1) <= 0.1) AS alike
    FROM trips,
         LATERAL (VALUES ('car', 0.15, car_s, car_m), ('bike', 0.25, bike_s, bike_m),
                         ('foot', 0.15, foot_s, foot_m)) AS osrm (graph, leeway, seconds, metres),
         LATERAL (SELECT sum(cost) AS seconds, sum(ST_Length(geom::geography)) AS metres
                  FROM byway.directions(graph, ST_Point(start_lon, start_lat),
                                        ST_Point(end_lon, end_lat))) AS ours
    WHERE osrm.seconds > 0
    GROUP BY graph, leeway
)
SELECT graph, pairs, unrouted AS "no route", round(time_ratio::numeric, 3) AS "median time, to OSRM's",
       round(100.0 * alike / pairs) AS "% within 10% in length",
       CASE WHEN unrouted <= 0.005 * pairs AND abs(time_ratio - 1) <= leeway
                 AND (graph <> 'car' OR alike >= 0.8 * pairs) THEN 'met' ELSE 'MISSED' END AS targets
FROM figures ORDER BY graph;
