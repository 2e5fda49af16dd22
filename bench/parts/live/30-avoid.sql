-- Routes that avoid ten random edges of the best one, a statement each.

DO $$
DECLARE
    started timestamptz;
    trip bench.trips;
    answer float8;
BEGIN
    FOR trip IN SELECT * FROM bench.trips WHERE n % 10 = 1 LOOP
        SELECT max(agg_cost) INTO answer
        FROM byway.route('roads', trip.source, trip.target, avoid => trip.edges);
        CALL bench.check_cost(trip.n, trip.source, trip.target, answer, trip.edges);
    END LOOP;

    started := clock_timestamp();
    FOR trip IN TABLE bench.trips LOOP
        PERFORM max(agg_cost) FROM byway.route('roads', trip.source, trip.target, avoid => trip.edges);
    END LOOP;
    PERFORM bench.record('route avoiding 10 edges',
                         bench.seconds_since(started) / (SELECT count(*) FROM bench.trips),
                         peer => 'pgr_dijkstra', at_most => 1.0 / 300);
END
$$;
