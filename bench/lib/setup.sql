-- What the measurements share, given a table "edges" with one row for each arc.

CREATE EXTENSION pgrouting CASCADE;
CREATE EXTENSION IF NOT EXISTS byway;
CREATE SCHEMA bench;

-- Uniformly random pairs of different vertices, the same in every run. A measurement takes as many
-- as it has time for, from the start, so that all methods meet the same first ones.
SELECT setseed(0.5);
CREATE TABLE bench.pairs AS
WITH vertices AS (
    SELECT ARRAY(SELECT source FROM edges UNION SELECT target FROM edges ORDER BY 1) AS ids
), drawn AS MATERIALIZED (
    SELECT ids[1 + floor(random() * cardinality(ids))] AS source,
           ids[1 + floor(random() * cardinality(ids))] AS target
    FROM vertices, generate_series(1, 100000)
)
SELECT row_number() OVER () AS n, source, target FROM drawn WHERE source <> target;
ALTER TABLE bench.pairs ADD PRIMARY KEY (n);

-- The right costs for the first pairs; NULL means no route.
CREATE TABLE bench.answers (source bigint, target bigint, cost float8);

CREATE TABLE bench.figures (
    position serial,
    name text PRIMARY KEY,
    value float8 NOT NULL,
    unit text NOT NULL CHECK (unit IN ('seconds', 'bytes', 'vertices', 'share')),
    peer text REFERENCES bench.figures,
    at_most float8
);

-- Adds a line to the report. "peer" names an earlier figure to compare with. "at_most" is the
-- target: a multiple of the peer's value or, without a peer, a value.
CREATE FUNCTION bench.record(name text, value float8, unit text = 'seconds',
                             peer text = NULL, at_most float8 = NULL)
RETURNS void LANGUAGE sql AS $$
    INSERT INTO bench.figures (name, value, unit, peer, at_most)
    VALUES (name, value, unit, peer, at_most)
$$;

CREATE FUNCTION bench.seconds_since(started timestamptz) RETURNS float8 LANGUAGE sql AS $$
    SELECT extract(epoch FROM clock_timestamp() - started)
$$;

-- In the next two functions, "query" refers to "source" and "target" and returns their cost.

-- Raises an error unless the query agrees with bench.answers. This also warms the caches.
CREATE FUNCTION bench.verify(query text) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    wrong record;
BEGIN
    ASSERT EXISTS (TABLE bench.answers), 'there are no answers to check against';
    FOR wrong IN EXECUTE format(
        'SELECT * FROM bench.answers LEFT JOIN LATERAL (%s) AS q (found) ON true', query)
    LOOP
        CONTINUE WHEN wrong.found IS NOT DISTINCT FROM wrong.cost
                   OR abs(wrong.found - wrong.cost) <= 1e-9 * wrong.cost;
        RAISE 'from % to %, the cost is % and should be %',
            wrong.source, wrong.target, wrong.found, wrong.cost
            USING DETAIL = query;
    END LOOP;
END
$$;

-- Verifies the query, then returns its mean time over some pairs, all in one lateral statement.
CREATE FUNCTION bench.mean_seconds(query text, pairs integer) RETURNS float8 LANGUAGE plpgsql AS $$
DECLARE
    started timestamptz;
    calls bigint;
