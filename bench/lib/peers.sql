-- Compares the engine's measures, which come on standard input, with the peers'. Then adds the same
-- work through SQL.

CREATE TEMP TABLE measures (subject text, measure text, value float8, PRIMARY KEY (subject, measure));
\copy measures FROM pstdin

-- Records a figure, after the peer's own if that has been measured.
CREATE FUNCTION pg_temp.compare(name text, value float8, peer text, measure text, times_less float8)
RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    unit text := CASE WHEN measure IN ('size', 'peak memory') THEN 'bytes' ELSE 'seconds' END;
    peer_value float8 := (SELECT m.value FROM measures m WHERE (subject, m.measure) = ($3, $4));
    peer_name text := CASE WHEN peer_value IS NOT NULL THEN peer || ', ' || measure END;
BEGIN
    IF peer_name IS NOT NULL AND NOT EXISTS (SELECT FROM bench.figures f WHERE f.name = peer_name) THEN
        PERFORM bench.record(peer_name, peer_value, unit);
    END IF;
    PERFORM bench.record(name, value, unit, peer_name,
                         CASE WHEN peer_name IS NOT NULL THEN 1 / times_less END);
END
$$;

SELECT pg_temp.compare(subject || ', ' || measure, value, peer, measure, times_less)
FROM (VALUES (1, 'ch', 'build', 'RoutingKit CH', 4),
             (2, 'ch', 'size', NULL, NULL),
             (3, 'ch', 'cost', 'RoutingKit CH', 2),
             (4, 'ch', 'cost and path', 'RoutingKit CH', 1.5),
             (5, 'ch', 'matrix', 'RoutingKit CH', 10),
             (6, 'chase', 'build', NULL, NULL),
             (7, 'chase', 'cost', 'RoutingKit CH', 5),
             (8, 'chase', 'cost and path', 'RoutingKit CH', NULL),
             (9, 'cch', 'customization', 'RoutingKit CCH', 2),
             (10, 'cch', 'cost', 'RoutingKit CCH', NULL),
             (11, 'cch', 'cost and path', 'RoutingKit CCH', 3),
             (12, 'labels', 'build', 'HC2L', 1),
             (13, 'labels', 'size', 'HC2L', 1),
             (14, 'labels', 'cost', 'HC2L', 1)) AS targets (n, subject, measure, peer, times_less)
JOIN measures USING (subject, measure)
ORDER BY n;

\set calls 10
\ir pgrouting.sql

SELECT byway.create_graph('roads', 'edges');
SELECT byway.create_index('roads', 'chase'), byway.create_index('roads', 'labels');
SELECT byway.wait('roads');

CREATE TABLE bench.trips AS
SELECT one.source, other.target
FROM bench.pairs one, generate_series(1, 11) AS shift, bench.pairs other
WHERE other.n = (one.n + shift * 7919) % 100000
LIMIT 1000000;
VACUUM ANALYZE;
CHECKPOINT;

SELECT bench.record('SQL route, all rows', percentile_disc(0.5) WITHIN GROUP (ORDER BY
           bench.mean_seconds($$SELECT max(agg_cost) FROM byway.route('roads', source, target)$$, 10000)),
       peer => 'pgr_dijkstra', at_most => 1.0 / 10000)
FROM generate_series(1, 5);

CREATE FUNCTION pg_temp.seconds_a_trip() RETURNS float8 LANGUAGE plpgsql AS $$
DECLARE
    started timestamptz := clock_timestamp();
    trips bigint;
BEGIN
    SELECT count(*), sum(byway.cost('roads', source, target)) INTO trips FROM bench.trips;
    RETURN bench.seconds_since(started) / trips;
END
$$;

SELECT bench.verify($$SELECT byway.cost('roads', source, target)$$);
SELECT pg_temp.compare('SQL cost, of a million',
                       percentile_disc(0.5) WITHIN GROUP (ORDER BY pg_temp.seconds_a_trip()),
                       'RoutingKit CH', 'cost', 10)
FROM generate_series(1, 5);
