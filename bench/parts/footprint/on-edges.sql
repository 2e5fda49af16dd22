-- Routes between the middles of two-way edges, beside those between their ends.

CREATE TABLE streets AS
SELECT DISTINCT ON (e.id) e.id, e.source, e.target, e.cost, back.cost AS reverse_cost
FROM edges AS e LEFT JOIN edges AS back ON (back.source, back.target) = (e.target, e.source)
WHERE e.source < e.target OR back.id IS NULL;
UPDATE streets SET reverse_cost = -1 WHERE reverse_cost IS NULL;
SELECT byway.create_graph('streets', 'streets');
SELECT byway.create_index('streets', 'ch'), byway.create_index('streets', 'cch');
SELECT byway.wait('streets');

CREATE TEMP TABLE trips AS
WITH leaving AS (SELECT DISTINCT ON (source) source AS vertex, id, target FROM streets ORDER BY source, id)
SELECT one.id AS first, one.target AS source, other.id AS last, other.vertex AS target
FROM bench.pairs AS p
JOIN leaving AS one ON one.vertex = p.source
JOIN leaving AS other ON other.vertex = p.target
WHERE n <= 10000;

CREATE FUNCTION pg_temp.seconds_a_trip(call text) RETURNS float8 LANGUAGE plpgsql AS $$
DECLARE
    started timestamptz := clock_timestamp();
BEGIN
    EXECUTE format('SELECT sum(cost) FROM trips, LATERAL (SELECT max(agg_cost) FROM byway.%s) AS q (cost)', call);
    RETURN bench.seconds_since(started) / (SELECT count(*) FROM trips);
END
$$;

-- The two take turns, so that both meet the same load on the machine.
CREATE TEMP TABLE rounds AS
SELECT method,
       pg_temp.seconds_a_trip(format($$route('streets', source, target, %L)$$, method)) AS plain,
       pg_temp.seconds_a_trip(format($$route_on_edges('streets', first, 0.5, last, 0.5, %L)$$, method)) AS on_edges
FROM unnest('{ch, cch}'::text[]) AS method, generate_series(1, 7);

SELECT bench.record('route by ' || method, percentile_disc(0.5) WITHIN GROUP (ORDER BY plain)),
       bench.record('route_on_edges by ' || method, percentile_disc(0.5) WITHIN GROUP (ORDER BY on_edges),
                    peer => 'route by ' || method, at_most => 1.3)
FROM rounds
GROUP BY method;

DROP TABLE streets;
