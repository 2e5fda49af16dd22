-- Routes with all their rows again, from the index that is fastest for them.

SELECT byway.create_index('roads', 'chase');
SELECT byway.wait('roads');
CHECKPOINT;

SELECT bench.record(
    'route by chase, many in one statement',
    bench.mean_seconds($$SELECT max(agg_cost) FROM byway.route('roads', source, target)$$, 50000),
    peer => 'pgr_dijkstra', at_most => 1.0 / 10000);

SELECT bench.record('route by chase, one statement each', bench.seconds_a_statement(),
                    peer => 'pgr_dijkstra', at_most => 1.0 / 10000);

-- A scan hands on only the columns that are used, and this uses them all.
SELECT bench.record(
    'route by chase, all columns',
    bench.mean_seconds(
        $$SELECT max(agg_cost) FROM byway.route('roads', source, target)
          WHERE num_nulls(seq, path_seq, start_vid, end_vid, node, edge, cost) = 0$$, 50000),
    peer => 'pgr_dijkstra', at_most => 1.0 / 10000);

SELECT byway.drop_index('roads', 'chase');
