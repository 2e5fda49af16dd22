-- What the measurements share, given a table "edges" with one row for each arc.

CREATE EXTENSION pgrouting CASCADE;
CREATE EXTENSION byway;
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

-- The costs that pgRouting finds for the first pairs; NULL means no route.
CREATE TABLE bench.answers (source bigint, target bigint, cost float8);

CREATE TABLE bench.figures (
    position serial,
    name text PRIMARY KEY,
    value float8 NOT NULL,
    unit text NOT NULL CHECK (unit IN ('seconds', 'bytes')),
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

-- Raises an error unless the query agrees with pgRouting. This also warms the caches.
CREATE FUNCTION bench.verify(query text) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    wrong record;
BEGIN
    FOR wrong IN EXECUTE format(
        'SELECT * FROM bench.answers LEFT JOIN LATERAL (%s) AS q (found) ON true', query)
    LOOP
        CONTINUE WHEN wrong.found IS NOT DISTINCT FROM wrong.cost
                   OR abs(wrong.found - wrong.cost) <= 1e-9 * wrong.cost;
        RAISE 'from % to %, byway finds cost % and pgRouting %',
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

-- Leave no housekeeping that could fall into a measurement.
VACUUM ANALYZE;
CHECKPOINT;
