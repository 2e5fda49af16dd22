-- Two graphs on one table. "turning" has a ban at one junction in 50, and U-turns only at dead ends.

CREATE TABLE turns AS
SELECT DISTINCT ON (a.target) ARRAY[a.id, b.id] AS path
FROM edges AS a JOIN edges AS b ON b.source = a.target AND b.target <> a.source
WHERE hashint8(a.target) % 50 = 0
ORDER BY a.target, hashint8(a.id + b.id);
SELECT byway.create_graph(graph, 'edges', auto_refresh => false) FROM unnest('{plain, turning}'::text[]) AS graph;
SELECT byway.set_turns('turning', 'turns');
VACUUM ANALYZE;

CREATE FUNCTION pg_temp.seconds(command text) RETURNS float8 LANGUAGE plpgsql AS $$
DECLARE
    started timestamptz := clock_timestamp();
BEGIN
    EXECUTE command;
    RETURN bench.seconds_since(started);
END
$$;

-- The command has %1$L for the graph. The two take turns, so that both meet the same load.
CREATE FUNCTION pg_temp.compare(name text, command text, calls integer, rounds integer, at_most float8)
RETURNS void LANGUAGE sql AS $$
    SELECT bench.record(name, percentile_disc(0.5) WITHIN GROUP (ORDER BY plain) / calls),
           bench.record(name || ', with turns', percentile_disc(0.5) WITHIN GROUP (ORDER BY turning) / calls,
                        peer => name, at_most => at_most)
    FROM (SELECT pg_temp.seconds(format(command, 'plain')), pg_temp.seconds(format(command, 'turning'))
          FROM generate_series(1, rounds)) AS times (plain, turning)
$$;

SELECT pg_temp.compare('build ' || method, format('SELECT byway.create_index(%%1$L, %L, background => false)', method),
                       1, 1, at_most)
FROM (VALUES ('ch', 8), ('cch', 4)) AS targets (method, at_most);

INSERT INTO bench.answers
SELECT source, target, byway.cost('turning', source, target, 'dijkstra') FROM bench.pairs WHERE n <= 30;
SELECT bench.verify(format($$SELECT max(agg_cost) FROM byway.route('turning', source, target, %L)$$, method)),
       pg_temp.compare('route by ' || method, format($$
           SELECT sum(cost) FROM bench.pairs,
                  LATERAL (SELECT max(agg_cost) FROM byway.route(%%1$L, source, target, %L)) AS q (cost)
           WHERE n <= 5000$$, method), 5000, 5, 2.5),
       pg_temp.compare('matrix by ' || method, format($$
           SELECT count(*) FROM byway.cost_matrix(%%1$L, ARRAY(SELECT source FROM bench.pairs WHERE n <= 1000),
                                                  ARRAY(SELECT target FROM bench.pairs WHERE n <= 1000), %L)$$, method),
                       1, 3, 3)
FROM unnest('{ch, cch}'::text[]) AS method;

-- pgr_trsp() runs a plain search first, and its own only if that breaks a rule, as most routes here do.
SELECT bench.record('pgr_trsp', avg(pg_temp.seconds(format($$
    SELECT count(*) FROM pgr_trsp('SELECT id, source, target, cost FROM edges',
                                  'SELECT path, 1e9::float8 AS cost FROM turns', %s::bigint, %s::bigint)$$, source, target))))
FROM bench.pairs WHERE n <= 5;
SELECT bench.record('route with turns', value, peer => 'pgr_trsp', at_most => 1.0 / 8000)
FROM bench.figures WHERE name = 'route by ch, with turns';

-- Bans the turn in the middle of a route, asks again, and rolls back.
CREATE FUNCTION pg_temp.ban_and_route(start bigint, goal bigint) RETURNS float8 LANGUAGE plpgsql AS $$
DECLARE
    edges bigint[] := ARRAY(SELECT edge FROM byway.route('turning', start, goal) ORDER BY seq);
    banned bigint[] := edges[cardinality(edges) / 2:cardinality(edges) / 2 + 1];
    started timestamptz := clock_timestamp();
BEGIN
    INSERT INTO turns VALUES (banned);
    ASSERT ARRAY(SELECT edge FROM byway.route('turning', start, goal) ORDER BY seq) <> edges;
    RAISE SQLSTATE 'UNDO0';
EXCEPTION WHEN SQLSTATE 'UNDO0' THEN
    RETURN bench.seconds_since(started);
END
$$;

SELECT bench.record('ban a turn and route again', avg(pg_temp.ban_and_route(source, target)),
                    peer => 'pgr_trsp', at_most => 1.0 / 200)
FROM bench.pairs WHERE n <= 100 AND byway.cost('turning', source, target) IS NOT NULL;
