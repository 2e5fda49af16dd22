-- Each piece of work is timed once, and then interrupted again and again, at moments that span its
-- whole duration. The figure is the worst delay.

CREATE TABLE bench.work (
    position serial,
    name text PRIMARY KEY,
    statement text NOT NULL,
    seconds float8,
    worst_delay float8
);

-- They lie closer together at the start, where a build has most of its phases.
CREATE FUNCTION bench.moments(seconds float8, count integer) RETURNS SETOF float8 LANGUAGE sql AS $$
    SELECT 0.02 + seconds * ((n - 0.5) / count) ^ 1.5 FROM generate_series(1, count) AS n
$$;

-- Runs a statement and rolls it back. Returns when it had ended, in seconds since the client's own
-- statement began, or NULL if it was to be interrupted and came to its end first.
CREATE FUNCTION bench.run(statement text, until_timeout boolean) RETURNS float8 LANGUAGE plpgsql AS $$
DECLARE
    has_ended boolean := false;
BEGIN
    EXECUTE statement;
    IF until_timeout THEN
        has_ended := true;
        PERFORM pg_sleep(3600);
    END IF;
    RAISE query_canceled;
EXCEPTION WHEN query_canceled THEN
    RETURN CASE WHEN NOT has_ended THEN bench.seconds_since(statement_timestamp()) END;
END
$$;

-- The next two views have statements for \gexec, since a timeout is for a client's whole statement.
CREATE VIEW bench.timings AS
SELECT format('UPDATE bench.work SET seconds = bench.run(statement, false) WHERE name = %L', name)
FROM bench.work
WHERE seconds IS NULL
ORDER BY position;

CREATE VIEW bench.interruptions AS
SELECT format('SET statement_timeout = %s', round(1000 * moment)) AS before,
       format('UPDATE bench.work SET worst_delay = greatest(worst_delay, 0, bench.run(statement, true) - %s)
               WHERE name = %L', round(1000 * moment) / 1000, name),
       'RESET statement_timeout' AS after
FROM bench.work, bench.moments(seconds, CASE WHEN seconds > 2 THEN 12 ELSE 6 END) AS moment
WHERE worst_delay IS NULL
ORDER BY position, moment;

CREATE TABLE bench.methods AS SELECT unnest('{ch, cch, chase, arcflags}'::text[]) AS method;

SELECT byway.create_graph('roads', 'edges', auto_refresh => false);
SELECT byway.create_index('roads', method, background => false) FROM bench.methods;
CHECKPOINT;
