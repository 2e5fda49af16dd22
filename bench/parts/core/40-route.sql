-- Routes with all their rows, and costs alone, as a user asks for them: by method "auto".

SELECT bench.record(
    'route, many in one statement',
    bench.mean_seconds($$SELECT max(agg_cost) FROM byway.route('roads', source, target)$$, 20000),
    peer => 'pgr_dijkstra', at_most => 1.0 / 4000);

-- Here every route also pays for a snapshot, for starting the executor, and for whatever byway
-- checks once a statement. PL/pgSQL keeps the plan, as a driver does for a prepared statement.
CREATE FUNCTION bench.seconds_a_statement() RETURNS float8 LANGUAGE plpgsql AS $$
DECLARE
    started timestamptz := clock_timestamp();
    pair record;
    calls integer := 0;
BEGIN
    FOR pair IN SELECT source, target FROM bench.pairs WHERE n <= 20000 LOOP
        PERFORM max(agg_cost) FROM byway.route('roads', pair.source, pair.target);
        calls := calls + 1;
    END LOOP;
    RETURN bench.seconds_since(started) / calls;
END
$$;

SELECT bench.record('route, one statement each', bench.seconds_a_statement(),
                    peer => 'pgr_dijkstra', at_most => 1.0 / 4000);

SELECT bench.record(
    'cost, many in one statement',
    bench.mean_seconds($$SELECT byway.cost('roads', source, target)$$, 100000),
    peer => 'pgr_dijkstra');
