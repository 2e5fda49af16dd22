-- The methods that need no index.

SELECT bench.record(
    'route by ' || method,
    bench.mean_seconds(
        format($$SELECT max(agg_cost) FROM byway.route('roads', source, target, %L)$$, method), 200),
    peer => 'pgr_dijkstra')
FROM unnest(ARRAY['dijkstra', 'bidirectional']) AS method;
