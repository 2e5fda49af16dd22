-- Prints bench.trials and bench.figures as tables. The variable "network" names what they are of.

-- Three significant digits, or all those before the point.
CREATE FUNCTION pg_temp.rounded(value float8) RETURNS text LANGUAGE sql AS $$
    SELECT rtrim(to_char(round(value::numeric, greatest(0, 2 - floor(log(greatest(value, 0.01))))::integer),
                         'FM999,999,999,990.9999'), '.')
$$;

CREATE FUNCTION pg_temp.quantity(value float8, unit text) RETURNS text LANGUAGE sql AS $$
    SELECT CASE
        WHEN unit = 'vertices' THEN pg_temp.rounded(value)
        WHEN unit = 'share' THEN pg_temp.rounded(100 * value) || '%'
        WHEN unit = 'bytes' AND value >= 2 ^ 20 THEN pg_temp.rounded(value / 2 ^ 20) || ' MB'
        WHEN unit = 'bytes' AND value >= 2 ^ 10 THEN pg_temp.rounded(value / 2 ^ 10) || ' kB'
        WHEN unit = 'bytes' THEN pg_temp.rounded(value) || ' bytes'
        WHEN value >= 1 THEN pg_temp.rounded(value) || ' s'
        WHEN value >= 1e-3 THEN pg_temp.rounded(value * 1e3) || ' ms'
        ELSE pg_temp.rounded(value * 1e6) || ' µs'
    END
$$;

CREATE FUNCTION pg_temp.ratio(ratio float8, unit text) RETURNS text LANGUAGE sql AS $$
    SELECT CASE
        WHEN ratio < 1 THEN pg_temp.rounded(1 / ratio) || less
        ELSE pg_temp.rounded(ratio) || more
    END
    FROM (VALUES ('seconds', 'x faster', 'x as long'), ('bytes', 'x smaller', 'x as large'),
                 ('vertices', 'x fewer', 'x as many')) AS words (unit, less, more)
    WHERE unit = $2
$$;

-- Unlike lpad(), this never cuts.
CREATE FUNCTION pg_temp.pad(words text, width integer) RETURNS text LANGUAGE sql AS $$
    SELECT lpad(words, greatest(width, length(words)))
$$;

SELECT pg_temp.rounded(count(*)) AS vertices,
       pg_temp.rounded((SELECT count(*) FROM edges)) AS arcs,
       pg_temp.rounded((SELECT count(*) FROM bench.answers)) AS answers,
       EXISTS (TABLE bench.trials) AS has_trials,
       EXISTS (TABLE bench.figures) AS has_figures
FROM (SELECT source FROM edges UNION SELECT target FROM edges) AS ids \gset

\pset footer off
\echo
\echo 'Graph:' :network'.' :vertices 'vertices,' :arcs 'arcs, one row each.'
\echo

\if :has_trials
\echo 'Each method is checked, and its settled vertices are averaged, on the same' :answers 'pairs.'
\echo
SELECT t.name AS method,
       t.regions,
       pg_temp.pad(pg_temp.quantity(t.build_seconds, 'seconds'), 7) AS build,
       pg_temp.pad(pg_temp.quantity(t.bytes, 'bytes'), 7) AS size,
       pg_temp.pad(pg_temp.rounded(t.settled), 9) AS settled,
       pg_temp.pad(pg_temp.rounded(dijkstra.settled / t.settled) || 'x', 7) AS fewer,
       pg_temp.pad(pg_temp.quantity(t.seconds, 'seconds'), 8) AS "a cost",
       pg_temp.pad(pg_temp.rounded(dijkstra.seconds / t.seconds) || 'x', 7) AS faster,
       t.published
FROM bench.trials t, bench.trial('dijkstra') dijkstra
ORDER BY t.position;
\endif

\if :has_figures
SELECT f.name AS measurement,
       pg_temp.pad(pg_temp.quantity(f.value, f.unit), 10) AS figure,
       f.peer AS against,
       pg_temp.pad(pg_temp.ratio(f.value / peer.value, f.unit), 15) AS ratio,
       pg_temp.pad(CASE WHEN f.peer IS NULL THEN pg_temp.quantity(f.at_most, f.unit)
                        ELSE pg_temp.ratio(f.at_most, f.unit) END, 15) AS target,
       CASE f.value / coalesce(peer.value, 1) <= f.at_most
           WHEN true THEN 'met'
           WHEN false THEN 'MISSED'
       END AS result
FROM bench.figures f
LEFT JOIN bench.figures peer ON peer.name = f.peer
ORDER BY f.position;
\endif
