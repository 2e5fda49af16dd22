-- A stop takes as long as the work goes on without looking for interrupts, and then to wind it up.
-- The first is watched throughout each run. Timeouts and cancels at a few moments add the second.

-- The error for an unknown method names all that there are.
CREATE FUNCTION bench.methods_hinted_by(statement text) RETURNS SETOF text LANGUAGE plpgsql AS $$
DECLARE
    hint text;
BEGIN
    EXECUTE statement;
EXCEPTION WHEN invalid_parameter_value THEN
    GET STACKED DIAGNOSTICS hint = PG_EXCEPTION_HINT;
    RETURN QUERY SELECT regexp_split_to_table(substring(hint FROM ': (.*)\.'), ', | and ');
END
$$;

SELECT byway.create_graph('roads', 'edges', auto_refresh => false);

-- Containers for all of it would take far too long. They are built to the end for a district, and
-- the build for the whole is only begun.
CREATE TABLE district AS
WITH near AS (
    SELECT node FROM byway.reachable('roads', ARRAY(SELECT source FROM bench.pairs WHERE n = 1))
    ORDER BY agg_cost LIMIT 10000
)
SELECT * FROM edges WHERE source IN (TABLE near) AND target IN (TABLE near);
SELECT byway.create_graph('district', 'district', auto_refresh => false);

CREATE TABLE bench.methods AS
SELECT position, method,
       CASE method WHEN 'containers' THEN 'district' ELSE 'roads' END AS graph,
       CASE method WHEN 'containers' THEN '{"max_vertices": 100000000}' ELSE '{}' END AS options,
       method IN (SELECT bench.methods_hinted_by($$SELECT byway.create_index('roads', '')$$)) AS has_index
FROM bench.methods_hinted_by($$SELECT byway.cost('roads', 0, 0, '')$$) WITH ORDINALITY AS m (method, position);

-- For each graph, random pairs of edges and of vertices
CREATE TABLE bench.trips AS
WITH drawn AS (
    SELECT graph, id, source, row_number() OVER (PARTITION BY graph ORDER BY hashint8(id)) AS n
    FROM (SELECT 'roads', id, source FROM edges
          UNION ALL SELECT 'district', id, source FROM district) AS e (graph, id, source)
)
SELECT graph, a.n, a.source, b.source AS target, a.id AS source_edge, b.id AS target_edge
FROM drawn AS a JOIN drawn AS b USING (graph)
WHERE b.n = a.n + 1 AND a.n <= 100000;
ALTER TABLE bench.trips ADD PRIMARY KEY (graph, n);
ANALYZE bench.trips;

CREATE FUNCTION bench.sources(graph text, count integer) RETURNS bigint[] LANGUAGE sql STABLE AS $$
    SELECT ARRAY(SELECT source FROM bench.trips WHERE graph = $1 AND n <= count)
$$;

CREATE TABLE bench.work (
    position serial,
    names text[] NOT NULL,  -- of the figures that it counts for
    statement text NOT NULL,
    timeout integer,        -- in milliseconds; NULL to run it to the end and keep its effects
    started timestamptz,
    ended timestamptz,
    overrun float8          -- the seconds from the timeout to its end, unless that came first
);

CREATE PROCEDURE bench.run(wanted integer) LANGUAGE plpgsql AS $$
DECLARE
    piece bench.work := (SELECT w FROM bench.work AS w WHERE position = wanted);
BEGIN
    BEGIN
        EXECUTE piece.statement;
        piece.ended := clock_timestamp();
        PERFORM pg_sleep(3600) WHERE piece.timeout IS NOT NULL;
    EXCEPTION WHEN query_canceled THEN
        IF piece.ended IS NULL THEN
            piece.ended := clock_timestamp();
            piece.overrun := bench.seconds_since(statement_timestamp()) - piece.timeout / 1000.0;
        END IF;
    END;
    UPDATE bench.work SET started = statement_timestamp(), ended = piece.ended, overrun = piece.overrun
    WHERE position = wanted;
END
$$;

-- Statements for \gexec, since a timeout is for a client's whole statement
CREATE VIEW bench.runs_to_do AS
SELECT format('SET statement_timeout = %s', coalesce(timeout, 0)) AS before,
       format('CALL bench.run(%s)', position),
       'RESET statement_timeout' AS after
FROM bench.work
WHERE started IS NULL
ORDER BY position;

-- The milliseconds after which each build is interrupted
CREATE VIEW bench.moments AS
SELECT m.*, ceil(1000 * share * least(CASE WHEN m.graph = 'roads' THEN extract(epoch FROM build_time) END, 4))
            AS moment
FROM bench.methods AS m JOIN byway.indexes USING (graph, method), unnest(ARRAY[0.15, 0.6]) AS share;

-- When the backend that does the work has been seen to look for interrupts
CREATE TABLE bench.looks (epoch float8);
CHECKPOINT;
