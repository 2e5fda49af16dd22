-- Prints bench.figures as a table. The variable "file" names the graph.

-- Three significant digits, or all those before the point.
CREATE FUNCTION pg_temp.rounded(value float8) RETURNS text LANGUAGE sql AS $$
    SELECT rtrim(to_char(round(value::numeric, greatest(0, 2 - floor(log(greatest(value, 0.01))))::integer),
                         'FM999,999,999,990.9999'), '.')
$$;

CREATE FUNCTION pg_temp.quantity(value float8, unit text) RETURNS text LANGUAGE sql AS $$
    SELECT CASE
        WHEN unit = 'bytes' AND value >= 2 ^ 20 THEN pg_temp.rounded(value / 2 ^ 20) || ' MB'
        WHEN unit = 'bytes' AND value >= 2 ^ 10 THEN pg_temp.rounded(value / 2 ^ 10) || ' kB'
        WHEN unit = 'bytes' THEN pg_temp.rounded(value) || ' bytes'
        WHEN value >= 1 THEN pg_temp.rounded(value) || ' s'
        WHEN value >= 1e-3 THEN pg_temp.rounded(value * 1e3) || ' ms'
        ELSE pg_temp.rounded(value * 1e6) || ' µs'
    END
$$;

CREATE FUNCTION pg_temp.ratio(ratio float8) RETURNS text LANGUAGE sql AS $$
    SELECT CASE
        WHEN ratio < 1 THEN pg_temp.rounded(1 / ratio) || 'x faster'
        ELSE pg_temp.rounded(ratio) || 'x as long'
    END
$$;

\pset tuples_only on
\pset format unaligned

SELECT format('Software: PostgreSQL %s, %s', current_setting('server_version'),
              string_agg(extname || ' ' || extversion, ', ' ORDER BY extname))
FROM pg_extension
WHERE extname IN ('byway', 'pgrouting');

SELECT format('Graph:    %s, %s vertices, %s arcs, one row each', :'file',
              pg_temp.rounded(vertex_count), pg_temp.rounded((SELECT count(*) FROM edges)))
FROM byway.graphs
WHERE graph = 'roads';

\echo 'Times are taken inside the server. The targets are set for USA-road-t.NY.'
\echo

\pset tuples_only off
\pset format aligned
\pset footer off

SELECT f.name AS measurement,
       lpad(pg_temp.quantity(f.value, f.unit), 10) AS figure,
       f.peer AS against,
       lpad(pg_temp.ratio(f.value / peer.value), 15) AS ratio,
       lpad(CASE WHEN f.peer IS NULL THEN pg_temp.quantity(f.at_most, f.unit)
                 ELSE pg_temp.ratio(f.at_most) END, 15) AS target,
       CASE f.value / coalesce(peer.value, 1) <= f.at_most
           WHEN true THEN 'met'
           WHEN false THEN 'MISSED'
       END AS result
FROM bench.figures f
LEFT JOIN bench.figures peer ON peer.name = f.peer
ORDER BY f.position;
