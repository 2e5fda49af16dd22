-- Round trips by 'ch', with their matrices. pgr_TSP orders the same stops from byway's matrix.

SELECT bench.record('pgr_dijkstra', bench.mean_seconds(
    $$SELECT max(agg_cost) FROM pgr_dijkstra('SELECT id, source, target, cost FROM edges', source, target)$$, 5));

CREATE PROCEDURE pg_temp.measure(count integer, at_most float8) LANGUAGE plpgsql AS $$
DECLARE
    stops bigint[] := ARRAY(SELECT source FROM bench.pairs GROUP BY source ORDER BY min(n) LIMIT count);
    started timestamptz := clock_timestamp();
    ours float8 := (SELECT max(agg_cost) FROM byway.tour('ch', stops));
BEGIN
    PERFORM bench.record(format('tour of %s', count), bench.seconds_since(started), peer => 'pgr_dijkstra', at_most => at_most);
    PERFORM bench.record(format('its cost, as a share of pgr_TSP''s for %s', count), ours / sum(byway.cost('ch', node, next)),
                         'share', at_most => 1)
    FROM (SELECT node, lead(node) OVER (ORDER BY seq) AS next
          FROM pgr_TSP(format('SELECT * FROM byway.cost_matrix(%L, %L) WHERE start_vid <> end_vid', 'ch', stops), stops[1])) AS legs;
END
$$;

CALL pg_temp.measure(100, 0.1);
CALL pg_temp.measure(1000, 5);