BEGIN
    PERFORM bench.verify(query);
    started := clock_timestamp();
    -- The sum keeps the planner from leaving the query out.
    EXECUTE format('SELECT count(*), sum(found)
                    FROM bench.pairs LEFT JOIN LATERAL (%s) AS q (found) ON true
                    WHERE n <= %s', query, pairs) INTO calls;
    RETURN bench.seconds_since(started) / calls;
END
$$;

--
-- Trials compare methods and their options with Dijkstra's algorithm, on the graph 'roads'.
--

CREATE TABLE bench.trials (
    position serial,
    name text PRIMARY KEY,
    regions bigint,
    build_seconds float8,
    bytes bigint,
    settled float8 NOT NULL,  -- the mean over bench.answers
    seconds float8 NOT NULL,  -- the mean for a cost
    published text            -- what the literature reports
);

CREATE FUNCTION bench.trial(name text) RETURNS bench.trials LANGUAGE sql AS $$
    SELECT * FROM bench.trials WHERE name = $1
$$;

-- Creates the graph and makes the first trial, "dijkstra". Its costs for so many pairs become the
-- answers, once pgRouting has confirmed the first few.
CREATE PROCEDURE bench.begin_trials(pairs integer) LANGUAGE plpgsql AS $$
DECLARE
    started timestamptz;
BEGIN
    PERFORM byway.create_graph('roads', 'edges');
    COMMIT;
    INSERT INTO bench.answers
    SELECT source, target,
           (SELECT max(agg_cost)
            FROM pgr_dijkstra('SELECT id, source, target, cost FROM edges', source, target))
    FROM bench.pairs
    WHERE n <= 3;
    PERFORM bench.verify($q$SELECT byway.cost('roads', source, target, 'dijkstra')$q$);
    TRUNCATE bench.answers;
    CHECKPOINT;

    started := clock_timestamp();
    WITH searches AS MATERIALIZED (
        SELECT source, target, cost, settled
        FROM bench.pairs, byway.explain('roads', source, target, 'dijkstra')
        WHERE n <= begin_trials.pairs
    ), kept AS (
        INSERT INTO bench.answers SELECT source, target, cost FROM searches
    )
    INSERT INTO bench.trials (name, settled, seconds)
    SELECT 'dijkstra', avg(settled), bench.seconds_since(started) / count(*) FROM searches;
END
$$;

-- Checks a method's costs and routes against all answers, and measures it.
CREATE PROCEDURE bench.try_method(name text, method text) LANGUAGE plpgsql AS $$
DECLARE
    cost_query text := format($q$SELECT byway.cost('roads', source, target, %L)$q$, method);
    seconds float8;
BEGIN
    PERFORM bench.verify(
        format($q$SELECT max(agg_cost) FROM byway.route('roads', source, target, %L)$q$, method));

    -- A first timing tells how many pairs will fill two seconds.
    seconds := bench.mean_seconds(cost_query, 200);
    IF seconds < 0.01 THEN
        seconds := bench.mean_seconds(cost_query, (2 / seconds)::integer);
    END IF;

    INSERT INTO bench.trials (name, settled, seconds)
    SELECT name, avg((byway.explain('roads', source, target, method)).settled), seconds
    FROM bench.answers;
END
$$;

-- Builds an index, tries it, and drops it.
CREATE PROCEDURE bench.try_index(name text, method text, options jsonb = '{}', published text = NULL)
LANGUAGE plpgsql AS $$
DECLARE
    started timestamptz := clock_timestamp();
    took float8;
BEGIN
    PERFORM byway.create_index('roads', method, options);
    COMMIT;
    PERFORM byway.wait('roads');
    took := bench.seconds_since(started);
    COMMIT;
    CHECKPOINT;

    CALL bench.try_method(name, method);
    UPDATE bench.trials AS t
    SET build_seconds = took, published = try_index.published,
        bytes = (SELECT bytes FROM byway.indexes AS i WHERE i.method = try_index.method),
        regions = CASE WHEN method IN ('arcflags', 'chase')
                       THEN (SELECT max(region) + 1 FROM byway.regions('roads', method)) END
    WHERE t.name = try_index.name;
    PERFORM byway.drop_index('roads', method);
    COMMIT;
END
$$;

-- Records the target that a trial settles so many times fewer vertices than "dijkstra".
CREATE FUNCTION bench.record_settled(name text, times_fewer float8) RETURNS void LANGUAGE sql AS $$
    SELECT bench.record('settled by dijkstra', (bench.trial('dijkstra')).settled, 'vertices');
    SELECT bench.record('settled by ' || name, (bench.trial(name)).settled, 'vertices',
                        'settled by dijkstra', 1 / times_fewer);
$$;

-- Leave no housekeeping that could fall into a measurement.
VACUUM ANALYZE;
CHECKPOINT;
