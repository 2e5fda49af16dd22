-- What the measurements of this part share.

-- They vacuum for themselves, outside the times that they take.
ALTER TABLE edges SET (autovacuum_enabled = off);
CREATE TABLE bench.original AS TABLE edges;
VACUUM ANALYZE bench.original;

-- A check by pgRouting must not count as a rest, or a refresh would run into the next timing.
ALTER DATABASE network SET byway.refresh_delay = '1min';

CREATE PROCEDURE bench.restore_costs() LANGUAGE plpgsql AS $$
BEGIN
    UPDATE edges SET cost = o.cost FROM bench.original AS o WHERE edges.id = o.id AND edges.cost <> o.cost;
    COMMIT;
    PERFORM byway.wait('roads');
END
$$;

-- The right cost for the table as it is now.  pgRouting is slow, so it takes every 100th pair only.
CREATE FUNCTION bench.true_cost(n bigint, source bigint, target bigint, avoid bigint[] = '{}')
RETURNS float8 LANGUAGE sql AS $$
    SELECT CASE WHEN n % 100 = 1 THEN
        (SELECT max(agg_cost) FROM pgr_dijkstra(
            format('SELECT id, source, target, cost FROM edges WHERE id <> ALL (%L)', avoid),
            source, target))
        ELSE byway.cost('roads', source, target, 'dijkstra', avoid => avoid) END
$$;

CREATE PROCEDURE bench.check_cost(n bigint, source bigint, target bigint, answer float8,
                                  avoid bigint[] = '{}') LANGUAGE plpgsql AS $$
DECLARE
    expected float8 := bench.true_cost(n, source, target, avoid);
BEGIN
    IF (answer IS NOT DISTINCT FROM expected OR abs(answer - expected) <= 1e-9 * expected) IS NOT TRUE
    THEN
        RAISE 'from % to %, the cost is % and should be %', source, target, answer, expected;
    END IF;
END
$$;

-- After a change, makes bench.answers right again.
CREATE PROCEDURE bench.renew_answers() LANGUAGE sql AS $$
    DELETE FROM bench.answers;
    INSERT INTO bench.answers
    SELECT source, target, bench.true_cost(n, source, target) FROM bench.pairs WHERE n <= 101;
$$;

-- Some pairs, each with ten random edges of its best route.  Filled once there is an index.
CREATE TABLE bench.trips (n bigint PRIMARY KEY, source bigint, target bigint, edges bigint[]);

-- For each trip, makes one edge ten times as dear and routes again.  Returns the mean time for
-- that, the end of the transaction included.  Every tenth answer is checked, with the clock stopped.
CREATE PROCEDURE bench.update_and_route(commits boolean, INOUT seconds float8 = NULL)
LANGUAGE plpgsql AS $$
DECLARE
    trips bench.trips[] := ARRAY(SELECT t FROM bench.trips AS t ORDER BY n);
    trip bench.trips;
    started timestamptz := clock_timestamp();
    stopped timestamptz;
    answer float8;
BEGIN
    FOREACH trip IN ARRAY trips LOOP
        UPDATE edges SET cost = cost * 10 WHERE id = trip.edges[1];
        IF commits THEN
            COMMIT;
        END IF;
        SELECT max(agg_cost) INTO answer FROM byway.route('roads', trip.source, trip.target);

        IF trip.n % 10 = 1 THEN
            stopped := clock_timestamp();
            CALL bench.check_cost(trip.n, trip.source, trip.target, answer);
            started := started + (clock_timestamp() - stopped);
        END IF;
        ROLLBACK;
    END LOOP;
    seconds := bench.seconds_since(started) / cardinality(trips);
END
$$;

-- The times of a measurement that is made more than once
CREATE TABLE bench.rounds (name text, seconds float8);

CREATE FUNCTION bench.median(name text) RETURNS float8 LANGUAGE sql AS $$
    SELECT percentile_cont(0.5) WITHIN GROUP (ORDER BY seconds) FROM bench.rounds WHERE name = $1
$$;
