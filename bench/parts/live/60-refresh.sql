-- The refresh after every cost has changed, from the commit until byway.wait() returns.

CREATE PROCEDURE pg_temp.change_and_wait() LANGUAGE plpgsql AS $$
DECLARE
    started timestamptz;
BEGIN
    UPDATE edges SET cost = cost + 1 + id % 7;
    started := clock_timestamp();
    COMMIT;
    PERFORM byway.wait('roads');
    INSERT INTO bench.rounds VALUES ('refresh', bench.seconds_since(started));
    ASSERT (SELECT state = 'ready' FROM byway.indexes);
END
$$;

SELECT unnest(ARRAY['VACUUM edges', 'CHECKPOINT', 'CALL pg_temp.change_and_wait()'])
FROM generate_series(1, 3) \gexec
SELECT bench.record('refresh of all costs, median', bench.median('refresh'),
                    peer => 'pgr_dijkstra', at_most => 2);

CALL bench.renew_answers();
SELECT bench.verify($$SELECT max(agg_cost) FROM byway.route('roads', source, target, 'cch')$$);
CALL bench.restore_costs();
VACUUM edges;
